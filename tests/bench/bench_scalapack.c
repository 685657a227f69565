/* The size from which the ranks of mpirun decompose a matrix faster together than one does alone.
 * It sets the default of parallel.scalapack_from. An argument limits the size. */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/status.h"
#include "linalg/symmetric.h"
#include "random/variates.h"
#include "support/check.h"
#include "support/team_test.h"

static const int SIZES[] = {125, 250, 500, 750, 1000, 1500, 2000, 3000};

/* The best time of one column's work in a Gibbs sweep at rank 3. */
static double seconds_to_decompose(const SymmetricBackend *backend, int m, Team team) {
    Arena arena = {0};
    Symmetric *a;
    assert_ok(symmetric_create((SymmetricShape){backend, m, 2}, team, &arena, &a, NULL));
    stf_rng *rng = test_rng(0);
    const stf_matrix excluded = arena_matrix(&arena, m, 2);
    random_normals(rng, excluded);
    for (int j = 0; j < m; j++)
        for (int i = 0; i <= j; i++)
            symmetric_set(a, i, j, stf_rng_normal(rng));
    double best = INFINITY;
    for (int repeat = 0; repeat < 1 + 2000 / m; repeat++) {
        Spectrum spectrum;
        const double started = clock_seconds();
        assert_ok(symmetric_decompose_within(a, excluded, &spectrum, NULL));
        best = fmin(best, clock_seconds() - started);
    }
    stf_rng_free(rng);
    symmetric_destroy(a);
    arena_release(&arena);
    return best;
}

int main(int argc, char **argv) {
    const Team team = team_test_begin();
    const long largest = argc > 1 ? strtol(argv[1], NULL, 10) : 2000;
    int crossover = 0;
    printf("%6s %12s %12s  (seconds, on %d ranks)\n", "m", "LAPACK", "ScaLAPACK", team.size);
    for (size_t k = 0; k < COUNT_OF(SIZES) && SIZES[k] <= largest; k++) {
        /* Below the crossover, every rank of a team decomposes a copy, as here. */
        const double alone = seconds_to_decompose(&symmetric_lapack, SIZES[k], team);
        const double shared = seconds_to_decompose(&symmetric_scalapack, SIZES[k], team);
        printf("%6d %12.4f %12.4f\n", SIZES[k], alone, shared);
        if (shared >= alone)
            crossover = 0;
        else if (crossover == 0)
            crossover = SIZES[k];
    }
    if (crossover > 0)
        printf("ScaLAPACK is faster from m = %d\n", crossover);
    else
        printf("ScaLAPACK is not faster at the largest size\n");
    return team_test_end(0);
}
