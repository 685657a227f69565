/* Linear algebra on matrices that one rank holds whole. Nothing here allocates, and no result
 * depends on where in memory the arguments lie. Outputs must not overlap inputs. */
#ifndef STIEFEL_LINALG_DENSE_H
#define STIEFEL_LINALG_DENSE_H

#include <stdbool.h>

#include "base/arena.h"

typedef enum { AS_IS, TRANSPOSED } Transpose;

double vector_dot(const double *x, const double *y, int length);

/* The Euclidean length, without overflow or underflow on the way. */
double vector_norm(const double *x, int length);

void vector_scale(double factor, double *x, int length);

/* y += factor x. */
void vector_add(double factor, const double *x, double *y, int length);

/* (x, y) becomes (cosine x + sine y, cosine y - sine x). */
void vector_rotate(double cosine, double sine, double *x, double *y, int length);

/* tr(a'b). */
double matrix_dot(stf_matrix a, stf_matrix b);

bool matrix_is_finite(stf_matrix a);

/* For a symmetric matrix: reads only the lower triangle. */
bool matrix_is_diagonal(stf_matrix square);

void matrix_identity(stf_matrix a);

/* to = from'. */
void matrix_transpose(stf_matrix from, stf_matrix to);

/* Copies row i of a into `row`. */
void matrix_copy_row(stf_matrix a, int i, double *row);

/* scaled = diag(factors) a. */
void matrix_scale_rows(const double *factors, stf_matrix a, stf_matrix scaled);

/* scaled = a diag(factors). */
void matrix_scale_columns(stf_matrix a, const double *factors, stf_matrix scaled);

/* product = op(a) op(b). */
void matrix_multiply(stf_matrix a, Transpose op_a, stf_matrix b, Transpose op_b,
                     stf_matrix product);

/* sum += factor op(a) op(b). */
void matrix_multiply_add(double factor, stf_matrix a, Transpose op_a, stf_matrix b, Transpose op_b,
                         stf_matrix sum);

/* Replaces the lower triangle of a by the L with L L' = a, and ignores the upper one. Returns false
 * if a is not positive definite. Meant for small matrices. */
bool matrix_cholesky(stf_matrix a);

/* Replaces x by op(L)^-1 x, where L is the lower triangle of `lower`. */
void triangular_solve(stf_matrix lower, Transpose op, double *x);

/* Room for the decompositions below. */
typedef struct {
    stf_matrix tall, square;
    double *values, *work;
    int work_size;
} DenseWork;

/* For matrices of up to rows x cols, where rows >= cols. The caller checks the arena. */
DenseWork dense_work_create(int rows, int cols, Arena *arena);

/* Replaces x by the Q of x = Q R in which R has no negative diagonal entry: what Gram-Schmidt
 * gives, but orthonormal to rounding for any finite x. */
void matrix_orthonormalise(stf_matrix x, const DenseWork *work);

/* a = vectors diag(values) vectors', values ascending, from the lower triangle of a symmetric a of
 * up to cols x cols. `vectors` may be a. */
stf_status matrix_eigen(stf_matrix a, double *values, stf_matrix vectors, const DenseWork *work,
                        stf_error *error);

/* a = left diag(values) right', values descending, for a.rows >= a.cols. `left` has the shape of a
 * and may be a; both factors are orthonormal even if a is rank-deficient. */
stf_status matrix_svd(stf_matrix a, stf_matrix left, double *values, stf_matrix right,
                      const DenseWork *work, stf_error *error);

#endif
