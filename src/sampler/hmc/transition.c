#include "sampler/hmc/transition.h"

#include <math.h>
#include <string.h>

#include "base/status.h"
#include "linalg/thin.h"
#include "random/variates.h"

enum {
    MOST_STEPS = 250, /* bounds the time of a transition while the step size is still far off */
    REFINEMENT =
        4, /* a retry's steps are this much shorter, so it copes with 16 times the curvature */
};

/* A step is kick, drift, kick, drift, kick, and this is the share of it in each outer kick. The
 * best share for short steps is 0.193 (McLachlan 1995). It rises to 0.212 where the target's
 * narrowest directions near the limit of stability (Blanes, Casas and Sanz-Serna 2014), which for a
 * posterior is at a step near 0.8. At 1/4 the step is two of leapfrog. */
static double outer_kick(double step_size) {
    return fmin(0.193 + 0.027 * step_size * step_size, 0.25);
}

/* The energy error that leads to a retry. A stable path at the usual acceptance rate has an error
 * with an sd near 1/2, so this marks an unstable one. */
static const double UNSTABLE = 6;

/* The energy error that counts as a divergence, as in Stan. */
static const double DIVERGENT = 1000;

void hmc_record_add(HmcRecord *all, HmcRecord last, int count) {
    all->acceptance += (last.acceptance - all->acceptance) / count;
    all->energy = last.energy;
    all->gradients += last.gradients;
    all->accepted |= last.accepted;
    all->retried |= last.retried;
    all->diverged |= last.diverged;
}

Hmc hmc_create(int dimension, Arena *arena) {
    return (Hmc){point_create(dimension, arena), point_create(dimension, arena),
                 NEW(arena, double, (size_t)dimension + MOST_SLOW),
                 NEW(arena, double, (size_t)dimension + MOST_SLOW)};
}

typedef struct {
    const Target *target;
    HmcTuning tuning;
    int steps;
    double step_size;
    double *momentum;
    int *gradients; /* counts them */
} Path;

static double energy(const Path *path, const Point *point) {
    const double kinetic =
        thin_dot(path->momentum, path->momentum, metric_momenta(path->tuning.metric)) / 2;
    const double total = kinetic - point->log_density;
    return leaders(path->target, isfinite(total) ? total : INFINITY);
}

/* Moves `point` along the path, and gives the energy at its end: infinite if the path is lost. */
static stf_status follow(const Path *path, Point *point, double *end) {
    const Target *target = path->target;
    const HmcTuning *tuning = &path->tuning;
    const double outer = outer_kick(path->step_size) * path->step_size,
                 inner = path->step_size - 2 * outer;
    const int stages = 2 * path->steps;
    *end = INFINITY;
    if (tuning->observe)
        tuning->observe(tuning->observer, NULL);
    metric_kick(tuning->metric, outer, point->gradient, path->momentum);
    for (int stage = 1; stage <= stages; stage++) {
        if (interrupt_pending(target->interrupt))
            return STF_INTERRUPTED;
        metric_drift(tuning->metric, path->step_size / 2, path->momentum, point->position);
        ++*path->gradients;
        if (!target_gradient(target, point->position, point->gradient))
            return STF_OK;
        if (tuning->observe)
            tuning->observe(tuning->observer, point->gradient);
        /* The outer kicks of neighbouring steps merge. */
        const double kick = stage % 2 ? inner : (stage < stages ? 2 * outer : outer);
        metric_kick(tuning->metric, kick, point->gradient, path->momentum);
    }
    point->log_density = target->log_density(target->context, point->position);
    *end = energy(path, point);
    return STF_OK;
}

static stf_status propose(Hmc *hmc, const Path *path, const Point *point, double *end) {
    point_copy(point, &hmc->proposal, path->target->dimension);
    memcpy(hmc->momentum, hmc->first_momentum,
           metric_momenta(path->tuning.metric) * sizeof *hmc->momentum);
    return follow(path, &hmc->proposal, end);
}

/* r(z), from the energy error of the long steps. */
static double chance_of_retry(double error) {
    return error > UNSTABLE ? -expm1(-error) : 0;
}

/* After `path` has failed with the error *end - start. Gives the probability of acceptance. */
static stf_status retry(Hmc *hmc, Path path, const Point *point, double start, double *end,
                        double *acceptance) {
    const double forth = chance_of_retry(*end - start);
    Path fine = path;
    fine.steps *= REFINEMENT;
    fine.step_size /= REFINEMENT;
    TRY(propose(hmc, &fine, point, end));
    *acceptance = 0;
    if (!(*end - start < DIVERGENT))
        return STF_OK;

    double back;
    path.tuning.observe = NULL;
    point_copy(&hmc->proposal, &hmc->way_back, path.target->dimension);
    vector_scale(-1, hmc->momentum, metric_momenta(path.tuning.metric));
    TRY(follow(&path, &hmc->way_back, &back));
    *acceptance = exp(fmin(start - *end, DIVERGENT / 2)) * chance_of_retry(back - *end) / forth;
    return STF_OK;
}

static double uniform_between(stf_rng *rng, double low, double high) {
    return low + (high - low) * stf_rng_uniform(rng);
}

stf_status hmc_transition(Hmc *hmc, const Target *target, const HmcTuning *tuning, stf_rng *rng,
                          Point *point, HmcRecord *record) {
    *record = (HmcRecord){0};
    /* A fixed length or step would resonate with some direction of the target. */
    const double length = tuning->path_length * uniform_between(rng, 0.5, 1.5);
    const double steps = fmin(fmax(1, round(length / tuning->step_size)), MOST_STEPS);
    Path path = {target,
                 *tuning,
                 (int)leaders(target, steps),
                 tuning->step_size * uniform_between(rng, 0.9, 1.1),
                 hmc->first_momentum,
                 &record->gradients};
    random_normals(rng, stf_matrix_view(path.momentum, metric_momenta(tuning->metric), 1));
    const double start = energy(&path, point);

    double end;
    path.momentum = hmc->momentum;
    TRY(propose(hmc, &path, point, &end));
    record->acceptance = leaders(target, exp(fmin(start - end, 0)));
    record->accepted = stf_rng_uniform(rng) < record->acceptance;
    record->retried = !record->accepted && end - start > UNSTABLE;
    if (record->retried) {
        double acceptance;
        TRY(retry(hmc, path, point, start, &end, &acceptance));
        record->accepted = stf_rng_uniform(rng) < leaders(target, acceptance);
        record->diverged = !(end - start < DIVERGENT);
    }
    record->energy = record->accepted ? end : start;
    if (record->accepted)
        point_copy(&hmc->proposal, point, target->dimension);
    return STF_OK;
}
