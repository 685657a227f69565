/* A chain before warm-up proper: it roams the posterior by Langevin dynamics, at any rank, and
 * carries its coordinates along. */
#ifndef STIEFEL_MODEL_PROBIT_EXPLORER_H
#define STIEFEL_MODEL_PROBIT_EXPLORER_H

#include "model/probit/density.h"
#include "sampler/hmc/langevin.h"

typedef struct {
    Coordinates coordinates;
    Walker walker;
} Explorer;

/* For any rank up to `rank`. The caller checks the arena. */
Explorer explorer_create(const Density *density, int rank, Arena *arena);

void explorer_transfer(const Density *density, int rank, Explorer *explorer, Archive *archive);
void explorer_copy(const Density *density, const Explorer *from, Explorer *to);

/* Goes to the density's parameters, with every factor tied. Only then can it walk. */
void explorer_tie(Density *density, Explorer *explorer);

/* The same, at rest. */
void explorer_begin(Density *density, Explorer *explorer);

typedef struct {
    Gait gait;
    int steps;
    double temperature; /* divides the log density */
} Walk;

/* Takes some steps, and anchors the coordinates where they end. Where there is a surrogate, it
 * leaves the density on one that suits the place. `work` is that of langevin_walk. */
stf_status explorer_walk(Density *density, Walk walk, stf_rng *rng, double *work,
                         Explorer *explorer, stf_error *error);

/* Appends a random column with this eigenvalue. The rank must be below m. */
void explorer_add_factor(const Density *density, double lambda, stf_rng *rng, Explorer *explorer);

/* The last factor takes its place. */
void explorer_drop_factor(const Density *density, int factor, Explorer *explorer);

#endif
