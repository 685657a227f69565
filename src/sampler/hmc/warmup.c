#include "sampler/hmc/warmup.h"

#include <math.h>
#include <string.h>

#include "base/status.h"

/* The shares of warm-up at which settling and the three windows end. Each window is about twice as
 * long as the one before, since it runs under a better metric. */
enum { SETTLED, FIRST_WINDOW, SECOND_WINDOW, LAST_WINDOW };
static const double STAGE_ENDS[] = {0.15, 0.27, 0.5, 0.85};

/* A third of what a default warm-up spends on settling: a chain that strayed is near the bulk. */
enum { RESETTLING_STEPS = 20 };

/* Together they cost less than a path. */
enum { MOST_JUMPS = 3 };

/* A coordinate diffuses across its reach in about reach^2 transitions, and the filling needs to see
 * that several times. So once a barrier is found, each step of warm-up takes more transitions. */
static const double CROSSINGS_TO_LEARN = 10, MOST_REPEATS = 10;

/* Checkpoints of format 2 have another kind of filling, which is left out. */
enum { FORMAT_2_FILLING_BYTES = 48 };

HmcWork hmc_work_create(BlockShape shape, int directions, int fillings, Arena *arena) {
    return (HmcWork){hmc_create(block_dimension(shape), arena),
                     adapter_create(shape, directions, arena),
                     point_create(block_dimension(shape), arena), fillings};
}

HmcChain hmc_chain_create(const HmcWork *work, double *position, Arena *arena) {
    const int dimension = block_dimension(work->adapter.shape);
    return (HmcChain){.point = {position, NEW(arena, double, dimension), 0},
                      .metric = metric_create(work->adapter.shape, arena),
                      .window = window_create(&work->adapter, arena),
                      .fillings = NEW(arena, Filling, work->fillings),
                      .center = NEW(arena, double, dimension)};
}

void hmc_chain_transfer(const HmcWork *work, HmcChain *chain, Archive *archive) {
    const int dimension = block_dimension(work->adapter.shape);
    ARCHIVE_ARRAY(archive, chain->point.gradient, dimension);
    ARCHIVE(archive, chain->point.log_density);
    metric_transfer(&chain->metric, archive);
    ARCHIVE(archive, chain->step_size);
    if (archive->old_format == 2)
        archive->position += FORMAT_2_FILLING_BYTES;
    else
        ARCHIVE_ARRAY(archive, chain->fillings, work->fillings);
    window_transfer(&work->adapter, &chain->window, archive);
    ARCHIVE_ARRAY(archive, chain->center, dimension);
}

static bool has_begun(const HmcChain *chain) {
    return chain->step_size.current > 0;
}

static stf_status begin(HmcWork *work, const Guide *guide, HmcChain *chain, stf_error *error) {
    guide->choose_coordinates(guide->context, work->adapter.vector);
    metric_set_scales(&chain->metric, work->adapter.vector);
    const Target target = guide->terrain(guide->context).target;
    if (!target_evaluate(&target, &chain->point))
        return FAIL(error, STF_NUMERICAL,
                    "the posterior is 0 where the chain starts; check that the priors and the "
                    "covariates are of a reasonable size");
    /* On a standard normal target, the best step falls as dimension^(-1/4) (Neal 2011). */
    chain->step_size = step_size_start(2 * pow(target.dimension, -0.25));
    memset(chain->fillings, 0, work->fillings * sizeof *chain->fillings);
    memcpy(chain->center, chain->point.position, target.dimension * sizeof *chain->center);
    window_clear(&work->adapter, &chain->window);
    return STF_OK;
}

static stf_status settle_again(HmcWork *work, const Guide *guide, stf_rng *rng, HmcChain *chain,
                               stf_error *error) {
    for (int k = 0; k < RESETTLING_STEPS; k++)
        TRY(guide->settle(guide->context, rng, (double)k / RESETTLING_STEPS, error));
    return begin(work, guide, chain, error);
}

/* A window that is too short runs on into the next. */
static void end_window(HmcWork *work, const Target *target, HmcChain *chain) {
    Metric *metric = &chain->metric;
    if (!adapter_fit_metric(&work->adapter, &chain->window, metric))
        return;
    /* Eigenvectors may differ in sign between processors. */
    follow_leader(target, metric->lower, block_storage(metric->shape));
    metric->slow_count = (int)leaders(target, metric->slow_count);
    follow_leader(target, metric->slow.data, (size_t)target->dimension * metric->slow_count);

    memcpy(chain->center, chain->window.mean, target->dimension * sizeof *chain->center);
    window_clear(&work->adapter, &chain->window);
    chain->step_size = step_size_start(step_size_settled(&chain->step_size));
}

/* Metropolis steps. Their record has the evaluations that they took, and whether any was accepted.
 */
