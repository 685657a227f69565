#include "sampler/hmc/crossing.h"

#include <math.h>

#include "base/status.h"

/* Several times the transitions that a chain spends on top of a barrier. */
enum { LONGEST_PATH = 400 };

static double fill(const Move *move, const double *position, double factor, double *gradient) {
    return filling_at(move->barriers, move->fillings, position, factor, gradient);
}

static bool filled_gradient(void *context, const double *position, double *gradient) {
    const Move *move = context;
    const bool found = move->target->gradient(move->target->context, position, gradient);
    fill(move, position, 1, gradient);
    return found;
}

static double filled_log_density(void *context, const double *position) {
    const Move *move = context;
    return move->target->log_density(move->target->context, position) +
           fill(move, position, 0, NULL);
}

stf_status filled_transition(Move move, stf_rng *rng, Point *point, HmcRecord *record) {
    Target target = *move.target;
    target.gradient = filled_gradient;
    target.log_density = filled_log_density;
    target.context = &move;
    point->log_density += fill(&move, point->position, 1, point->gradient);
    TRY(hmc_transition(move.hmc, &target, move.tuning, rng, point, record));
    const double w = fill(&move, point->position, -1, point->gradient);
    point->log_density -= w;
    record->energy += w;
    return STF_OK;
}

static bool stops(const Move *move, const double *position, stf_rng *rng) {
    const double w = leaders(move->target, fill(move, position, 0, NULL));
    return w <= 0 || stf_rng_uniform(rng) < exp(-w);
}

stf_status crossing_move(Move move, stf_rng *rng, Point *start, Point *point, HmcRecord *record) {
    point_copy(point, start, move.target->dimension);
    *record = (HmcRecord){0};
    for (int count = 1; count <= LONGEST_PATH; count++) {
        HmcRecord one;
        TRY(filled_transition(move, rng, point, &one));
        hmc_record_add(record, one, count);
        if (stops(&move, point->position, rng))
            return STF_OK;
    }
    record->accepted = false;
    record->energy += point->log_density - start->log_density;
    point_copy(start, point, move.target->dimension);
    return STF_OK;
}
