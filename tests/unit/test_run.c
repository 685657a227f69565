/* The parts of a run that need no model: dealing, the backlog, the checks, and thinning. */
#include "support/check.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "run/backlog.h"
#include "run/deal.h"
#include "run/monitor.h"
#include "run/patience.h"
#include "store/hdf5_group.h"

static void check_deal(Deal deal) {
    int chains = 0, ranks = 0;
    for (int team = 0; team < deal_teams(deal); team++) {
        assert_int_equal(deal_leader_of_chain(deal, team), ranks);
        const int first = ranks;
        while (ranks < deal.ranks && deal_team_of_rank(deal, ranks) == team)
            ranks++;
        assert_in_range(ranks - first, deal.ranks / deal_teams(deal),
                        deal.ranks / deal_teams(deal) + 1);
        chains += deal_chains_of_team(deal, team);
    }
    assert_int_equal(chains, deal.chains);
    assert_int_equal(ranks, deal.ranks);
}

TEST(every_chain_and_rank_is_dealt_evenly) {
    for (int chains = 1; chains <= 20; chains++)
        for (int ranks = 1; ranks <= 20; ranks++)
            check_deal((Deal){chains, ranks});
}

static Layout one_scalar(void) {
    Layout layout = {0};
    layout_add(&layout, (Variable){"lp", GROUP_SAMPLE_STATS, .summarised = true});
    return layout;
}

TEST(the_backlog_forgets_a_turn_that_was_cut_short) {
    static Backlog backlog;
    Arena arena = {0};
    const Layout layout = one_scalar();
    backlog_create(&layout, 4, &arena, &backlog);
    const int owners[] = {0, 1, 1, 0}, draws[] = {7, 3, 4, 8};
    for (int k = 0; k < 4; k++)
        *backlog_add(&backlog, owners[k], draws[k]) = k;
    assert_true(backlog_is_full(&backlog));
    assert_int_equal(backlog.block_count, 3);

    backlog_truncate(&backlog, 2);
    assert_int_equal(backlog.block_count, 2);
    assert_int_equal(backlog.blocks[1].first_draw, 3);
    assert_int_equal(backlog.blocks[1].count, 1);
    assert_close(backlog.blocks[1].rows[0], 1, 0);
    assert_close(backlog_bytes(&layout, 1e9), backlog_bytes(&layout, 1e12), 0);
    arena_release(&arena);
}

TEST(the_frequent_checks_include_the_rare_ones_and_fit_the_history) {
    int checks = 0;
    for (int64_t draws = 0; draws < INT_MAX; draws = next_check_after(draws, true), checks++)
        assert_true(draws < next_check_after(draws, true) &&
                    next_check_after(draws, true) <= next_check_after(draws, false));
    assert_in_range(checks, 50, MAX_CHECKS - 1);
}

enum { CHAINS = 4, DRAWS = 50001 };

/* A check of AR(1) chains, the last of which is moved by `shift` in its first half. */
static Diagnosis check_long_chains(double correlation, double shift) {
    Arena arena = {0};
    const Layout layout = one_scalar();
    Monitor monitor;
    Trace traces[CHAINS];
    assert_ok(monitor_create(&layout, CHAINS, &arena, &monitor, NULL));
    for (int c = 0; c < CHAINS; c++) {
        stf_rng *rng = test_rng(c);
        traces[c] = trace_create(&monitor, &arena);
        double x = stf_rng_normal(rng);
        for (int d = 0; d < DRAWS; d++) {
            x = correlation * x + sqrt(1 - correlation * correlation) * stf_rng_normal(rng);
            const double draw = c == CHAINS - 1 && d < DRAWS / 2 ? x + shift : x;
            trace_add(&monitor, &traces[c], &draw);
        }
        stf_rng_free(rng);
    }
    monitor_check(&monitor, team_alone(), (TraceShare){traces, CHAINS, 0, 1}, DRAWS);
    const Diagnosis found = {.rhat = monitor.history.figures[FIGURE_RHAT][0],
                             .ess_bulk = monitor.history.figures[FIGURE_ESS_BULK][0]};
    arena_release(&arena);
    return found;
}

