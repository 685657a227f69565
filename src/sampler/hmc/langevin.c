#include "sampler/hmc/langevin.h"

#include <math.h>
#include <string.h>

#include "base/order.h"
#include "base/vectorised.h"

/* In units where the curvature is about 1. The splitting is stable up to 2. */
static const double STEP = 0.5;

/* A larger gradient, in units of the recent ones, shrinks the unit at once. */
static const double HARDEST_KICK = 6;

/* Roaming keeps its momentum for some 25 steps and its units for 10. It leaves the gradient's trend
 * out of the force, or else a steady pull would shorten the stride, and a hub or a cutpoint with
 * hundreds of sds to go would crawl. The steady gait is damped within 3 steps, and averages its
 * units over 200, so that they hardly depend on the position. */
static const struct {
    double friction;
    double forgetting; /* the weight of the newest gradient in the force */
    double trending;   /* and in the trend */
} GAITS[] = {[GAIT_ROAM] = {0.08, 0.1, 0.25}, [GAIT_STEADY] = {0.6, 0.005, 0}};

Walker walker_create(int dimension, Arena *arena) {
    return (Walker){NEW(arena, double, dimension), NEW(arena, double, dimension),
                    NEW(arena, double, dimension)};
}

void walker_copy(const Walker *from, Walker *to, int dimension) {
    memcpy(to->position, from->position, dimension * sizeof(double));
    memcpy(to->momentum, from->momentum, dimension * sizeof(double));
    memcpy(to->force, from->force, dimension * sizeof(double));
}

/* Without a branch, which would stop the loop below from being vectorised. */
static inline double greater(double a, double b) {
    return (a + b + fabs(a - b)) / 2;
}

static inline double scale_of(double force) {
    return 1 / sqrt(greater(force, 1));
}

double walker_scale(const Walker *walker, int coordinate) {
    return scale_of(walker->force[coordinate]);
}

/* Noise that is uniform on 256 values serves as well as normal noise, and one draw gives six. */
enum { BYTES_A_DRAW = 6, CHUNK = 64 * BYTES_A_DRAW };

static void draw_bytes(stf_rng *rng, int count, int32_t *bytes) {
    for (int i = 0; i < count; i += BYTES_A_DRAW) {
        const int64_t bits = (int64_t)(stf_rng_uniform(rng) * 0x1p48);
#pragma GCC unroll 6
        for (int k = 0; k < BYTES_A_DRAW; k++)
            bytes[i + k] = (int32_t)(bits >> 8 * k & 255);
    }
}

typedef struct {
    Gait gait;
    bool is_first; /* of a walk, which knows no trend yet */
    const double *gradient;
    double *trend;
} Step;

VECTORISED static void move(Step step, const int32_t *bytes, int count, Walker part) {
    const double kept = exp(-GAITS[step.gait].friction * STEP);
    const bool finds_trend = step.is_first && GAITS[step.gait].trending > 0;
    const double forgetting = finds_trend ? 0 : GAITS[step.gait].forgetting;
    const double trending = finds_trend ? 1 : GAITS[step.gait].trending;
    /* The first gradient sets the units. */
    const double share = part.force[0] == 0 ? 1 : 1 / (HARDEST_KICK * HARDEST_KICK);
    const double noise = sqrt(12 * (1 - kept * kept)) / 256;
#pragma omp simd
    for (int i = 0; i < count; i++) {
        const double gradient = step.gradient[i], surprise = gradient - step.trend[i];
        const double force = greater(part.force[i], share * gradient * gradient);
        const double stride = STEP * scale_of(force);
        const double kicked = part.momentum[i] + stride * gradient;
        const double shaken = kept * kicked + noise * (bytes[i] - 127.5);
        part.momentum[i] = shaken;
        part.position[i] += stride * (kicked + shaken) / 2;
        part.force[i] = force + forgetting * (surprise * surprise - force);
        step.trend[i] += trending * surprise;
    }
}

static void take_step(Step step, int dimension, stf_rng *rng, Walker *walker) {
    for (int first = 0; first < dimension; first += CHUNK) {
        const int count = smaller(CHUNK, dimension - first);
        int32_t bytes[CHUNK];
        draw_bytes(rng, count, bytes);
        move((Step){step.gait, step.is_first, step.gradient + first, step.trend + first}, bytes,
             count,
             (Walker){walker->position + first, walker->momentum + first, walker->force + first});
    }
}

stf_status langevin_walk(const Target *target, Gait gait, int steps, stf_rng *rng, double *work,
                         Walker *walker) {
    double *gradient = work, *trend = work + target->dimension;
    memset(trend, 0, target->dimension * sizeof *trend);
    for (int step = 0; step < steps; step++) {
        if (interrupt_pending(target->interrupt))
            return STF_INTERRUPTED;
        if (!target_gradient(target, walker->position, gradient))
            return STF_NUMERICAL;
        take_step((Step){gait, step == 0, gradient, trend}, target->dimension, rng, walker);
    }
    return STF_OK;
}
