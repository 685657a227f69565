/* sampler.method = auto for the probit model: Z is integrated out, and HMC moves all else at once.
 */
#include <limits.h>
#include <math.h>

#include "base/status.h"
#include "model/probit/correction.h"
#include "model/probit/draw.h"
#include "model/probit/format1.h"
#include "model/probit/geometry.h"
#include "model/probit/search.h"
#include "model/probit/start.h"

enum { SETTLING_STEPS = 15 /* Langevin steps in an iteration */ };

/* The share of settling that roams, before the steady gait measures the scales. */
static const double ROAMING = 2.0 / 3;

/* So that the entries of the metric can be counted in an int. */
static const double MOST_COORDINATES = INT_MAX / 4.0;

typedef struct {
    const Job *job;
    Density density;
    Starter starter;
    HmcWork work;
    Point saved; /* for the correction */
    Saving saving;
    Geometry geometry;
    double *scratch; /* for a walk at the search's rank */
} Sampler;

typedef struct {
    Sampler *sampler;
    Explorer explorer; /* its coordinates and its position stay in use for HMC */
    Search search;
    HmcChain hmc;
    Correction correction;

    /* Of the transitions since the last kept draw. */
    struct {
        double count, acceptance, gradients, diverged, energy;
    } recent;
} Chain;

static void add_statistic(Layout *layout, const char *name) {
    layout_add(layout, (Variable){.name = name, .group = GROUP_SAMPLE_STATS});
}

static stf_status estimate_memory(const Job *job, Plan *plan, stf_error *error) {
    const Relation *relation = &job->data->relation;
    const Places places = places_of(job);
    const double m = places.nodes, widest = places.first_factor + search_rank(job);
    if (m * widest > MOST_COORDINATES)
        return FAIL(error, STF_BAD_INPUT,
                    "model.rank = %d is too high for %d nodes: it may be %d at most",
                    job->model->rank, relation_nodes(relation),
                    (int)(MOST_COORDINATES / m) - 1 - places.first_factor);
    const double vector = sizeof(double) * (double)dimension_at(places, job->model->rank);
    const double wide_vector = sizeof(double) * m * widest;
    const double blocks = sizeof(double) * (double)block_storage(geometry_blocks(job));
    plan->bytes_per_chain = 3 * wide_vector + (6 + MOST_SLOW) * vector + 3 * blocks;
    plan->bytes_per_rank = likelihood_bytes(job->parallel->likelihood, relation, search_rank(job),
                                            job_smallest_team(job)) +
                           starter_bytes(job) + 4 * wide_vector +
                           (9 + geometry_directions(job, NULL)) * vector + blocks +
                           60 * sizeof(double) * widest * widest;
    return STF_OK;
}

static stf_status choose_back_end(Job *job, Plan *plan, stf_error *error) {
    const Workload workload = {&job->data->relation, job->model->rank, job->model->node_effects};
    TRY(likelihood_choose(workload, &job->parallel->likelihood, error));
    const BackEnd back_end = job->parallel->likelihood;
    const PassSeconds seconds = likelihood_expected_seconds(workload, back_end);
    const double gradient = seconds.gradient + density_seconds(job);
    const double path = geometry_gradients_per_path(job) * gradient;
    const int paths = back_end == BACK_END_MOMENTS ? correction_trajectories(job, seconds) : 1;
    plan->likelihood = back_end_name(back_end);
    plan->step_seconds =
        paths * path + (paths > 1 ? paths * seconds.surrogate_value : 0) + seconds.value;
    plan->step_gradients = paths * geometry_gradients_per_path(job);
    plan->search_step_seconds = search_gradients_per_iteration(job) * gradient;
    return STF_OK;
}

