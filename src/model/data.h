/* The data that models are fitted to. Every rank holds a copy. */
#ifndef STIEFEL_MODEL_DATA_H
#define STIEFEL_MODEL_DATA_H

#include <stdbool.h>
#include <stdint.h>

#include "base/matrix_source.h"

/* Two nodes, counted from 0, with a < b. */
typedef struct {
    int32_t a, b;
} Pair;

/* Sorted by a, then b, without repeats. */
typedef struct {
    Pair *pairs;
    size_t count;
} PairList;

typedef enum {
    COVARIATE_PAIR_VALUES,         /* x_ij is values[k] for the k-th of `pairs`, and otherwise 0 */
    COVARIATE_SAME_CATEGORY,       /* x_ij = (values[i] == values[j]) */
    COVARIATE_ABSOLUTE_DIFFERENCE, /* x_ij = |values[i] - values[j]| */
} CovariateKind;

typedef struct {
    const char *name;
    CovariateKind kind;
    PairList pairs;
    double *values;
} Covariate;

/* An undirected network. A pair in neither `links` nor `missing` was seen to have no link. */
typedef struct {
    int nodes;
    const char **names; /* UTF-8; "1", "2", ... if the file had none */
    PairList links;
    PairList missing; /* includes the held-out pairs */

    int levels;           /* 2 for a binary response; level 0 is "no link" */
    int32_t *link_level;  /* per link, 1 to levels - 1 */
    double *level_weight; /* per level, the smallest weight that it stands for */

    PairList held_out;
    int32_t *held_out_level; /* what was observed there */

    int covariate_count;
    Covariate *covariates;
} Network;

/* Numbers as the model sees them: (value in the file - center) / scale. A missing cell is NaN. */
typedef struct {
    stf_matrix values;
    const char **row_names, **column_names;
    double *center, *scale; /* per column */
} Table;

typedef enum { DATA_NETWORK, DATA_MATRICES, DATA_TABLE } DataKind;

typedef struct {
    DataKind kind;
    Network network;      /* DATA_NETWORK */
    Table table;          /* DATA_TABLE */
    MatrixSource a, b, c; /* DATA_MATRICES; with DATA_TABLE, c is the parameter of U's prior */
} ModelData;

#endif
