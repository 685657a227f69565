/* Langevin dynamics with no accept step, to find the bulk of a target from far away. It needs no
 * tuning and one gradient a step, but it is not exact: nothing that it visits is ever saved.
 *
 * The splitting is BAOAB (Leimkuhler and Matthews 2013). Each coordinate moves in units of one over
 * the root of its force, a recent mean square of its gradient. */
#ifndef STIEFEL_SAMPLER_HMC_LANGEVIN_H
#define STIEFEL_SAMPLER_HMC_LANGEVIN_H

#include <stiefel/rng.h>

#include "base/arena.h"
#include "sampler/hmc/target.h"

typedef struct {
    double *position, *momentum;
    double *force; /* 0 before the first step */
} Walker;

typedef enum {
    /* Little friction, and units that follow the terrain. It travels fast, and runs a bit cold. */
    GAIT_ROAM,
    /* Close to the target, and quick to forget its energy: for measuring. */
    GAIT_STEADY,
} Gait;

/* The caller checks the arena. */
Walker walker_create(int dimension, Arena *arena);

void walker_copy(const Walker *from, Walker *to, int dimension);

/* The unit in which a coordinate moves, at most 1. */
double walker_scale(const Walker *walker, int coordinate);

/* The positions' worth of workspace that a walk takes. */
enum { WALK_VECTORS = 2 };

/* Returns STF_OK, STF_INTERRUPTED, or STF_NUMERICAL if it lost its way. */
stf_status langevin_walk(const Target *target, Gait gait, int steps, stf_rng *rng, double *work,
                         Walker *walker);

#endif