static stf_status plan(Job *job, Plan *plan, Arena *arena, stf_error *error) {
    const Kernel *kernel;
    TRY(probit_describe(job, plan, arena, error));
    if (job->parallel->kernel == KERNEL_AUTO)
        job->parallel->kernel = kernel_best_available();
    TRY(kernel_find(job->parallel->kernel, &kernel, error));
    geometry_default_lengths(job);
    add_statistic(&plan->layout, "acceptance_rate");
    add_statistic(&plan->layout, "step_size");
    add_statistic(&plan->layout, "n_steps");
    add_statistic(&plan->layout, "diverging");
    add_statistic(&plan->layout, "energy");
    plan->algorithm = "Hamiltonian Monte Carlo";
    plan->kernel = kernel_name(job->parallel->kernel);
    TRY(choose_back_end(job, plan, error));
    plan->search_iterations = search_iterations(job);
    return estimate_memory(job, plan, error);
}

static stf_status create(const Job *job, const Plan *plan, Ranks ranks, Arena *arena,
                         void **created, stf_error *error) {
    Sampler *sampler = *created = NEW(arena, Sampler, 1);
    TRY(arena_check(arena, error));
    const int directions = geometry_directions(job, NULL);
    const Places places = places_of(job);
    *sampler = (Sampler){
        .job = job,
        .starter = starter_create(job, arena),
        .work = hmc_work_create(geometry_blocks(job), directions, job->model->rank, arena),
        .saved = point_create(job->parallel->likelihood == BACK_END_MOMENTS
                                  ? dimension_at(places, job->model->rank)
                                  : 0,
                              arena),
        .saving = saving_create(job, plan, arena),
        .geometry = geometry_create(job, arena),
        .scratch =
            NEW(arena, double, ((size_t)WALK_VECTORS * dimension_at(places, search_rank(job)))),
    };
    TRY(density_create(job, search_rank(job), ranks, arena, &sampler->density, error));
    return STF_OK;
}

static void *new_chain(void *shared, Arena *arena) {
    Sampler *sampler = shared;
    Chain *chain = NEW(arena, Chain, 1);
    if (!chain)
        return NULL;
    chain->sampler = sampler;
    chain->explorer = explorer_create(&sampler->density, search_rank(sampler->job), arena);
    chain->search = search_create(&sampler->density, arena);
    chain->hmc = hmc_chain_create(&sampler->work, chain->explorer.walker.position, arena);
    chain->correction = correction_start();
    return chain;
}

static void transfer(void *shared, void *own, Archive *archive) {
    const Sampler *sampler = shared;
    Chain *chain = own;
    explorer_transfer(&sampler->density, search_rank(sampler->job), &chain->explorer, archive);
    search_transfer(&sampler->density, &chain->search, archive);
    if (archive->old_format == 1)
        format1_hmc_transfer(&sampler->density, &sampler->work, &chain->hmc, archive);
    else
        hmc_chain_transfer(&sampler->work, &chain->hmc, archive);
    ARCHIVE(archive, chain->recent);
    if (density_has_surrogate(&sampler->density))
        ARCHIVE(archive, chain->correction);
}

static stf_status start(void *shared, void *own, stf_rng *rng, Init init, stf_error *error) {
    Sampler *sampler = shared;
    Chain *chain = own;
    Density *density = &sampler->density;
    stf_status status = STF_OK;
    /* A search takes the spectral start second. */
    if (init == INIT_RANDOM || (init == INIT_SEARCH && search_iterations(sampler->job) > 0))
        start_at_random(&sampler->starter, rng, &density->evaluation.at);
    else
        status = start_from_spectrum(&sampler->starter, rng, &density->evaluation.at, error);
    TRY(team_agree(density->ranks.team, status, error));
    explorer_begin(density, &chain->explorer);
    return STF_OK;
}

/* The chain's parameters. */
static const Parameters *locate(const Chain *chain) {
    Density *density = &chain->sampler->density;
    density_locate(density, chain->explorer.coordinates, chain->explorer.walker.position);
    return &density->evaluation.at;
}

static stf_status settle(void *own, stf_rng *rng, double progress, stf_error *error) {
    Chain *chain = own;
    Sampler *sampler = chain->sampler;
    if (progress == 0) {
        locate(chain);
        explorer_tie(&sampler->density, &chain->explorer);
    }
    const Walk walk = {progress < ROAMING ? GAIT_ROAM : GAIT_STEADY, SETTLING_STEPS, 1};
    return explorer_walk(&sampler->density, walk, rng, sampler->scratch, &chain->explorer, error);
}

