/* The public samplers, against moments that are known in closed form. */
#include <stiefel/stiefel.h>

#include "base/matrix.h"
#include "base/status.h"
#include "linalg/dense.h"
#include "support/bmf_cases.h"

enum { DRAWS = 40000 };

static stf_rng *rng;
static Arena arena;
static double series[DRAWS], other_series[DRAWS];

static void assert_mean(const double *values, double expected) {
    const Estimate estimate = estimate_mean(values, DRAWS, 1);
    assert_within_error(estimate.mean, expected, estimate.se);
}

static stf_matrix vector_draws(const double *c, int m) {
    const stf_matrix draws = arena_matrix(&arena, m, DRAWS);
    assert_ok(stf_vector_mf_draw(rng, c, draws, NULL));
    for (int k = 0; k < DRAWS; k++)
        assert_close(vector_norm(matrix_column(draws, k), m), 1, 1e-14);
    return draws;
}

static void assert_first_coordinate(const double *c, int m, double expected) {
    const Estimate estimate = estimate_mean(vector_draws(c, m).data, DRAWS, m);
    assert_within_error(estimate.mean, expected, estimate.se);
}

TEST(vector_mf_on_and_near_an_axis) {
    assert_first_coordinate((double[]){1, 0, 0}, 3, 0.313035);
    assert_first_coordinate((double[]){-1, 0, 0}, 3, -0.313035);
    assert_first_coordinate((double[]){1, 1e-8}, 2, 0.446390);
    assert_first_coordinate((double[]){0, 0, 0}, 3, 0);
    assert_first_coordinate((double[]){1e-320, 0, 0}, 3, 0);
}

TEST(vector_mf_in_low_dimensions) {
    assert_first_coordinate((double[]){2, 0}, 2, 0.697775);
    assert_first_coordinate((double[]){1}, 1, 2 * 0.880797 - 1);
    assert_first_coordinate((double[]){-1}, 1, 1 - 2 * 0.880797);
}

/* E[x] = mu I_(m/2)(kappa) / I_(m/2 - 1)(kappa), by the ratio's continued fraction. */
TEST(vector_mf_in_any_direction) {
    const int sizes[] = {2, 3, 4, 50};
    for (size_t k = 0; k < COUNT_OF(sizes); k++) {
        const int m = sizes[k];
        const double *c = random_matrix(&arena, rng, m, 1, 3).data, kappa = vector_norm(c, m);
        double ratio = 0;
        for (int depth = 500; depth >= 0; depth--)
            ratio = 1 / ((m + 2 * depth) / kappa + ratio);
        const stf_matrix draws = vector_draws(c, m);
        for (int t = 0; t < DRAWS; t++)
            series[t] = vector_dot(matrix_column(draws, t), c, m) / kappa;
        assert_mean(series, ratio);
        assert_first_coordinate(c, m, ratio * c[0] / kappa);
    }
}

/* kappa (1 - x_1^2) is chi-square with m - 1 degrees of freedom. */
TEST(vector_mf_at_high_concentration) {
    const double kappas[] = {1e12, 1e300};
    for (int m = 2; m <= 5; m++) {
        for (size_t k = 0; k < COUNT_OF(kappas); k++) {
            const stf_matrix draws = vector_draws((double[5]){kappas[k]}, m);
            for (int t = 0; t < DRAWS; t++) {
                series[t] = pow(sqrt(kappas[k]) * vector_norm(&AT(draws, 1, t), m - 1), 2);
                other_series[t] = series[t] * series[t];
            }
            assert_mean(series, m - 1);
            assert_mean(other_series, (m - 1) * (m + 1));
        }
    }
}

TEST(uniform_two_by_two_has_both_signs_and_determinants) {
    stf_uniform *uniform;
    assert_ok(stf_uniform_create(2, 2, &uniform, NULL));
    for (int t = 0; t < DRAWS; t++) {
        double x[4];
        assert_ok(stf_uniform_draw(uniform, rng, stf_matrix_view(x, 2, 2), NULL));
        series[t] = x[0] > 0;
        other_series[t] = x[0] * x[3] - x[1] * x[2] > 0;
    }
    assert_mean(series, 0.5);
    assert_mean(other_series, 0.5);
    stf_uniform_free(uniform);
}

