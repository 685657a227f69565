/* A fixed sample of a relation's cells, of any size. */
#ifndef STIEFEL_POSTERIOR_FIT_SCATTERED_CELL_H
#define STIEFEL_POSTERIOR_FIT_SCATTERED_CELL_H

#include <math.h>

#include "data/relation.h"

/* Multiples of the golden ratio spread evenly, and fall into step with no row length. */
static inline Pair scattered_cell(const Relation *relation, int64_t k) {
    const double fraction = fmod((double)k * 0.6180339887498949, 1);
    return relation_cell_at(relation, (int64_t)(fraction * (double)relation_cells(relation)));
}

#endif
