/* Geweke's (2004) joint-distribution test. Draws of (parameters, data) from the prior and the model
 * must look like those from a chain that alternates the sampler with fresh data. */
#ifndef STIEFEL_TESTS_GEWEKE_H
#define STIEFEL_TESTS_GEWEKE_H

#include <stiefel/rng.h>

/* The functions share the current parameters and data through `context`. */
typedef struct {
    void (*draw_prior)(void *context, stf_rng *rng);
    void (*draw_data)(void *context, stf_rng *rng);
    void (*run_sampler)(void *context, stf_rng *rng);
    /* Functions of the parameters and the data, which need light tails. */
    void (*measure)(void *context, double *statistics);
    int statistic_count;
    void *context;
} Geweke;

/* The largest distance, in standard errors, between the two means of a statistic. A right sampler
 * stays below 5. */
double geweke_discrepancy(Geweke test, int iterations, stf_rng *rng);

#endif
