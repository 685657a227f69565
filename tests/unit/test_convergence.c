/* Expected figures are those of R's `posterior` package. */
#include "support/check.h"

#include "diagnostics/autocovariance.h"
#include "diagnostics/convergence.h"
#include "diagnostics/quantities.h"

enum { MOST = 1000 };

/* With a workspace that is larger than needed, as while a run is under way. */
static Diagnosis diagnose_series(double *x, int draws, int chains) {
    Arena arena = {0};
    Diagnoser *diagnoser = diagnoser_create(chains + 1, 3 * draws, &arena);
    const Diagnosis diagnosis = diagnose(diagnoser, stf_matrix_view(x, draws, chains));
    arena_release(&arena);
    return diagnosis;
}

static void fill_with_sines(double *x) {
    for (int t = 1; t <= MOST; t++)
        x[t - 1] = sin((double)t * t);
}

TEST(one_chain) {
    double x[MOST];
    fill_with_sines(x);
    const Diagnosis d = diagnose_series(x, 100, 1);
    assert_close(d.rhat, 1.018509, 1e-6);
    assert_close(d.ess_bulk, 102.9257, 1e-4);
    assert_close(d.ess_tail, 112.1358, 1e-4);
    assert_true(isnan(d.rhat_classic));
}

TEST(four_chains) {
    double x[MOST];
    fill_with_sines(x);
    const Diagnosis d = diagnose_series(x, 100, 4);
    assert_close(d.rhat, 1.003274, 1e-6);
    assert_close(d.ess_bulk, 448.2152, 1e-4);
    assert_close(d.ess_tail, 415.5375, 1e-4);
}

TEST(a_stuck_chain) {
    double x[MOST];
    fill_with_sines(x);
    for (int t = 300; t < 400; t++)
        x[t] = 0;
    assert_close(diagnose_series(x, 100, 4).rhat, 1.542359, 1e-6);
}

/* Its autocorrelations reach far enough to need the Fourier transform. */
TEST(slow_chains_of_odd_length) {
    double x[MOST];
    fill_with_sines(x);
    for (int t = 1; t < MOST; t++)
        x[t] += 0.99 * x[t - 1];
    const Diagnosis d = diagnose_series(x, 333, 3);
    assert_close(d.mean, 0.06351462, 1e-8);
    assert_close(d.sd, 2.52759390, 1e-8);
    assert_close(d.q5, -3.71845190, 1e-8);
    assert_close(d.median, 0.02619072, 1e-8);
    assert_close(d.q95, 3.95227590, 1e-8);
    assert_close(d.mcse_mean, 0.39913706, 1e-8);
    assert_close(d.ess_bulk, 37.78034567, 1e-8);
    assert_close(d.ess_tail, 76.73339493, 1e-8);
    assert_close(d.rhat, 1.02901930, 1e-8);
    assert_close(d.rhat_classic, 1.01898279, 1e-8);
}

TEST(equal_draws_have_no_diagnostics) {
    double x[MOST];
    for (int t = 0; t < MOST; t++)
        x[t] = 0.1;
    const Diagnosis d = diagnose_series(x, 99, 3);
    assert_true(d.mean == 0.1 && d.sd == 0 && d.q5 == 0.1);
    assert_true(isnan(d.rhat) && isnan(d.rhat_classic));
    assert_true(isnan(d.ess_bulk) && isnan(d.ess_tail) && isnan(d.mcse_mean));
}

TEST(chains_stuck_apart_are_not_converged) {
    double x[40];
    for (int t = 0; t < 40; t++)
        x[t] = t < 20;
    assert_true(diagnose_series(x, 20, 2).rhat > 100);
}

TEST(few_or_non_finite_draws_give_nan) {
    double x[MOST];
    fill_with_sines(x);
    assert_true(isnan(diagnose_series(x, 0, 2).mean));
    for (int draws = 1; draws < 4; draws++) {
        const Diagnosis d = diagnose_series(x, draws, 2);
        assert_true(isfinite(d.mean) && isfinite(d.q95) && isnan(d.rhat) && isnan(d.ess_bulk));
    }
    x[7] = INFINITY;
    assert_true(isnan(diagnose_series(x, 100, 2).rhat));
    x[7] = NAN;
    assert_true(isnan(diagnose_series(x, 100, 2).median));
}

TEST(an_outlier_leaves_the_ranks_right) {
    double x[MOST];
    fill_with_sines(x);
    x[5] = 2;
    const Diagnosis mild = diagnose_series(x, 250, 4);
    x[5] = 1e100;
    const Diagnosis wild = diagnose_series(x, 250, 4);
    assert_true(mild.rhat == wild.rhat && mild.ess_bulk == wild.ess_bulk && mild.q5 == wild.q5);
}

TEST(far_lags_equal_direct_sums) {
    double x[MOST];
    fill_with_sines(x);
    Arena arena = {0};
    Autocovariance *series = autocovariance_create(MOST, &arena);
    autocovariance_begin(series, stf_matrix_view(x, 128, 3));
    for (int lag = 0; lag < 128; lag++) {
        double sum = 0;
        for (int t = 0; t < 3 * 128; t++)
            sum += t % 128 >= lag ? x[t] * x[t - lag] : 0;
        assert_close(autocovariance_at(series, lag), sum / (3 * 128), 1e-13);
    }
    arena_release(&arena);
}

TEST(invariants_ignore_signs_and_rotations) {
    Layout layout = {0};
    const Axis node = {"node", 3, NULL}, factor = {"factor", 2, NULL};
    layout_add(&layout, (Variable){"U", .axes = {node, factor}, .weights = "L", .weight_power = 1});
    layout_add(&layout, (Variable){"L", .axes = {factor}, .summarised = true});
    const double draw[] = {1, 0, 0, 0.6, 0, 0.8, 5, 5};
    const double turned[] = {0, -1, 0.6, 0, 0.8, 0, 5, 5};
    Arena arena = {0};
    QuantityList list;
    assert_ok(quantities_list(&layout, 100, &arena, &list, NULL));
    assert_int_equal(list.count, 7);
    assert_string_equal(list.items[1].name, "L[2]");
    assert_string_equal(list.items[5].name, "U[2,3]");
    assert_close(quantity_value(&list.items[5], draw), 5 * 0.6 * 0.8, 1e-15);
    for (int k = 0; k < list.count; k++)
        assert_true(quantity_value(&list.items[k], draw) == quantity_value(&list.items[k], turned));
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_chain),
        cmocka_unit_test(four_chains),
        cmocka_unit_test(a_stuck_chain),
        cmocka_unit_test(slow_chains_of_odd_length),
        cmocka_unit_test(equal_draws_have_no_diagnostics),
        cmocka_unit_test(chains_stuck_apart_are_not_converged),
        cmocka_unit_test(few_or_non_finite_draws_give_nan),
        cmocka_unit_test(an_outlier_leaves_the_ranks_right),
        cmocka_unit_test(far_lags_equal_direct_sums),
        cmocka_unit_test(invariants_ignore_signs_and_rotations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
