/* What HMC is told about the shape of the probit model's posterior. It affects only the speed. */
#ifndef STIEFEL_MODEL_PROBIT_GEOMETRY_H
#define STIEFEL_MODEL_PROBIT_GEOMETRY_H

#include "model/probit/density.h"
#include "sampler/hmc/warmup.h"

/* A block for each column of a table, one for the other scalars, and one for each node, whose links
 * pin it down far more in some directions than in others. */
BlockShape geometry_blocks(const Job *job);

/* Writes the directions that may be slow, unless given NULL, and returns their number. */
int geometry_directions(const Job *job, Direction *directions);

/* Decides from the weights which factors are loose. */
void geometry_loosen(const Job *job, const double *weights, bool *loose);

/* Whether a tied factor, at the position that was located last, should be placed anew. */
bool geometry_has_strayed(const Density *density);

typedef struct {
    Direction *directions;
    bool *loose_scalars, *loose_columns; /* workspace: the loose factors' places in the blocks */
    double path_length;
    double edge; /* the weight that noise can support, in conditional sds */
} Geometry;

/* The caller checks the arena. */
Geometry geometry_create(const Job *job, Arena *arena);

/* Valid until the density is given other coordinates. */
Terrain geometry_terrain(Geometry geometry, Density *density, Coordinates coordinates);

/* Roughly, for the cost model. */
double geometry_gradients_per_path(const Job *job);

/* Fills in the warm-up and the thinning, where the user has not. */
void geometry_default_lengths(Job *job);

#endif
