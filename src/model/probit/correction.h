/* HMC on the surrogate likelihood of the back end `moments`, made exact.
 *
 * An iteration runs k transitions that are reversible for the surrogate density, and accepts their
 * result with the probability min(1, exp(change of (exact - surrogate))): the surrogate transition
 * method (Liu 2001). Where k is 1, HMC's own accept step takes the exact density instead, which is
 * cheaper and rejects less. Either way a poor surrogate costs speed alone.
 *
 * Warm-up runs on the surrogate uncorrected. Every few transitions it designs the surrogate anew,
 * as cheap as its tolerance allows where the chain then is. With the back end `pairs`, the
 * functions here only pass on to those of sampler/hmc/warmup.h. */
#ifndef STIEFEL_MODEL_PROBIT_CORRECTION_H
#define STIEFEL_MODEL_PROBIT_CORRECTION_H

#include "model/probit/density.h"
#include "sampler/hmc/warmup.h"

typedef enum { CORRECTION_IDLE, CORRECTION_TUNING, CORRECTION_FROZEN } CorrectionStage;

/* What a chain keeps. It has no padding, so it can be archived whole. */
typedef struct {
    Staircase staircase;
    double tolerance;
    double gap;   /* the exact log density less the chain's, once it is frozen */
    int64_t wait; /* transitions until the next tuning */
    int32_t trajectories, stage;
} Correction;

/* One chain's parts, and the workspace for them. */
typedef struct {
    Density *density;
    HmcWork *work;
    Point *saved; /* needed for moments alone */
    const Guide *guide;
    HmcChain *chain;
    Correction *correction;
} Corrected;

Correction correction_start(void);

/* k, for these costs. */
int correction_trajectories(const Job *job, PassSeconds seconds);

/* To be called as HMC begins, with the density located at the chain. */
void correction_begin(Density *density, Correction *correction);

stf_status corrected_warm_up(Corrected corrected, int64_t iteration, stf_rng *rng,
                             stf_error *error);

/* The record's acceptance is the transitions' mean times that of the correction. */
stf_status corrected_sample(Corrected corrected, stf_rng *rng, HmcRecord *record, stf_error *error);

#endif
