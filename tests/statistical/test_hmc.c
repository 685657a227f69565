/* HMC, its warm-up and the Langevin walk, on Gaussian targets whose answers follow from algebra. */
#include "base/matrix.h"
#include "base/status.h"
#include "linalg/thin.h"
#include "sampler/hmc/langevin.h"
#include "sampler/hmc/warmup.h"
#include "support/check.h"

enum { BLOCKS = 21, DIMENSION = 2 * BLOCKS };

/* Independent pairs (x_i, x_(i + BLOCKS)) with the sds (s_i, 3 s_i) and a correlation, and then an
 * extra variance along the direction that shifts all of the first coordinates. */
typedef struct {
    double correlation, extra;
    double position[DIMENSION];
    Hints hints;
    Jump jump;
} Gaussian;

static double sd_of(int k) {
    return (k < BLOCKS ? 1 : 3) * 0.02 * (1 + k % BLOCKS / 2.0);
}

static void apply_block_precision(const Gaussian *gaussian, const double *x, double *product) {
    const double rho = gaussian->correlation;
    for (int k = 0; k < DIMENSION; k++) {
        const int other = (k + BLOCKS) % DIMENSION;
        product[k] = (x[k] / sd_of(k) - rho * x[other] / sd_of(other)) / sd_of(k) / (1 - rho * rho);
    }
}

/* By the Sherman-Morrison formula. */
static bool gaussian_gradient(void *context, const double *x, double *gradient) {
    const Gaussian *gaussian = context;
    double shift[DIMENSION], weighted[DIMENSION];
    for (int k = 0; k < DIMENSION; k++)
        shift[k] = k < BLOCKS;
    apply_block_precision(gaussian, shift, weighted);
    apply_block_precision(gaussian, x, gradient);
    const double along = gaussian->extra * thin_dot(weighted, x, DIMENSION) /
                         (1 + gaussian->extra * thin_dot(weighted, shift, DIMENSION));
    for (int k = 0; k < DIMENSION; k++)
        gradient[k] = along * weighted[k] - gradient[k];
    return true;
}

static double gaussian_log_density(void *context, const double *x) {
    double gradient[DIMENSION];
    gaussian_gradient(context, x, gradient);
    return thin_dot(x, gradient, DIMENSION) / 2;
}

static Target gaussian_target(Gaussian *gaussian) {
    return (Target){DIMENSION, gaussian_gradient, gaussian_log_density, gaussian,
                    .team = team_alone()};
}

static stf_status stay(__attribute__((unused)) void *context, __attribute__((unused)) stf_rng *rng,
                       __attribute__((unused)) double progress,
                       __attribute__((unused)) stf_error *error) {
    return STF_OK;
}

static void guess_badly(__attribute__((unused)) void *context, double *scales) {
    for (int k = 0; k < DIMENSION; k++)
        scales[k] = 0.1;
}

static bool never(__attribute__((unused)) void *context) {
    return false;
}

static Terrain terrain(void *context) {
    Gaussian *gaussian = context;
    return (Terrain){gaussian_target(gaussian), 2, .hints = gaussian->hints,
                     .jump = gaussian->jump};
}

typedef struct {
    Arena arena;
    Guide guide;
    HmcWork work;
    HmcChain chain;
} Tuned;

static void tune(Gaussian *gaussian, bool diagonal, stf_rng *rng, Tuned *tuned) {
    enum { WARMUP = 3000 };
    static const Direction directions[] = {{0, BLOCKS, EVENLY}, {BLOCKS, BLOCKS, EVENLY}};
    const BlockShape shape = {{{0}, {0}, {0, BLOCKS, 2, diagonal}}};
    gaussian->hints.directions = directions;
    *tuned = (Tuned){.guide = {gaussian, stay, guess_badly, never, terrain}};
    tuned->work = hmc_work_create(shape, COUNT_OF(directions), 0, &tuned->arena);
    tuned->chain = hmc_chain_create(&tuned->work, gaussian->position, &tuned->arena);
    for (int t = 0; t < WARMUP; t++)
        assert_ok(hmc_warm_up(&tuned->work, &tuned->guide, t, WARMUP, rng, &tuned->chain, NULL));
}

/* Entry (j, k) of A A'. */
static double inverse_mass(const Metric *metric, int j, int k) {
    double unit[DIMENSION] = {0}, momentum[DIMENSION + MOST_SLOW] = {0}, column[DIMENSION] = {0};
    unit[k] = 1;
    metric_kick(metric, 1, unit, momentum);
    metric_drift(metric, 1, momentum, column);
    return column[j];
}

