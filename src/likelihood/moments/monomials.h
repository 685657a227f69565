/* The monomials x^alpha of some variables up to a degree, in two orders.
 *
 * The kernel's order is nested: by the first exponent, then the second, and so on. The graded order
 * is by degree, and within a degree by the graded place of the monomial without its last variable.
 * So a lower degree's monomials come first there, and keep their places. */
#ifndef STIEFEL_LIKELIHOOD_MOMENTS_MONOMIALS_H
#define STIEFEL_LIKELIHOOD_MOMENTS_MONOMIALS_H

#include <stdint.h>

#include "base/arena.h"
#include "likelihood/pairs/kernel.h"

typedef struct {
    /* below[d][k] monomials of d variables have a degree under k. */
    int32_t below[MOST_DIMENSIONS + 1][MOST_DEGREE + 2];

    /* Of the monomials that were listed last, in nested order. */
    int dimensions, degree, count;
    double signs[MOST_DIMENSIONS];
    int32_t *places; /* in graded order */
    double *weights; /* signs^alpha / alpha! */
} Monomials;

/* C(degree + dimensions, dimensions). */
double monomial_count(int dimensions, int degree);

/* That count, plus the work on the monomials without the last one or two variables, which
 * dominates where there are many. */
double monomial_work(int dimensions, int degree);

/* The highest degree that the kernel takes and that has at most `room` monomials; it may be 0. */
int highest_degree(int dimensions, int room);

/* The caller checks the arena. */
void monomials_create(int room, Arena *arena, Monomials *monomials);

/* It takes no time if they are listed already. */
void monomials_list(Monomials *monomials, int dimensions, int degree, const double *signs);

#endif
