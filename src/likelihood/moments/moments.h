/* The back end that takes linear time: polynomials stand in for the non-links' terms, and their
 * sums over cells factorise into moments of the nodes. It takes a folded model
 * (likelihood/offsets.h) whose covariates are listed pairs and categories. */
#ifndef STIEFEL_LIKELIHOOD_MOMENTS_MOMENTS_H
#define STIEFEL_LIKELIHOOD_MOMENTS_MOMENTS_H

#include "likelihood/moments/staircase.h"
#include "likelihood/predictor.h"
#include "linalg/team.h"

typedef struct Moments Moments;

/* For any rank up to `rank`. The caller checks the arena. */
Moments *moments_create(const Relation *relation, int rank, const Kernel *kernel, Team team,
                        Arena *arena);

double moments_bytes(const Relation *relation, int rank, int team_size);

/* The rest are collective. */

/* The cheapest surrogate near `at`. See Demands for `tolerance` and `degree`. */
Staircase moments_design(Moments *moments, Predictor at, double tolerance, int degree);

/* Nominal. The second is the cheaper to find. */
PassSeconds moments_seconds(Moments *moments, const Staircase *staircase, Predictor at);
double moments_gradient_seconds(Moments *moments, const Staircase *staircase, Predictor at);

double moments_surrogate_value(Moments *moments, const Staircase *staircase, Predictor at);
void moments_gradient(Moments *moments, const Staircase *staircase, Predictor at,
                      Predictor gradient);

/* By polynomials whose errors are bound to sum to less than the pair kernel may lose: 3e-11 for
 * each link and 1e-15 for each cell. */
double moments_value(Moments *moments, Predictor at);

#endif
