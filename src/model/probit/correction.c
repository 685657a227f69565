#include "model/probit/correction.h"

#include <math.h>

#include "base/status.h"
#include "model/probit/geometry.h"

enum { TUNE_EVERY = 8 /* transitions */, MOST_TRAJECTORIES = 8 };

Correction correction_start(void) {
    return (Correction){.tolerance = USUAL_TOLERANCE, .trajectories = 1};
}

/* The exact value then takes at most half of the time, unless k reaches its cap. */
int correction_trajectories(const Job *job, PassSeconds seconds) {
    const double path =
        geometry_gradients_per_path(job) * (seconds.gradient + density_seconds(job));
    return (int)fmin(ceil(seconds.value / path), MOST_TRAJECTORIES);
}

void correction_begin(Density *density, Correction *correction) {
    if (!density_has_surrogate(density))
        return;
    correction->staircase = density_design(density, correction->tolerance);
    correction->wait = 0;
    if (correction->stage == CORRECTION_IDLE)
        correction->stage = CORRECTION_TUNING;
}

static Target target_of(Corrected corrected) {
    return corrected.guide->terrain(corrected.guide->context).target;
}

static double find_gap(Corrected corrected) {
    const Target target = target_of(corrected);
    const Point *point = &corrected.chain->point;
    const bool by_surrogate = corrected.density->by_surrogate;
    corrected.density->by_surrogate = false;
    const double exact = target.log_density(target.context, point->position);
    corrected.density->by_surrogate = by_surrogate;
    return leaders(&target, exact - point->log_density);
}

/* Designs the surrogate anew at the chain, and chooses k. */
static stf_status tune(Corrected corrected, stf_error *error) {
    Density *density = corrected.density;
    Correction *correction = corrected.correction;
    Point *point = &corrected.chain->point;
    const Target target = target_of(corrected);
    density_locate(density, density->evaluation.coordinates, point->position);
    correction->staircase = density_design(density, correction->tolerance);
    if (!target_evaluate(&target, point))
        return FAIL(error, STF_NUMERICAL,
                    "the posterior overflowed in warm-up; try parallel.likelihood = pairs");
    const PassSeconds seconds =
        likelihood_seconds(density->likelihood, density->evaluation.at.predictor);
    correction->trajectories =
        (int)leaders(&target, correction_trajectories(density->evaluation.job, seconds));
    correction->wait = TUNE_EVERY - 1;
    return STF_OK;
}

stf_status corrected_warm_up(Corrected corrected, int64_t iteration, stf_rng *rng,
                             stf_error *error) {
    Density *density = corrected.density;
    Correction *correction = corrected.correction;
    density_use(density, &correction->staircase, true);
    TRY(hmc_warm_up(corrected.work, corrected.guide, iteration,
                    density->evaluation.job->sampler->warmup, rng, corrected.chain, error));
    const bool is_due = correction->stage == CORRECTION_TUNING && correction->wait-- == 0;
    return is_due ? tune(corrected, error) : STF_OK;
}

/* A chain that had no warm-up is still to begin, and will do so on the exact density. */
static void freeze(Corrected corrected) {
    Correction *correction = corrected.correction;
    correction->gap = correction->stage == CORRECTION_TUNING ? find_gap(corrected) : 0;
    correction->stage = CORRECTION_FROZEN;
    if (correction->trajectories == 1) {
        corrected.chain->point.log_density += correction->gap;
        correction->gap = 0;
    }
}

static stf_status run_trajectories(Corrected corrected, stf_rng *rng, HmcRecord *all,
                                   stf_error *error) {
    const int count = corrected.correction->trajectories;
    *all = (HmcRecord){0};
    for (int k = 0; k < count; k++) {
        HmcRecord one;
        TRY(hmc_sample(corrected.work, corrected.guide, rng, corrected.chain, &one, error));
        hmc_record_add(all, one, k + 1);
    }
    return STF_OK;
}

stf_status corrected_sample(Corrected corrected, stf_rng *rng, HmcRecord *record,
                            stf_error *error) {
    Correction *correction = corrected.correction;
    if (correction->stage != CORRECTION_FROZEN)
        freeze(corrected);
    density_use(corrected.density, &correction->staircase, correction->trajectories > 1);
    if (correction->trajectories == 1)
        return run_trajectories(corrected, rng, record, error);

    const Target target = target_of(corrected);
    Point *point = &corrected.chain->point;
    point_copy(point, corrected.saved, target.dimension);
    TRY(run_trajectories(corrected, rng, record, error));
    const double kinetic = record->energy + point->log_density;
    const double gap = record->accepted ? find_gap(corrected) : correction->gap;
    const double chance = leaders(&target, isfinite(gap) ? exp(fmin(gap - correction->gap, 0)) : 0);
    if (stf_rng_uniform(rng) < chance) {
        correction->gap = gap;
    } else {
        point_copy(corrected.saved, point, target.dimension);
        record->accepted = false;
    }
    record->acceptance *= chance;
    record->energy = kinetic - point->log_density - correction->gap;
    return STF_OK;
}
