#include "model/eigenmodel/search.h"

#include <math.h>

#include "base/status.h"
#include "random/variates.h"

enum { STEPS = 5 };
#define EXTRA 2
#define GROW 20
#define SHRINK 10
#define SCORE 15
#define ROUNDS 8
#define FINAL 60
#define ROUND (GROW + EXTRA * SHRINK + SCORE)

int search_rank(const Job *job) {
    const int wanted = job->model->rank + EXTRA, nodes = job->data->network.nodes;
    return wanted < nodes ? wanted : nodes;
}

static int rounds(const Job *job) {
    return (int)fmin(ceil(ROUNDS * job->sampler->search_effort), 1e6);
}

int search_iterations(const Job *job) {
    return rounds(job) * ROUND + FINAL;
}

Search search_create(const Density *density, Arena *arena) {
    return (Search){.best = explorer_create(density, density->job->model->rank, arena)};
}

void search_transfer(const Density *density, Search *search, Archive *archive) {
    explorer_transfer(density, density->job->model->rank, &search->best, archive);
    ARCHIVE(archive, search->best_lp);
    ARCHIVE(archive, search->trial_lp);
}

static void tally_lp(Density *density, const Explorer *explorer, Tally *tally) {
    const Target target = density_target(density, explorer->coordinates);
    target.log_density(target.context, explorer->walker.position);
    const double deviation = density->lp - tally->mean;
    tally->mean += deviation / ++tally->count;
    tally->squares += deviation * (density->lp - tally->mean);
}

static int weakest(Coordinates coordinates, stf_rng *rng) {
    int found = 0;
    double least = INFINITY;
    for (int r = 0; r < coordinates.rank; r++) {
        const double size = fabs(coordinates.anchor[r]) * exp(0.1 * stf_rng_normal(rng));
        if (size < least)
            found = r, least = size;
    }
    return found;
}

stf_status search_step(Density *density, int iteration, stf_rng *rng, double *gradient,
                       Search *search, Explorer *explorer, stf_error *error) {
    const Job *job = density->job;
    const int rank = job->model->rank, round = iteration / ROUND, beat = iteration % ROUND;
    if (round >= rounds(job)) {
        if (iteration == rounds(job) * ROUND)
            search->best_lp = (Tally){0};
        TRY(explorer_walk(density, STEPS, rng, gradient, explorer, error));
        tally_lp(density, explorer, &search->best_lp);
        return STF_OK;
    }
    if (beat == 0) {
        double size = 0;
        for (int r = 0; r < rank; r++)
            size += fabs(explorer->coordinates.anchor[r]) / rank;
        if (round == 0)
            size = 0.2 * sqrt(density->nodes * job->model->lambda_variance);
        if (stf_rng_uniform(rng) < 0.5 && round > 0)
            explorer_drop_factor(density, random_index(rng, rank), explorer);
        for (int k = 0; explorer->coordinates.rank < search_rank(job); k++)
            explorer_add_factor(density, k == 1 ? -size : size, rng, explorer);
        search->trial_lp = (Tally){0};
    }
    if (beat >= GROW && (beat - GROW) % SHRINK == 0 && explorer->coordinates.rank > rank)
        explorer_drop_factor(density, weakest(explorer->coordinates, rng), explorer);
    TRY(explorer_walk(density, STEPS, rng, gradient, explorer, error));
    if (beat >= ROUND - SCORE)
        tally_lp(density, explorer, &search->trial_lp);
    if (beat == ROUND - 1) {
        if (round == 0 || search->trial_lp.mean > search->best_lp.mean) {
            search->best_lp = search->trial_lp;
            explorer_copy(density, explorer, &search->best);
        } else {
            explorer_copy(density, &search->best, explorer);
        }
    }
    return STF_OK;
}

SearchScore search_result(const Search *search) {
    const Tally lp = search->best_lp;
    return (SearchScore){lp.mean, 0.7 * sqrt(lp.squares / (lp.count - 1))};
}
