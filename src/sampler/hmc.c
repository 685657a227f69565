#include "sampler/hmc.h"

#include <math.h>
#include <string.h>

#include "base/status.h"
#include "linalg/thin.h"
#include "random/variates.h"

enum { MOST_STEPS = 500 };

/* The energy error that counts as a divergence, as in Stan. */
static const double DIVERGENT = 1000;

Hmc hmc_create(int dimension, int most_slow, Arena *arena) {
    return (Hmc){.proposal = {NEW(arena, double, dimension), NEW(arena, double, dimension)},
                 .momentum = NEW(arena, double, (size_t)dimension + most_slow)};
}

static void copy_point(const Point *from, Point *to, int dimension) {
    memcpy(to->position, from->position, dimension * sizeof(double));
    memcpy(to->gradient, from->gradient, dimension * sizeof(double));
    to->log_density = from->log_density;
}

/* Moves the proposal along the path, or sets its log density to -infinity if the path is lost. */
static stf_status integrate(Hmc *hmc, const Target *target, const HmcTuning *tuning, int steps,
                            HmcRecord *record) {
    const Metric *metric = tuning->metric;
    const double step = record->step_size;
    Point *point = &hmc->proposal;
    point->log_density = -INFINITY;
    metric_kick(metric, step / 2, point->gradient, hmc->momentum);
    for (int k = 1; k <= steps; k++) {
        if (interrupt_pending(target->interrupt))
            return STF_INTERRUPTED;
        metric_drift(metric, step, hmc->momentum, point->position);
        record->gradients++;
        if (!target->gradient(target->context, point->position, point->gradient))
            return STF_OK;
        if (tuning->observe)
            tuning->observe(tuning->observer, point->gradient);
        metric_kick(metric, step / (k < steps ? 1 : 2), point->gradient, hmc->momentum);
    }
    point->log_density = target->log_density(target->context, point->position);
    return STF_OK;
}

static double energy(const Hmc *hmc, int momenta) {
    return thin_dot(hmc->momentum, hmc->momentum, momenta) / 2 - hmc->proposal.log_density;
}

stf_status hmc_transition(Hmc *hmc, const Target *target, const HmcTuning *tuning, stf_rng *rng,
                          Point *point, HmcRecord *record) {
    const int momenta = metric_momenta(tuning->metric);
    copy_point(point, &hmc->proposal, target->dimension);
    random_normals(rng, stf_matrix_view(hmc->momentum, momenta, 1));
    const double start = energy(hmc, momenta);

    /* A fixed length would resonate with some direction of the target. */
    const double length = tuning->path_length * (1 + 0.5 * (2 * stf_rng_uniform(rng) - 1));
    const int steps = (int)fmin(fmax(1, round(length / tuning->step_size)), MOST_STEPS);
    *record =
        (HmcRecord){.step_size = tuning->step_size * (1 + 0.1 * (2 * stf_rng_uniform(rng) - 1))};
    TRY(integrate(hmc, target, tuning, steps, record));

    const double end = energy(hmc, momenta);
    record->diverged = !(end - start < DIVERGENT) || !isfinite(end);
    record->acceptance = record->diverged ? 0 : exp(fmin(start - end, 0));
    record->accepted = stf_rng_uniform(rng) < record->acceptance;
    record->energy = record->accepted ? end : start;
    if (record->accepted)
        copy_point(&hmc->proposal, point, target->dimension);
    return STF_OK;
}
