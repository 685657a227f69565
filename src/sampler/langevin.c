#include "sampler/langevin.h"

#include <math.h>
#include <string.h>

Walker walker_create(int dimension, Arena *arena) {
    return (Walker){NEW(arena, double, dimension), NEW(arena, double, dimension),
                    NEW(arena, double, dimension)};
}

void walker_copy(const Walker *from, Walker *to, int dimension) {
    memcpy(to->position, from->position, dimension * sizeof(double));
    memcpy(to->momentum, from->momentum, dimension * sizeof(double));
    memcpy(to->force, from->force, dimension * sizeof(double));
}

void walker_transfer(Walker *walker, int dimension, Archive *archive) {
    ARCHIVE_ARRAY(archive, walker->position, dimension);
    ARCHIVE_ARRAY(archive, walker->momentum, dimension);
    ARCHIVE_ARRAY(archive, walker->force, dimension);
}

double walker_scale(const Walker *walker, int coordinate) {
    return 1 / sqrt(fmax(walker->force[coordinate], 1));
}

stf_status langevin_walk(const Target *target, int steps, stf_rng *rng, double *gradient,
                         Walker *walker) {
    const double STEP = 0.5, FRICTION = 0.5, FORGETTING = 0.03;
    const double kept = exp(-FRICTION * STEP), fresh = sqrt(1 - kept * kept);
    for (int step = 0; step < steps; step++) {
        if (interrupt_pending(target->interrupt))
            return STF_INTERRUPTED;
        if (!target->gradient(target->context, walker->position, gradient))
            return STF_NUMERICAL;
        for (int i = 0; i < target->dimension; i++) {
            const double weight = walker->force[i] > 0 ? FORGETTING : 1;
            walker->force[i] += weight * (gradient[i] * gradient[i] - walker->force[i]);
            const double stride = STEP * walker_scale(walker, i);
            const double kicked = walker->momentum[i] + stride * gradient[i];
            /* Uniform noise of variance 1 serves as well as normal noise, and is cheaper. */
            walker->momentum[i] = kept * kicked + fresh * sqrt(12) * (stf_rng_uniform(rng) - 0.5);
            walker->position[i] += stride * (kicked + walker->momentum[i]) / 2;
        }
    }
    return STF_OK;
}
