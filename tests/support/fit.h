/* One chain of any Method, driven in-process as the run would drive it. */
#ifndef STIEFEL_TESTS_FIT_H
#define STIEFEL_TESTS_FIT_H

#include "model/model.h"
#include "support/check.h"

typedef struct {
    /* Defaults, for the test to change before fit_open. */
    ModelSettings model;
    SamplerSettings sampling;
    ParallelSettings parallel;
    ModelData data;
    Ranks ranks;

    Arena arena; /* the test's data may live here too */
    const Method *method;
    Job job;
    Plan plan;
    void *sampler, *chain;
    int64_t iterations; /* of PHASE_SAMPLING so far */
} Fit;

Fit *fit_new(const Method *method);
void fit_free(Fit *fit);

/* Plans the job, and creates its sampler and a chain. */
stf_status fit_open(Fit *fit, stf_error *error);

/* Opens the fit if that is still to do, starts the chain, and runs its search and its warm-up. */
void fit_warm_up(Fit *fit, stf_rng *rng, Init init);

/* The next `count` draws, one in each column, thinned and with signs aligned to the first. */
stf_matrix fit_draws(Fit *fit, stf_rng *rng, int count);

/* Where a variable starts in a draw. */
size_t fit_offset(const Fit *fit, const char *name);

/* Copies a frame out of a draw, where it lies row by row. */
void fit_frame(const Fit *fit, const double *draw, const char *name, stf_matrix frame);

/* The posterior mean of an entry of a variable, from 100 draws or more. */
Estimate fit_mean(const Fit *fit, stf_matrix draws, const char *name, int entry);

/* Loads the state of one fit's chain into another's. */
void fit_copy_chain(Fit *from, Fit *to);

/* For two unopened fits of one job: the second, loaded from the first, repeats its draws. */
void assert_resumes_exactly(Fit *first, Fit *second);

/* An Interrupt that is always pending. */
Interrupt interrupt_at_once(void);

#endif
