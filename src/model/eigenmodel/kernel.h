/* The vector operations that every pass over pairs of nodes is made of, in one form for each
 * instruction set. All arrays are aligned to 64 bytes, as an arena gives them. */
#ifndef STIEFEL_MODEL_EIGENMODEL_KERNEL_H
#define STIEFEL_MODEL_EIGENMODEL_KERNEL_H

#include "model/job.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = 512, TILE_SIZE = TILE_ROWS * TILE_COLUMNS, MOST_LANES = 16 };

/* A block of pairs small enough for the first-level cache. Entry k * width + j stands for the pair
 * (row + k, column + j). `row` is a multiple of TILE_ROWS; `column` and `width` are multiples of
 * the kernel's lanes. */
typedef struct {
    int row, column, width;
} Tile;

/* The room that a column of U takes: the nodes, then zeros. */
static inline int padded_nodes(int nodes) {
    return (nodes + MOST_LANES - 1) / MOST_LANES * MOST_LANES;
}

/* eta_ij = u_i' Lambda u_j - c, where u_ir is u[i + r * stride] and stride = padded_nodes(m). */
typedef struct {
    float *u, *lambda;
    float c;
    int rank;
    size_t stride;
} FloatFactors;

typedef struct {
    double *u, *lambda;
    double c;
    int rank;
    size_t stride;
} DoubleFactors;

/* Every `count` is a multiple of `lanes`. */
typedef struct {
    int lanes; /* floats in a vector */

    /* Fill a tile with eta. */
    void (*predict_floats)(const FloatFactors *factors, Tile tile, float *eta);
    void (*predict_doubles)(const DoubleFactors *factors, Tile tile, double *eta);

    /* Replaces each x by phi(x) / Phi(-x), to within 2e-5 of itself plus 1e-9; returns the sum. */
    float (*hazards)(float *x, int count);

    /* The sum of log Phi(-x), each term to within 3e-11 of itself plus 1e-15. */
    double (*sum_log_tails)(const double *x, int count);

    /* Adds Phi(x) to `sums`, to within 2e-5 of itself plus 1e-10. */
    void (*add_probabilities)(const float *x, float *sums, int count);

    /* For each pair of the tile, adds w_ij u_j to row i of `sums` and w_ij u_i to row j. `sums` is
     * laid out as factors->u. */
    void (*accumulate)(const FloatFactors *factors, Tile tile, const float *w, float *sums);
} Kernel;

/* The widest kernel that this processor runs. It runs those listed after it too. */
KernelChoice kernel_best_available(void);

/* As the setting parallel.kernel spells it. */
const char *kernel_name(KernelChoice choice);

/* Refuses a kernel that this processor cannot run. KERNEL_AUTO finds the best. */
stf_status kernel_find(KernelChoice choice, const Kernel **kernel, stf_error *error);

#endif
