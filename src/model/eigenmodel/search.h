/* The search over modes. */
#ifndef STIEFEL_MODEL_EIGENMODEL_SEARCH_H
#define STIEFEL_MODEL_EIGENMODEL_SEARCH_H

#include "model/eigenmodel/explorer.h"

/* Of lp. Holds only doubles, so it can be archived whole. */
typedef struct {
    double count, mean, squares;
} Tally;

typedef struct {
    Explorer best;
    Tally best_lp, trial_lp;
} Search;

/* The highest rank that the search will try. */
int search_rank(const Job *job);

int search_iterations(const Job *job);

/* The caller checks the arena. */
Search search_create(const Density *density, Arena *arena);

void search_transfer(const Density *density, Search *search, Archive *archive);

/* After the last iteration, `explorer` is in the best mode found. `gradient` is workspace. */
stf_status search_step(Density *density, int iteration, stf_rng *rng, double *gradient,
                       Search *search, Explorer *explorer, stf_error *error);

SearchScore search_result(const Search *search);

#endif