TEST(the_metric_learns_the_covariance_of_each_block) {
    stf_rng *rng = test_rng(0);
    for (int diagonal = 0; diagonal <= 1; diagonal++) {
        Gaussian gaussian = {.correlation = diagonal ? 0 : 0.9};
        Tuned tuned;
        tune(&gaussian, diagonal, rng, &tuned);
        const Metric *metric = &tuned.chain.metric;
        assert_int_equal(metric->slow_count, 0);
        for (int k = 0; k < DIMENSION; k++) {
            const int other = (k + BLOCKS) % DIMENSION;
            assert_close(inverse_mass(metric, k, k) / pow(sd_of(k), 2), 1, 0.25);
            assert_close(inverse_mass(metric, k, other) / sd_of(k) / sd_of(other),
                         gaussian.correlation, 0.25);
        }
        arena_release(&tuned.arena);
    }
    stf_rng_free(rng);
}

TEST(the_metric_lifts_a_slow_direction) {
    stf_rng *rng = test_rng(0);
    Gaussian gaussian = {.extra = 0.04};
    Tuned tuned;
    tune(&gaussian, false, rng, &tuned);
    assert_true(tuned.chain.metric.slow_count >= 1);
    /* Between two blocks, the covariance is the extra variance, which the metric overstates. */
    const double ratio = inverse_mass(&tuned.chain.metric, 3, 7) / gaussian.extra;
    assert_true(ratio > 0.7 && ratio < 2.2);
    arena_release(&tuned.arena);
    stf_rng_free(rng);
}

TEST(exchangeable_coordinates_share_one_scale) {
    stf_rng *rng = test_rng(0);
    Gaussian gaussian = {.correlation = 0.5,
                         .hints.exchangeable[BLOCK_SETS - 1] = (bool[]){true, true}};
    Tuned tuned;
    tune(&gaussian, false, rng, &tuned);
    assert_int_equal(tuned.chain.metric.slow_count, 0);
    for (int k = 0; k < BLOCKS; k++) {
        const double first = inverse_mass(&tuned.chain.metric, k, k);
        assert_close(inverse_mass(&tuned.chain.metric, k + BLOCKS, k + BLOCKS) / first, 1, 1e-9);
        assert_close(inverse_mass(&tuned.chain.metric, k, k + BLOCKS) / first, 0, 1e-9);
        assert_true(first > pow(sd_of(k), 2) && first < pow(sd_of(k + BLOCKS), 2));
    }
    arena_release(&tuned.arena);
    stf_rng_free(rng);
}

TEST(the_step_size_finds_the_acceptance_rate) {
    stf_rng *rng = test_rng(0);
    for (int power = -2; power <= 0; power++) {
        /* A step of h is accepted with the chance exp(-(h / 0.5)^2), which is 0.83 at 0.2158. */
        StepSize step_size = step_size_start(pow(10, power));
        for (int t = 0; t < 20000; t++)
            step_size_update(&step_size,
                             stf_rng_uniform(rng) < exp(-pow(step_size.current / 0.5, 2)));
        assert_close(step_size_settled(&step_size), 0.2158, 0.015);
    }
    stf_rng_free(rng);
}

static int shift_one(__attribute__((unused)) void *context, stf_rng *rng, const double *x,
                     double *proposal) {
    memcpy(proposal, x, DIMENSION * sizeof *x);
    proposal[BLOCKS] += sd_of(BLOCKS) * stf_rng_normal(rng);
    return 2;
}

TEST(a_tuned_chain_has_the_right_moments_and_accepts_as_meant) {
    enum { DRAWS = 10000 };
    stf_rng *rng = test_rng(0);
    Gaussian gaussian = {.correlation = 0.9, .extra = 0.04, .jump = shift_one};
    Tuned tuned;
    tune(&gaussian, false, rng, &tuned);
    const stf_matrix squares = arena_matrix(&tuned.arena, DIMENSION, DRAWS);
    double acceptance = 0;
    for (int t = 0; t < DRAWS; t++) {
        HmcRecord record;
        const double before = gaussian.position[BLOCKS];
        assert_ok(hmc_sample(&tuned.work, &tuned.guide, rng, &tuned.chain, &record, NULL));
        assert_true(record.accepted == (gaussian.position[BLOCKS] != before));
        acceptance += record.acceptance / DRAWS;
        for (int k = 0; k < DIMENSION; k++)
            AT(squares, k, t) = pow(gaussian.position[k], 2);
    }
    assert_close(acceptance, 0.83, 0.06);
    for (int k = 0; k < DIMENSION; k++) {
        const Estimate variance = estimate_mean(squares.data + k, DRAWS, DIMENSION);
        assert_within_error(variance.mean, pow(sd_of(k), 2) + (k < BLOCKS) * gaussian.extra,
                            variance.se);
    }
    arena_release(&tuned.arena);
    stf_rng_free(rng);
}

