/* The probit model's posterior as a smooth density on R^n. A position holds each term's scalars in
 * turn, and then a matrix with a row for each stacked node: a column for the node effects, if the
 * model has them, and one for each factor. */
#ifndef STIEFEL_MODEL_PROBIT_DENSITY_H
#define STIEFEL_MODEL_PROBIT_DENSITY_H

#include "likelihood/likelihood.h"
#include "model/method.h"
#include "model/probit/terms/term.h"
#include "sampler/hmc/target.h"

/* Where things are in a position. */
typedef struct {
    int first_scalar[TERM_COUNT], scalars;
    int nodes, first_factor; /* the matrix's rows, and its column of the first factor */
} Places;

Places places_of(const Job *job);

static inline int dimension_at(Places places, int rank) {
    return places.scalars + places.nodes * (places.first_factor + rank);
}

typedef struct {
    Evaluation evaluation; /* its `at` is the position that was located last */
    const Term *terms[TERM_COUNT];
    Places places;
    double *units;   /* a scalar is its coordinate times its unit */
    double *scalars; /* those products */
    Likelihood *likelihood;
    bool by_surrogate; /* whether the log density takes the surrogate's value for the likelihood */
    Ranks ranks;
    double lp; /* where the log density was taken last */
} Density;

/* For any rank up to `rank`. */
stf_status density_create(const Job *job, int rank, Ranks ranks, Arena *arena, Density *density,
                          stf_error *error);

/* What a gradient takes beside the likelihood, with its share of a step: nominal seconds. */
double density_seconds(const Job *job);

bool density_has_surrogate(const Density *density);

/* Where there is a surrogate, the gradient always follows it, and the log density may. */
void density_use(Density *density, const Staircase *staircase, bool by_surrogate);

/* Designs a surrogate near the position that was located last, and starts to use it. Collective. */
Staircase density_design(Density *density, double tolerance);

/* Where there is a surrogate, takes one that follows the position, until the next density_use. */
void density_follow(Density *density, double tolerance);

/* The factors' X within a position, or within any vector laid out as one. */
stf_matrix density_x(const Density *density, int rank, const double *position);

/* Valid until the density is given other coordinates. */
Target density_target(Density *density, Coordinates coordinates);

/* Sets the parameters, or returns false for a position that stands for none. */
bool density_locate(Density *density, Coordinates coordinates, const double *position);

/* What the log density has beside the log-likelihood, at the position that was located last. */
double density_beside_likelihood(const Density *density, const double *position);

/* The other way: anchors the coordinates at the parameters, and writes their position. */
void density_place(Density *density, Coordinates *coordinates, double *position);

#endif
