/* What a relation demands of a staircase, and what its passes then cost. */
#ifndef STIEFEL_LIKELIHOOD_MOMENTS_DESIGN_H
#define STIEFEL_LIKELIHOOD_MOMENTS_DESIGN_H

#include "data/relation.h"
#include "likelihood/moments/polynomial.h"
#include "likelihood/moments/staircase.h"

/* The most monomials that a tier may have. */
int monomial_room(const Relation *relation);

Census empty_census(const Relation *relation, int rank, bool offsets, Pass pass);

/* Both leave the errors to design_for_cutpoints. */
Demands surrogate_demands(const Relation *relation, double tolerance, int degree);
Demands exact_demands(const Relation *relation);

/* A staircase that serves for each of these values of c. */
void design_for_cutpoints(const Chebyshev *chebyshev, const Census *census, const double *cutpoints,
                          int count, Demands *demands, Staircase *staircase);

/* Of the census's pass, and of each. */
double seconds_of_pass(const Relation *relation, const Staircase *staircase, Census census);
PassSeconds pass_seconds(const Relation *relation, const Staircase *surrogate,
                         const Staircase *exact, Census census);

/* For positions that are typical of a relation of this size and density. */
PassSeconds typical_pass_seconds(const Relation *relation, int rank, bool offsets);

#endif