static HmcRecord try_jumps(HmcWork *work, const Terrain *terrain, stf_rng *rng, Point *point) {
    const Target *target = &terrain->target;
    double *proposal = work->spare.position;
    int tried = 0;
    bool moved = false;
    while (terrain->jump && tried < MOST_JUMPS) {
        const int worth = terrain->jump(target->context, rng, point->position, proposal);
        if (worth == 0)
            break;
        follow_leader(target, proposal, target->dimension);
        const double log_density = target->log_density(target->context, proposal);
        if (stf_rng_uniform(rng) < leaders(target, exp(log_density - point->log_density))) {
            memcpy(point->position, proposal, target->dimension * sizeof *proposal);
            point->log_density = log_density;
            moved = true;
        }
        if (++tried == worth)
            break;
    }
    if (moved)
        target_gradient(target, point->position, point->gradient);
    return (HmcRecord){.gradients = tried + moved, .accepted = moved};
}

static int64_t stage_end(int stage, int length) {
    return (int64_t)(STAGE_ENDS[stage] * length);
}

/* One transition. It teaches the step size, and within a window the metric and the filling. */
static stf_status learn(HmcWork *work, const Terrain *terrain, bool in_window, stf_rng *rng,
                        HmcChain *chain) {
    HmcTuning tuning = {.metric = &chain->metric,
                        .step_size = chain->step_size.current,
                        .path_length = terrain->path_length};
    HmcRecord record;
    try_jumps(work, terrain, rng, &chain->point);
    if (in_window)
        adapter_watch(&work->adapter, terrain->hints, chain->center, &tuning);
    const Move move = {&work->hmc, &terrain->target, &tuning, terrain->barriers, chain->fillings};
    TRY(filled_transition(move, rng, &chain->point, &record));
    if (in_window) {
        adapter_note(&work->adapter, &chain->point, &record, &chain->window);
        /* Not from the gradients along the path, whose mean the integrator's error biases. */
        filling_learn(terrain->barriers, chain->point.position, chain->point.gradient,
                      chain->fillings);
    }
    step_size_update(&chain->step_size, record.acceptance);
    return STF_OK;
}

static int repeats(const Terrain *terrain, const HmcChain *chain, int length) {
    const double wanted = round(CROSSINGS_TO_LEARN * pow(terrain->barriers.reach, 2) / length);
    const bool found = leader_finds(&terrain->target,
                                    filling_has_found_barrier(terrain->barriers, chain->fillings));
    return found ? (int)fmin(fmax(wanted, 1), MOST_REPEATS) : 1;
}

stf_status hmc_warm_up(HmcWork *work, const Guide *guide, int64_t iteration, int length,
                       stf_rng *rng, HmcChain *chain, stf_error *error) {
    const int64_t settled = stage_end(SETTLED, length);
    if (iteration < settled)
        return guide->settle(guide->context, rng, (double)iteration / (double)settled, error);
    if (iteration == settled)
        TRY(begin(work, guide, chain, error));
    else if (iteration <= stage_end(SECOND_WINDOW, length) && guide->has_strayed(guide->context))
        TRY(settle_again(work, guide, rng, chain, error));

    const Terrain terrain = guide->terrain(guide->context);
    const bool in_window = iteration < stage_end(LAST_WINDOW, length);
    for (int k = repeats(&terrain, chain, length); k > 0; k--)
        TRY(learn(work, &terrain, in_window, rng, chain));
    for (int stage = FIRST_WINDOW; in_window && stage <= LAST_WINDOW; stage++)
        if (iteration + 1 == stage_end(stage, length))
            end_window(work, &terrain.target, chain);
    if (iteration + 1 == stage_end(LAST_WINDOW, length))
        filling_settle(terrain.barriers, chain->fillings);
    return STF_OK;
}

stf_status hmc_sample(HmcWork *work, const Guide *guide, stf_rng *rng, HmcChain *chain,
                      HmcRecord *record, stf_error *error) {
    if (!has_begun(chain))
        TRY(begin(work, guide, chain, error));
    const Terrain terrain = guide->terrain(guide->context);
    const HmcTuning tuning = {.metric = &chain->metric,
                              .step_size = step_size_settled(&chain->step_size),
                              .path_length = terrain.path_length};
    const Move move = {&work->hmc, &terrain.target, &tuning, terrain.barriers, chain->fillings};
    /* A random order keeps the whole reversible. */
    const bool jumps_first = stf_rng_uniform(rng) < 0.5;
    HmcRecord jumps = jumps_first ? try_jumps(work, &terrain, rng, &chain->point) : (HmcRecord){0};
    TRY(crossing_move(move, rng, &work->spare, &chain->point, record));
    record->energy += chain->point.log_density;
    if (!jumps_first)
        jumps = try_jumps(work, &terrain, rng, &chain->point);
    record->gradients += jumps.gradients;
    record->accepted |= jumps.accepted;
    record->energy -= chain->point.log_density;
    return STF_OK;
}
