/* Samples a matrix von Mises-Fisher and a Bingham distribution with the library.
 * Build it with: cc client.c $(pkg-config --cflags --libs stiefel) */
#include <stdio.h>

#include <stiefel/stiefel.h>

enum { DRAWS = 10000 };

/* Independent draws from etr(C'X), on 3 x 2 frames. Matrices lie column by column. */
static stf_status von_mises_fisher(stf_rng *rng, stf_error *error) {
    double c[] = {10, 0, 0, 0, 5, 0}, x[6], sum = 0;
    stf_mf *mf = NULL;
    stf_status status = stf_mf_create(3, 2, &mf, error);
    if (status == STF_OK)
        status = stf_mf_set(mf, stf_matrix_view(c, 3, 2), error);
    for (int k = 0; k < DRAWS && status == STF_OK; k++) {
        status = stf_mf_reject(mf, rng, 1000, stf_matrix_view(x, 3, 2), NULL, error);
        sum += status == STF_OK ? x[0] : 0;
    }
    if (status == STF_OK)
        printf("von Mises-Fisher: the mean of X[1,1] is %.3f\n", sum / DRAWS);
    stf_mf_free(mf);
    return status;
}

/* A Markov chain for exp(x'Ax), on the sphere in three dimensions. */
static stf_status bingham(stf_rng *rng, stf_error *error) {
    double a[] = {5, 0, 0, 0, 0, 0, 0, 0, 0}, b[] = {1}, x[3] = {0}, sum = 0;
    const stf_matrix X = stf_matrix_view(x, 3, 1), no_c = {0};
    stf_bmf *bmf = NULL;
    stf_status status = stf_bmf_create(3, 1, STF_BMF_AUTO, &bmf, error);
    if (status == STF_OK)
        status = stf_bmf_set(bmf, stf_matrix_view(a, 3, 3), b, no_c, error);
    if (status == STF_OK)
        status = stf_bmf_start(bmf, rng, X, error);
    for (int k = 0; k < DRAWS && status == STF_OK; k++) {
        status = stf_bmf_sweep(bmf, rng, 1, X, error);
        sum += x[0] * x[0];
    }
    if (status == STF_OK)
        printf("Bingham: the mean of x[1]^2 is %.3f\n", sum / DRAWS);
    stf_bmf_free(bmf);
    return status;
}

int main(void) {
    stf_error error;
    stf_rng *rng = NULL;
    const int failed = stf_rng_create(1, 0, &rng, &error) != STF_OK ||
                       von_mises_fisher(rng, &error) != STF_OK || bingham(rng, &error) != STF_OK;
    if (failed)
        fprintf(stderr, "client: %s\n", error.message);
    stf_rng_free(rng);
    return failed;
}
