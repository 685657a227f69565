/* The back end for a matrix that one rank holds whole. */
#include <lapacke.h>

#include "linalg/dense.h"
#include "linalg/symmetric_backend.h"

static RankGrid one_rank(int team_size, int rank) {
    (void)team_size, (void)rank;
    return (RankGrid){{0, 1}, {0, 1}};
}

/* dsyevd's minimum, and room for the blocked forms of the routines around it. */
static double work_size(RankGrid grid, int size) {
    (void)grid;
    return 2.0 * size * size + 64.0 * size + 8192;
}

static void sum_alone(Team team, double *values, size_t count) {
    (void)team, (void)values, (void)count;
}

static void broadcast_alone(Team team, void *bytes, size_t size, int root) {
    (void)team, (void)bytes, (void)size, (void)root;
}

static stf_status agree_alone(Team team, stf_status status, stf_error *error) {
    (void)team, (void)error;
    return status;
}

static void transpose(Symmetric *matrix) {
    matrix_transpose(matrix->entries, matrix->vectors);
}

static void reflect(Symmetric *matrix, char side, char op) {
    const stf_matrix reflectors = matrix->reflectors, vectors = matrix->vectors;
    LAPACKE_dormql_work(LAPACK_COL_MAJOR, side, op, vectors.rows, vectors.cols, reflectors.cols,
                        reflectors.data, reflectors.stride, matrix->tau, vectors.data,
                        vectors.stride, matrix->work, matrix->work_size);
}

static void project(Symmetric *matrix) {
    reflect(matrix, 'L', 'T');
    reflect(matrix, 'R', 'N');
}

static int decompose(Symmetric *matrix, int n) {
    return LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', n, matrix->vectors.data,
                               matrix->vectors.stride, matrix->values, matrix->work,
                               matrix->work_size, matrix->integer_work, matrix->integer_work_size);
}

const SymmetricBackend symmetric_lapack = {
    .name = "LAPACK",
    .grid = one_rank,
    .work_size = work_size,
    .sum = sum_alone,
    .broadcast = broadcast_alone,
    .agree = agree_alone,
    .transpose = transpose,
    .project = project,
    .decompose = decompose,
};