TEST(bounded_traces_give_the_ess_of_the_whole_run) {
    const double correlations[] = {0, 0.5, 0.98};
    for (int k = 0; k < 3; k++) {
        const double ess = CHAINS * DRAWS * (1 - correlations[k]) / (1 + correlations[k]);
        assert_close(check_long_chains(correlations[k], 0).ess_bulk, ess, 0.4 * ess);
    }
}

TEST(bounded_traces_remember_the_start_of_the_run) {
    const Diagnosis found = check_long_chains(0, 2);
    assert_true(found.rhat > 1.1);
    assert_true(found.ess_bulk < 100);
}

TEST(draws_that_took_more_gradients_than_planned_leave_less_room) {
    const Fit fit = {.settings.sampler = {.patience = 1, .chains = 4, .draws = 1000},
                     .plan = {.step_seconds = 1e-3, .step_gradients = 10}};
    assert_close(patience_room(&fit, 2, 0), 30, 1e-9);
    assert_close(patience_room(&fit, 2, 15), 30, 1e-9);
    assert_close(patience_room(&fit, 2, 60), 10, 1e-9);
}

TEST(patience_is_never_overdrawn_and_mostly_used) {
    for (int tenths = 20; tenths < 5000; tenths += 7)
        for (int wanted = 2; wanted <= 20; wanted += 3) {
            double room = tenths / 10.0;
            for (int factor; (factor = patience_factor(wanted, room)) > 1;)
                room /= factor;
            assert_true(room >= 1 && room < 1.5);
        }
    assert_int_equal(patience_factor(0, 100), 1);
    assert_int_equal(patience_factor(2.5, 100), 3);
}

enum { STATISTICS = 4, OLD_DRAWS = 7 };

TEST(thinning_hides_no_transition) {
    const char *const names[STATISTICS] = {"lp", "diverging", "n_steps", "acceptance_rate"};
    const double old[STATISTICS][OLD_DRAWS] = {
        {1, 2, 3, 4, 5, 6, 7}, {1, 0, 0, 0, 0, 0, 0}, {1, 2, 3, 4, 5, 6, 7}, {1, 1, 0, 0, 1, 1, 1}};
    const double expected[2][STATISTICS] = {{4, 1, 10, 0.5}, {7, 0, 18, 1}};
    char path[] = "/tmp/stiefel-thinning-XXXXXX";
    close(mkstemp(path));
    const hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    Hdf5Group group = hdf5_group_create(file, "sample_stats");
    hdf5_add_axis(&group, "chain", 1, NULL, 0);
    hdf5_add_axis(&group, "draw", OLD_DRAWS, NULL, 0);
    Layout layout = {0};
    for (int k = 0; k < STATISTICS; k++) {
        layout_add(&layout, (Variable){.name = names[k], .group = GROUP_SAMPLE_STATS});
        hdf5_add_dataset(&group, names[k], H5T_NATIVE_DOUBLE, HDF5_AXES("chain", "draw"), old[k]);
    }
    assert_true(hdf5_group_close(&group) && H5Fclose(file) >= 0);

    DrawsStore store;
    double rows[2][STATISTICS];
    assert_ok(store_open(path, &layout, team_alone(), STORE_READ, &store, NULL));
    store.thinning = (Thinning){.factor = 3, .skipped = 1};
    assert_ok(store_read(&store, 0, (DrawBlock){rows[0], 0, 2}, NULL));
    assert_memory_equal(rows, expected, sizeof rows);
    assert_ok(store_read(&store, 0, (DrawBlock){rows[0], 1, 1}, NULL));
    assert_memory_equal(rows[0], expected[1], sizeof rows[0]);
    assert_ok(store_close(&store, NULL));
    unlink(path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_chain_and_rank_is_dealt_evenly),
        cmocka_unit_test(the_backlog_forgets_a_turn_that_was_cut_short),
        cmocka_unit_test(the_frequent_checks_include_the_rare_ones_and_fit_the_history),
        cmocka_unit_test(bounded_traces_give_the_ess_of_the_whole_run),
        cmocka_unit_test(bounded_traces_remember_the_start_of_the_run),
        cmocka_unit_test(draws_that_took_more_gradients_than_planned_leave_less_room),
        cmocka_unit_test(patience_is_never_overdrawn_and_mostly_used),
        cmocka_unit_test(thinning_hides_no_transition),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
