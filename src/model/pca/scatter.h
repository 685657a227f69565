/* All that principal components need of a table: Y'Y U, with the missing cells filled in. */
#ifndef STIEFEL_MODEL_PCA_SCATTER_H
#define STIEFEL_MODEL_PCA_SCATTER_H

#include <stdbool.h>

#include <stiefel/rng.h>

#include "base/arena.h"

typedef struct Scatter Scatter;

/* Keeps the view y, in which NaN is missing. The caller checks the arena. */
Scatter *scatter_create(stf_matrix y, Arena *arena);
double scatter_bytes(stf_matrix y);

/* Draws the missing cells under the covariance U Lambda U', and sets product = Y'Y U. Returns
 * false if the covariance is singular to working precision. */
bool scatter_draw(Scatter *scatter, stf_matrix u, const double *lambda, stf_rng *rng,
                  stf_matrix product);

/* The log density of the observed cells, or NaN where scatter_draw would fail. */
double scatter_log_likelihood(Scatter *scatter, stf_matrix u, const double *lambda);

#endif
