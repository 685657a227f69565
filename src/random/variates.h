/* Exact draws from the univariate distributions that the samplers need. */
#ifndef STIEFEL_RANDOM_VARIATES_H
#define STIEFEL_RANDOM_VARIATES_H

#include <stiefel/rng.h>

/* Uniform on 0 to count - 1. */
int random_index(stf_rng *rng, int count);

/* Fills `order` with 0 to count - 1 in random order. */
void random_permutation(stf_rng *rng, int *order, int count);

/* Fills `matrix` with standard normal draws. */
void random_normals(stf_rng *rng, stf_matrix matrix);

/* Mean 1. */
double random_exponential(stf_rng *rng);

/* Scale 1, shape > 0. */
double random_gamma(stf_rng *rng, double shape);

/* A standard normal given that it exceeds `lower`, however far in the tail that is. */
double random_normal_above(stf_rng *rng, double lower);

#endif
