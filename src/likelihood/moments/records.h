/* The sides node by node, for cells that come in no pattern. A node's factors and offset lie next
 * to its sums, so that a cell touches two lines of the cache. */
#ifndef STIEFEL_LIKELIHOOD_MOMENTS_RECORDS_H
#define STIEFEL_LIKELIHOOD_MOMENTS_RECORDS_H

#include "likelihood/sides.h"

typedef float Quad __attribute__((vector_size(4 * sizeof(float))));

typedef struct {
    const Relation *relation;
    int quads;             /* of values in a record; as many of sums follow */
    Quad *rows, *columns;  /* one array on a symmetric relation */
    Quad *weights, *marks; /* laid out as the values; the marks are 1 at the offset, and else 0 */
    bool offsets;
    float c;
} Records;

/* For any rank up to `rank`. The caller checks the arena. */
Records records_create(const Relation *relation, int rank, Arena *arena);

double records_bytes(const Relation *relation, int rank);

/* Clears the sums too. */
void records_load(Records *records, Predictor at);

/* eta - c, without covariates. */
void records_predict(const Records *records, const Pair *cells, int count, float *x);

/* With each cell's derivative by eta in `w`. Meanwhile it fetches the nodes of the cells that lie
 * `ahead` places further on. */
void records_accumulate(const Records *records, const Pair *cells, int count, int ahead,
                        const float *w);

void records_write_sums(const Records *records, Totals *totals);

#endif