/* Two halves of normals: with sd 1 above 0 and sd NARROW below, so P(x < 0) = NARROW / (1 +
 * NARROW). */
static const double NARROW = 0.125;

static bool lopsided_gradient(__attribute__((unused)) void *context, const double *x,
                              double *gradient) {
    *gradient = -*x / (*x < 0 ? NARROW * NARROW : 1);
    return true;
}

static double lopsided_log_density(void *context, const double *x) {
    double gradient;
    lopsided_gradient(context, x, &gradient);
    return *x * gradient / 2;
}

TEST(retries_with_shorter_steps_are_exact_and_prevent_divergences) {
    enum { DRAWS = 400000 };
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    const Target target = {1, lopsided_gradient, lopsided_log_density, .team = team_alone()};
    Metric metric = metric_create((BlockShape){{{0}, {0}, {0, 1, 1, true}}}, &arena);
    metric_set_scales(&metric, (double[]){1});
    const HmcTuning tuning = {.metric = &metric, .step_size = 1.1, .path_length = 2};
    Hmc hmc = hmc_create(1, &arena);
    Point point = point_create(1, &arena);
    double *below = NEW(&arena, double, DRAWS), *squares = NEW(&arena, double, DRAWS);
    int rescued = 0;
    for (int t = 0; t < DRAWS; t++) {
        HmcRecord record;
        assert_ok(hmc_transition(&hmc, &target, &tuning, rng, &point, &record));
        assert_false(record.diverged);
        rescued += record.retried && record.accepted;
        below[t] = *point.position < 0;
        squares[t] = pow(*point.position, 2);
    }
    assert_true(rescued > DRAWS / 50);
    const Estimate share = estimate_mean(below, DRAWS, 1),
                   square = estimate_mean(squares, DRAWS, 1);
    assert_within_error(share.mean, NARROW / (1 + NARROW), share.se);
    assert_within_error(square.mean, (1 + pow(NARROW, 3)) / (1 + NARROW), square.se);
    arena_release(&arena);
    stf_rng_free(rng);
}

/* Two alike coordinates, each a mixture of two normals of sd 1 at -APART and APART, the second with
 * a share RARE. The density between them is 1/3000 of the peak's. */
static const double APART = 3.8, RARE = 0.1;

static double rare_odds(double x) {
    return RARE / (1 - RARE) * exp(2 * APART * x);
}

static bool two_modes_gradient(__attribute__((unused)) void *context, const double *x,
                               double *gradient) {
    for (int k = 0; k < 2; k++)
        gradient[k] = -(x[k] + APART) + 2 * APART / (1 + 1 / rare_odds(x[k]));
    return true;
}

static double two_modes_log_density(__attribute__((unused)) void *context, const double *x) {
    double sum = 0;
    for (int k = 0; k < 2; k++)
        sum += -pow(x[k] + APART, 2) / 2 + log1p(rare_odds(x[k]));
    return sum;
}

typedef struct {
    Target target;
    Metric metric;
    HmcTuning tuning;
    Hmc hmc;
    Filling fillings[2];
    Point point;
} Crosser;

/* Learns a filling for the two coordinates, from a start in the larger mode. */
static Move learn_to_cross(Crosser *crosser, stf_rng *rng, Arena *arena) {
    static const bool MARKED[] = {true, true};
    crosser->metric = metric_create((BlockShape){{{0}, {0}, {0, 2, 1, true}}}, arena);
    metric_set_scales(&crosser->metric, (double[]){1, 1});
    crosser->tuning = (HmcTuning){.metric = &crosser->metric, .step_size = 0.5, .path_length = 1};
    crosser->hmc = hmc_create(2, arena);
    Point *point = &crosser->point;
    *point = point_create(2, arena);
    point->position[0] = point->position[1] = -APART;
    assert_true(target_evaluate(&crosser->target, point));
    const Barriers barriers = {0, 2, MARKED, .edge = 2, .reach = 8};
    const Move move = {&crosser->hmc, &crosser->target, &crosser->tuning, barriers,
                       crosser->fillings};
    for (int t = 0; t < 3000; t++) {
        HmcRecord record;
        assert_ok(filled_transition(move, rng, point, &record));
        filling_learn(barriers, point->position, point->gradient, crosser->fillings);
    }
    filling_settle(barriers, crosser->fillings);
    return move;
}

