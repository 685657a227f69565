/* Entries, columns and blocks of a matrix view. */
#ifndef STIEFEL_BASE_MATRIX_H
#define STIEFEL_BASE_MATRIX_H

#include <string.h>

#include <stiefel/core.h>

#define AT(matrix, i, j) ((matrix).data[(size_t)(i) + (size_t)(j) * (size_t)(matrix).stride])

static inline double *matrix_column(stf_matrix matrix, int j) {
    return &AT(matrix, 0, j);
}

static inline stf_matrix matrix_block(stf_matrix matrix, int row, int col, int rows, int cols) {
    return (stf_matrix){&AT(matrix, row, col), rows, cols, matrix.stride};
}

static inline stf_matrix matrix_columns(stf_matrix matrix, int first, int count) {
    return matrix_block(matrix, 0, first, matrix.rows, count);
}

static inline void matrix_copy(stf_matrix from, stf_matrix to) {
    for (int j = 0; j < from.cols; j++)
        memcpy(matrix_column(to, j), matrix_column(from, j), (size_t)from.rows * sizeof(double));
}

static inline void matrix_zero(stf_matrix matrix) {
    for (int j = 0; j < matrix.cols; j++)
        memset(matrix_column(matrix, j), 0, (size_t)matrix.rows * sizeof(double));
}

#endif
