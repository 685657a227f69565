/* The bmf model with A spread over all ranks, against one rank with LAPACK. Two, three and four
 * ranks make the grids 1x2, 1x3 and 2x2. */
#include "base/matrix.h"
#include "base/status.h"
#include "support/bmf_cases.h"
#include "support/team_test.h"

static Team world;
static Arena arena;

static const int SIZES[] = {5, 33, 65, 100};
static const int GIBBS_DRAWS[] = {150, 50, 25, 20}; /* each takes hundreds of messages */

static BmfCase awkward_case(int m) {
    stf_rng *rng = test_rng(0);
    const BmfCase parameters = bmf_case_random(&arena, rng, m, 2, sqrt(m) / 2, 3);
    stf_rng_free(rng);
    return parameters;
}

static Fit *shared_fit(const Method *method, BmfCase parameters, Team team) {
    Fit *fit = bmf_fit(method, parameters);
    fit->ranks = (Ranks){.world = world, .team = team};
    fit->sampling.chains = world.size / team.size;
    fit->sampling.thin = 1;
    fit->parallel.scalapack_from = 1;
    assert_ok(fit_open(fit, NULL));
    assert_int_equal(fit->plan.scalapack, world.size > 1);
    return fit;
}

static double row_mean(stf_matrix draws, int i, int power) {
    double sum = 0;
    for (int t = 0; t < draws.cols; t++)
        sum += pow(AT(draws, i, t), power);
    return sum / draws.cols;
}

/* Compares the means of X and lp, allowing an autocorrelation time of 3. Frees the fit. */
static void assert_lapack_agrees(Fit *shared, stf_matrix draws, BmfCase parameters) {
    assert_draws_consistent(shared, draws, parameters, shared->model.rows);
    if (world.rank == world.size - 1) {
        Fit *alone = bmf_fit(&bmf_auto, parameters);
        alone->sampling.thin = 1;
        const stf_matrix expected = bmf_run(alone, 9, INIT_SEARCH, 1000);
        for (int i = 0; i < draws.rows; i++) {
            const double mean = row_mean(expected, i, 1);
            const double variance = row_mean(expected, i, 2) - mean * mean;
            assert_within_error(row_mean(draws, i, 1), mean,
                                sqrt(3 * variance * (1.0 / draws.cols + 1.0 / expected.cols)));
        }
        fit_free(alone);
    }
    fit_free(shared);
}

/* Each rank runs its own chain, and rotates back a block of its own length. */
TEST(auto_shares_one_decomposition) {
    for (size_t k = 0; k < COUNT_OF(SIZES); k++) {
        const BmfCase parameters = awkward_case(SIZES[k]);
        Fit *fit = shared_fit(&bmf_auto, parameters, team_alone());
        const int count = world.rank == world.size - 1 ? 1000 : 10 * world.rank;
        fit->sampling.warmup = 50;
        assert_lapack_agrees(fit, bmf_run(fit, 1 + world.rank, INIT_SEARCH, count), parameters);
    }
}

static void assert_same_on_all_ranks(stf_matrix draws) {
    const size_t size = sizeof(double) * draws.rows * draws.cols;
    const stf_matrix first = arena_matrix(&arena, draws.rows, draws.cols);
    matrix_copy(draws, first);
    team_broadcast(world, first.data, size, 0);
    assert_memory_equal(first.data, draws.data, size);
}

TEST(gibbs_shares_every_decomposition) {
    for (size_t k = 0; k < COUNT_OF(SIZES); k++) {
        const BmfCase parameters = awkward_case(SIZES[k]);
        Fit *fit = shared_fit(&bmf_gibbs, parameters, world);
        fit->sampling.warmup = 3;
        const stf_matrix draws = bmf_run(fit, 1, INIT_SEARCH, GIBBS_DRAWS[k]);
        assert_same_on_all_ranks(draws);
        assert_lapack_agrees(fit, draws, parameters);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(auto_shares_one_decomposition),
        cmocka_unit_test(gibbs_shares_every_decomposition),
    };
    world = team_test_begin();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release(&arena);
    return team_test_end(failures);
}