TEST(a_filled_barrier_is_crossed_often_and_exactly) {
    enum { DRAWS = 200000 };
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    Crosser crosser = {
        .target = {2, two_modes_gradient, two_modes_log_density, .team = team_alone()}};
    const Move move = learn_to_cross(&crosser, rng, &arena);
    Point start = point_create(2, &arena);
    const double *x = crosser.point.position;
    double *above = NEW(&arena, double, DRAWS), *squares = NEW(&arena, double, DRAWS);
    int crossings = 0;
    for (int t = 0; t < DRAWS; t++) {
        HmcRecord record;
        assert_ok(crossing_move(move, rng, &start, &crosser.point, &record));
        above[t] = (x[0] > 0) + (x[1] > 0);
        squares[t] = x[0] * x[0] + x[1] * x[1];
        crossings += t > 0 && above[t] != above[t - 1];
    }
    /* Plain transitions cross about once in 1,500. */
    assert_true(crossings > DRAWS / 100);
    assert_close(crosser.point.log_density, two_modes_log_density(NULL, x), 1e-9);
    const Estimate share = estimate_mean(above, DRAWS, 1),
                   square = estimate_mean(squares, DRAWS, 1);
    assert_within_error(share.mean, 2 * RARE, share.se);
    assert_within_error(square.mean, 2 * (1 + APART * APART), square.se);
    arena_release(&arena);
    stf_rng_free(rng);
}

static bool one_mode_gradient(__attribute__((unused)) void *context, const double *x,
                              double *gradient) {
    for (int k = 0; k < 2; k++)
        gradient[k] = -x[k];
    return true;
}

static double one_mode_log_density(__attribute__((unused)) void *context, const double *x) {
    return -(x[0] * x[0] + x[1] * x[1]) / 2;
}

TEST(the_tails_of_one_mode_are_not_filled) {
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    Crosser crosser = {
        .target = {2, one_mode_gradient, one_mode_log_density, .team = team_alone()}};
    learn_to_cross(&crosser, rng, &arena);
    for (int k = 0; k < KNOTS; k++)
        assert_true(crosser.fillings[0].heights[k] == 0 && crosser.fillings[1].heights[k] == 0);
    arena_release(&arena);
    stf_rng_free(rng);
}

/* The walk is not exact, so its figures are asked to be right only to a third. */
TEST(the_langevin_walk_finds_the_bulk_from_afar_and_learns_its_scales) {
    enum { STEPS = 20000 };
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    Gaussian gaussian = {0};
    const Target target = gaussian_target(&gaussian);
    Walker walker = walker_create(DIMENSION, &arena);
    double work[WALK_VECTORS * DIMENSION], variances[DIMENSION] = {0}, scales[DIMENSION] = {0};
    for (int k = 0; k < DIMENSION; k++)
        walker.position[k] = 50 * sd_of(k);
    assert_ok(langevin_walk(&target, GAIT_ROAM, 1000, rng, work, &walker));
    assert_true(-gaussian_log_density(&gaussian, walker.position) < 2 * DIMENSION);
    for (int t = 0; t < STEPS; t++) {
        assert_ok(langevin_walk(&target, GAIT_STEADY, 1, rng, work, &walker));
        for (int k = 0; k < DIMENSION; k++) {
            variances[k] += pow(walker.position[k] / sd_of(k), 2) / STEPS;
            scales[k] += walker_scale(&walker, k) / sd_of(k) / STEPS;
        }
    }
    for (int k = 0; k < DIMENSION; k++) {
        assert_close(variances[k], 1, 1.0 / 3);
        assert_close(scales[k], 1, 1.0 / 3);
    }
    arena_release(&arena);
    stf_rng_free(rng);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_metric_learns_the_covariance_of_each_block),
        cmocka_unit_test(the_metric_lifts_a_slow_direction),
        cmocka_unit_test(exchangeable_coordinates_share_one_scale),
        cmocka_unit_test(the_step_size_finds_the_acceptance_rate),
        cmocka_unit_test(a_tuned_chain_has_the_right_moments_and_accepts_as_meant),
        cmocka_unit_test(retries_with_shorter_steps_are_exact_and_prevent_divergences),
        cmocka_unit_test(a_filled_barrier_is_crossed_often_and_exactly),
        cmocka_unit_test(the_tails_of_one_mode_are_not_filled),
        cmocka_unit_test(the_langevin_walk_finds_the_bulk_from_afar_and_learns_its_scales),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
