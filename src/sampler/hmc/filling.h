/* Fills in the barriers between the modes of some alike coordinates, such as eigenvalues that are
 * strong with either sign, or switched off, and seldom in between.
 *
 * Let t be the j-th largest of them, and rho its density. The slope of log rho is the mean of the
 * target's gradient by that coordinate, given t, unless t is next to one of the others. So rho can
 * be learned in a few passes, without waiting for the modes to be weighed against each other: the
 * adaptive biasing force of Darve and Pohorille (2001). A function W_j(t) >= 0 raises rho to an
 * even level, wherever enough of it lies further from 0. Warm-up runs on the target times exp(w),
 * where w is the sum of the W_j, and so keeps reaching places that it has not yet seen. */
#ifndef STIEFEL_SAMPLER_HMC_FILLING_H
#define STIEFEL_SAMPLER_HMC_FILLING_H

#include <stdbool.h>

/* Those of the coordinates first, ..., first + count - 1 that are marked. Each should have an sd of
 * about 1, given the rest. May be {0}. */
typedef struct {
    int first, count;
    const bool *marked;
    double edge;  /* the top of a barrier lies within this distance of 0 */
    double reach; /* a coordinate beyond this distance is taken to stay there */
} Barriers;

/* Evenly spread over the reach, and a little more. */
enum { KNOTS = 37 };

/* For one j; the functions take an array of `count`. Starts as {0}, and holds only doubles, so it
 * can be archived whole. */
typedef struct {
    double sums[KNOTS - 1], counts[KNOTS - 1]; /* of the gradients between a knot and the next */
    double heights[KNOTS];                     /* of W, a quadratic spline */
} Filling;

/* Returns w, and adds `factor` times its gradient unless `gradient` is NULL. */
double filling_at(Barriers barriers, const Filling *fillings, const double *position, double factor,
                  double *gradient);

/* From the plain target's gradient at a draw. The new heights also lead to the mirror image of each
 * mode, where there may be another. */
void filling_learn(Barriers barriers, const double *position, const double *gradient,
                   Filling *fillings);

/* Whether a coordinate has been on the slope of a barrier. */
bool filling_has_found_barrier(Barriers barriers, const Filling *fillings);

/* Sets the heights to sample with. They are 0 unless the j-th coordinate climbed a slope, and went
 * on as far as 0. */
void filling_settle(Barriers barriers, Filling *fillings);

#endif
