/* Helps a chain across the barriers of filling.h, without changing its target.
 *
 * Transitions run on the target times exp(w). After each, the chain stops with the chance
 * k = exp(-w). A path from x to x' through x_1, ..., x_n then has the probability
 *
 *     target(x) exp(w(x)) k(x) P(x, x_1) (1 - k(x_1)) ... (1 - k(x_n)) P(x_n, x') k(x'),
 *
 * which is the same both ways, since P is reversible for target exp(w). So the move is reversible
 * for the target itself, also when paths beyond some length are rejected. */
#ifndef STIEFEL_SAMPLER_HMC_CROSSING_H
#define STIEFEL_SAMPLER_HMC_CROSSING_H

#include "sampler/hmc/filling.h"
#include "sampler/hmc/transition.h"

/* A transition as hmc_transition takes it, with the barriers that it may help across. */
typedef struct {
    Hmc *hmc;
    const Target *target;
    const HmcTuning *tuning;
    Barriers barriers;
    const Filling *fillings;
} Move;

/* One transition on the filled target, which by itself suits only a warm-up. The point, and the
 * record's energy, are those of the plain target before and after. */
stf_status filled_transition(Move move, stf_rng *rng, Point *point, HmcRecord *record);

/* An exact move, which is one plain transition where nothing is filled in. `start` is workspace.
 * The record covers all of its transitions. */
stf_status crossing_move(Move move, stf_rng *rng, Point *start, Point *point, HmcRecord *record);

#endif