/* The entries have mean 0 and variance 1 / m, and are uncorrelated. */
TEST(uniform_frames_have_the_trace_of_haar_measure) {
    const int shapes[][2] = {{1, 1}, {3, 3}, {6, 6}, {9, 2}, {9, 6}};
    for (size_t k = 0; k < COUNT_OF(shapes); k++) {
        const int m = shapes[k][0], R = shapes[k][1];
        const stf_matrix X = matrix_block(arena_matrix(&arena, m + 1, R), 1, 0, m, R);
        stf_uniform *uniform;
        assert_ok(stf_uniform_create(m, R, &uniform, NULL));
        for (int t = 0; t < DRAWS; t++) {
            assert_ok(stf_uniform_draw(uniform, rng, X, NULL));
            assert_close(vector_dot(X.data, matrix_column(X, R - 1), m), R == 1, 1e-14);
            series[t] = 0;
            for (int r = 0; r < R; r++)
                series[t] += AT(X, r, r);
            other_series[t] = series[t] * series[t];
        }
        assert_mean(series, 0);
        const Estimate square = estimate_mean(other_series, DRAWS, 1);
        assert_within_error(square.mean, (double)R / m, square.se + 1e-12);
        stf_uniform_free(uniform);
    }
}

/* With C = c v', X v has the vector distribution, whatever the other singular vectors are. */
TEST(matrix_mf_with_a_parameter_of_rank_one) {
    double C[] = {0.6, 0, 0, 0.8, 0, 0}, x[6];
    const stf_matrix X = stf_matrix_view(x, 3, 2);
    stf_mf *mf;
    assert_ok(stf_mf_create(3, 2, &mf, NULL));
    assert_ok(stf_mf_set(mf, stf_matrix_view(C, 3, 2), NULL));
    assert_ok(stf_mf_mode(mf, X, NULL));
    assert_close(vector_dot(C, x, 6), 1, 1e-14);
    for (int method = 0; method < 3; method++) {
        for (int t = 0; t < DRAWS; t++) {
            assert_ok(method == 0   ? stf_mf_reject(mf, rng, 1, X, NULL, NULL)
                      : method == 1 ? stf_mf_gibbs(mf, rng, X, NULL)
                                    : stf_mf_update(mf, rng, X, NULL));
            series[t] = vector_dot(C, x, 6);
        }
        assert_mean(series, 0.313035);
    }
    stf_mf_free(mf);
}

/* The chain starts on an eigenvector, where the paper's q is 0 / 0. */
TEST(vector_bingham_from_an_eigenvector) {
    for (stf_bmf_method method = STF_BMF_AUTO; method <= STF_BMF_GIBBS; method++) {
        double A[9] = {5}, x[3] = {1}, exponent;
        const stf_matrix X = stf_matrix_view(x, 3, 1);
        stf_bmf *bmf;
        assert_ok(stf_bmf_create(3, 1, method, &bmf, NULL));
        assert_ok(stf_bmf_set(bmf, stf_matrix_view(A, 3, 3), (double[]){1}, (stf_matrix){0}, NULL));
        for (int t = 0; t < DRAWS; t++) {
            assert_ok(stf_bmf_sweep(bmf, rng, 1, X, NULL));
            series[t] = x[0] * x[0];
            other_series[t] = x[0];
        }
        assert_mean(series, 0.764266);
        assert_mean(other_series, 0);
        assert_ok(stf_bmf_exponent(bmf, X, &exponent, NULL));
        assert_close(exponent, 5 * x[0] * x[0], 1e-14);
        stf_bmf_free(bmf);
    }
}

/* One handle serves new parameters, and starts at their mode. */
TEST(bmf_starts_at_the_peak) {
    const stf_matrix E = random_frame(&arena, rng, 6, 2), X = arena_matrix(&arena, 6, 2);
    const stf_matrix A = matrix_with_spectrum(&arena, E, (double[]){2e8, -1e8});
    for (stf_bmf_method method = STF_BMF_AUTO; method <= STF_BMF_GIBBS; method++) {
        stf_bmf *bmf;
        assert_ok(stf_bmf_create(6, 2, method, &bmf, NULL));
        for (int sign = -1; sign <= 1; sign += 2) {
            double exponent;
            assert_ok(stf_bmf_set(bmf, A, (double[]){sign, -sign}, (stf_matrix){0}, NULL));
            for (int start = 0; start < 2; start++) {
                assert_ok(stf_bmf_start(bmf, rng, X, NULL));
                assert_ok(stf_bmf_exponent(bmf, X, &exponent, NULL));
                assert_close(exponent, 3e8, 40);
                assert_ok(stf_bmf_sweep(bmf, rng, 3, X, NULL));
            }
        }
        stf_bmf_free(bmf);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vector_mf_on_and_near_an_axis),
        cmocka_unit_test(vector_mf_in_low_dimensions),
        cmocka_unit_test(vector_mf_in_any_direction),
        cmocka_unit_test(vector_mf_at_high_concentration),
        cmocka_unit_test(uniform_two_by_two_has_both_signs_and_determinants),
        cmocka_unit_test(uniform_frames_have_the_trace_of_haar_measure),
        cmocka_unit_test(matrix_mf_with_a_parameter_of_rank_one),
        cmocka_unit_test(vector_bingham_from_an_eigenvector),
        cmocka_unit_test(bmf_starts_at_the_peak),
    };
    rng = test_rng(0);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    stf_rng_free(rng);
    arena_release(&arena);
    return failures;
}
