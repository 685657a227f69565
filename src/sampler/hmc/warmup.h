/* A chain of HMC, and the warm-up that tunes it. Warm-up first lets the chain settle in the bulk of
 * the target, then fits a metric at the end of each of three windows, in which it also learns the
 * filling of any barriers, and last tunes the step size alone. Nothing adapts afterwards. All that
 * it knows of a model comes through a Guide. */
#ifndef STIEFEL_SAMPLER_HMC_WARMUP_H
#define STIEFEL_SAMPLER_HMC_WARMUP_H

#include "sampler/hmc/adaptation.h"
#include "sampler/hmc/crossing.h"
#include "sampler/hmc/step_size.h"

typedef struct {
    Point point;
    Metric metric;
    StepSize step_size;
    Window window;
    Filling *fillings;
    double *center; /* the mean position of the window before */
} HmcChain;

/* Workspace that chains can share. */
typedef struct {
    Hmc hmc;
    Adapter adapter;
    Point spare;
    int fillings; /* of a chain: at least the count of its terrain's barriers */
} HmcWork;

/* A symmetric proposal that a model adds to HMC, given the target's context. Returns how many such
 * are worth trying, which no proposal changes; with 0 it proposes nothing. */
typedef int (*Jump)(void *context, stf_rng *rng, const double *position, double *proposal);

/* What a model tells HMC about the chain's present coordinates. */
typedef struct {
    Target target;
    double path_length;
    Hints hints;
    Barriers barriers;
    Jump jump; /* or NULL */
} Terrain;

typedef struct {
    void *context;
    /* Moves the position toward the bulk by any means, exact or not. `progress` runs from 0 to 1.
     */
    stf_status (*settle)(void *context, stf_rng *rng, double progress, stf_error *error);
    /* Fixes the coordinates for HMC, writes the position in them, and guesses each one's sd. */
    void (*choose_coordinates)(void *context, double *scales);
    /* Whether the position has gone where those coordinates suit it badly. */
    bool (*has_strayed)(void *context);
    Terrain (*terrain)(void *context);
} Guide;

/* The caller checks the arena after each. The chain's position is the model's own array. */
HmcWork hmc_work_create(BlockShape shape, int directions, int fillings, Arena *arena);
HmcChain hmc_chain_create(const HmcWork *work, double *position, Arena *arena);

/* All but the position. */
void hmc_chain_transfer(const HmcWork *work, HmcChain *chain, Archive *archive);

/* Step `iteration` of a warm-up of `length` steps. */
stf_status hmc_warm_up(HmcWork *work, const Guide *guide, int64_t iteration, int length,
                       stf_rng *rng, HmcChain *chain, stf_error *error);

/* One move, reversible for the target, after a warm-up of any length. */
stf_status hmc_sample(HmcWork *work, const Guide *guide, stf_rng *rng, HmcChain *chain,
                      HmcRecord *record, stf_error *error);

#endif