/* The explorer's scales are the first metric. */
static void choose_coordinates(void *own, double *scales) {
    Chain *chain = own;
    Density *density = &chain->sampler->density;
    Explorer *explorer = &chain->explorer;
    const int rank = explorer->coordinates.rank;
    double *weights = locate(chain)->predictor.weights;
    team_broadcast(density->ranks.team, weights, rank * sizeof *weights, 0);
    geometry_loosen(chain->sampler->job, weights, explorer->coordinates.loose);
    density_place(density, &explorer->coordinates, explorer->walker.position);
    for (int i = 0; i < dimension_at(density->places, rank); i++)
        scales[i] = walker_scale(&explorer->walker, i);
    correction_begin(density, &chain->correction);
}

static bool has_strayed(void *own) {
    const Chain *chain = own;
    const Density *density = &chain->sampler->density;
    locate(chain);
    return team_any(density->ranks.team, geometry_has_strayed(density));
}

static Terrain terrain(void *own) {
    const Chain *chain = own;
    Sampler *sampler = chain->sampler;
    return geometry_terrain(sampler->geometry, &sampler->density, chain->explorer.coordinates);
}

static stf_status sample(Chain *chain, Corrected corrected, stf_rng *rng, int64_t iteration,
                         stf_error *error) {
    HmcRecord record;
    TRY(corrected_sample(corrected, rng, &record, error));
    if (iteration % chain->sampler->job->sampler->thin == 0)
        memset(&chain->recent, 0, sizeof chain->recent);
    chain->recent.count++;
    chain->recent.acceptance += record.acceptance;
    chain->recent.gradients += record.gradients;
    chain->recent.diverged += record.diverged;
    chain->recent.energy = record.energy;
    return STF_OK;
}

static stf_status step(void *shared, void *own, stf_rng *rng, Moment moment, stf_error *error) {
    Sampler *sampler = shared;
    Chain *chain = own;
    const Guide guide = {chain, settle, choose_coordinates, has_strayed, terrain};
    const Corrected corrected = {&sampler->density, &sampler->work,    &sampler->saved, &guide,
                                 &chain->hmc,       &chain->correction};
    if (moment.phase == PHASE_SEARCH && search_takes_second_start((int)moment.iteration))
        TRY(start(shared, own, rng, INIT_SPECTRAL, error));
    if (moment.phase == PHASE_SEARCH)
        return search_step(&sampler->density, (int)moment.iteration, rng, sampler->scratch,
                           &chain->search, &chain->explorer, error);
    if (moment.phase == PHASE_WARMUP)
        return corrected_warm_up(corrected, moment.iteration, rng, error);
    return sample(chain, corrected, rng, moment.iteration, error);
}

static void record(void *shared, const void *own, const double *reference, double *row) {
    Sampler *sampler = shared;
    const Chain *chain = own;
    const Layout *layout = sampler->saving.layout;
    const Point *point = &chain->hmc.point;
    const Parameters *at = locate(chain);
    const double loglik = point->log_density + chain->correction.gap -
                          density_beside_likelihood(&sampler->density, point->position);
    probit_save(sampler->saving, at, loglik, reference, row);
    row[layout_find(layout, "acceptance_rate")->offset] =
        chain->recent.acceptance / fmax(chain->recent.count, 1);
    row[layout_find(layout, "step_size")->offset] = step_size_settled(&chain->hmc.step_size);
    row[layout_find(layout, "n_steps")->offset] = chain->recent.gradients;
    row[layout_find(layout, "diverging")->offset] = chain->recent.diverged > 0;
    row[layout_find(layout, "energy")->offset] = chain->recent.energy;
}

static SearchScore search_score(__attribute__((unused)) void *shared, const void *own) {
    const Chain *chain = own;
    return search_result(&chain->search);
}

const Method probit_hmc = {
    .name = "auto",
    .plan = plan,
    .create = create,
    .new_chain = new_chain,
    .start = start,
    .step = step,
    .record = record,
    .transfer = transfer,
    .search_score = search_score,
};
