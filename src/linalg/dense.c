/* Vector operations are plain loops, since some BLAS kernels order their sums by alignment. For the
 * same reason LAPACK only ever sees the aligned copies in a DenseWork. */
#include "linalg/dense.h"

#include <assert.h>
#include <cblas.h>
#include <lapacke.h>
#include <math.h>

#include "base/matrix.h"
#include "base/status.h"

double vector_dot(const double *x, const double *y, int length) {
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= length; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += x[i + lane] * y[i + lane];
    for (; i < length; i++)
        sums[0] += x[i] * y[i];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

double vector_norm(const double *x, int length) {
    const double squares = vector_dot(x, x, length);
    if (isnan(squares) || (squares > 1e-280 && isfinite(squares)))
        return sqrt(squares);
    double norm = 0;
    for (int i = 0; i < length; i++)
        norm = hypot(norm, x[i]);
    return norm;
}

void vector_scale(double factor, double *x, int length) {
#pragma omp simd
    for (int i = 0; i < length; i++)
        x[i] *= factor;
}

void vector_add(double factor, const double *x, double *y, int length) {
#pragma omp simd
    for (int i = 0; i < length; i++)
        y[i] += factor * x[i];
}

void vector_rotate(double cosine, double sine, double *x, double *y, int length) {
#pragma omp simd
    for (int i = 0; i < length; i++) {
        const double turned = cosine * x[i] + sine * y[i];
        y[i] = cosine * y[i] - sine * x[i];
        x[i] = turned;
    }
}

double matrix_dot(stf_matrix a, stf_matrix b) {
    double sum = 0;
    for (int j = 0; j < a.cols; j++)
        sum += vector_dot(matrix_column(a, j), matrix_column(b, j), a.rows);
    return sum;
}

bool matrix_is_finite(stf_matrix a) {
    for (int j = 0; j < a.cols; j++)
        for (int i = 0; i < a.rows; i++)
            if (!isfinite(AT(a, i, j)))
                return false;
    return true;
}

bool matrix_is_diagonal(stf_matrix square) {
    for (int j = 0; j < square.cols; j++)
        for (int i = j + 1; i < square.rows; i++)
            if (AT(square, i, j) != 0)
                return false;
    return true;
}

void matrix_identity(stf_matrix a) {
    matrix_zero(a);
    for (int k = 0; k < a.rows && k < a.cols; k++)
        AT(a, k, k) = 1;
}

void matrix_transpose(stf_matrix from, stf_matrix to) {
    for (int j = 0; j < from.cols; j++)
        for (int i = 0; i < from.rows; i++)
            AT(to, j, i) = AT(from, i, j);
}

void matrix_copy_row(stf_matrix a, int i, double *row) {
    for (int j = 0; j < a.cols; j++)
        row[j] = AT(a, i, j);
}

void matrix_scale_rows(const double *factors, stf_matrix a, stf_matrix scaled) {
    for (int j = 0; j < a.cols; j++)
        for (int i = 0; i < a.rows; i++)
            AT(scaled, i, j) = factors[i] * AT(a, i, j);
}

void matrix_scale_columns(stf_matrix a, const double *factors, stf_matrix scaled) {
    matrix_copy(a, scaled);
    for (int j = 0; j < a.cols; j++)
        vector_scale(factors[j], matrix_column(scaled, j), a.rows);
}

void matrix_multiply(stf_matrix a, Transpose op_a, stf_matrix b, Transpose op_b,
                     stf_matrix product) {
    matrix_zero(product);
    matrix_multiply_add(1, a, op_a, b, op_b, product);
}

void matrix_multiply_add(double factor, stf_matrix a, Transpose op_a, stf_matrix b, Transpose op_b,
                         stf_matrix sum) {
    const int inner = op_a == AS_IS ? a.cols : a.rows;
    assert(inner == (op_b == AS_IS ? b.rows : b.cols));
    if (inner == 0 || sum.rows == 0 || sum.cols == 0)
        return;
    cblas_dgemm(CblasColMajor, op_a == AS_IS ? CblasNoTrans : CblasTrans,
                op_b == AS_IS ? CblasNoTrans : CblasTrans, sum.rows, sum.cols, inner, factor,
                a.data, a.stride, b.data, b.stride, 1, sum.data, sum.stride);
}

bool matrix_cholesky(stf_matrix a) {
    for (int j = 0; j < a.cols; j++) {
        for (int k = 0; k < j; k++)
            vector_add(-AT(a, j, k), &AT(a, j, k), &AT(a, j, j), a.rows - j);
        const double pivot = AT(a, j, j);
        if (!(pivot > 0) || isinf(pivot))
            return false;
        vector_scale(1 / sqrt(pivot), &AT(a, j, j), a.rows - j);
    }
    return true;
}

void triangular_solve(stf_matrix lower, Transpose op, double *x) {
    const int n = lower.rows;
    if (op == AS_IS) {
        for (int j = 0; j < n; j++) {
            x[j] /= AT(lower, j, j);
            vector_add(-x[j], &AT(lower, j + 1, j), x + j + 1, n - j - 1);
        }
        return;
    }
    for (int j = n - 1; j >= 0; j--)
        x[j] = (x[j] - vector_dot(&AT(lower, j + 1, j), x + j + 1, n - j - 1)) / AT(lower, j, j);
}

DenseWork dense_work_create(int rows, int cols, Arena *arena) {
    assert(rows >= cols);
    /* dgesvd's minimum is the largest; 64 more columns let the blocked algorithms run. */
    const int work_size = rows + (5 + 64) * cols;
    return (DenseWork){.tall = arena_matrix(arena, rows, cols),
                       .square = arena_matrix(arena, cols, cols),
                       .values = NEW(arena, double, cols),
                       .work = NEW(arena, double, work_size),
                       .work_size = work_size};
}

static stf_matrix aligned_copy(stf_matrix a, const DenseWork *work) {
    assert(a.rows >= a.cols && a.rows <= work->tall.rows && a.cols <= work->tall.cols);
    const stf_matrix copy = stf_matrix_view(work->tall.data, a.rows, a.cols);
    matrix_copy(a, copy);
    return copy;
}

void matrix_orthonormalise(stf_matrix x, const DenseWork *work) {
    const stf_matrix q = aligned_copy(x, work);
    double *tau = work->values, *signs = work->square.data;
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, q.rows, q.cols, q.data, q.stride, tau, work->work,
                        work->work_size);
    for (int j = 0; j < q.cols; j++)
        signs[j] = AT(q, j, j) < 0 ? -1 : 1;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, q.rows, q.cols, q.cols, q.data, q.stride, tau, work->work,
                        work->work_size);
    for (int j = 0; j < q.cols; j++)
        vector_scale(signs[j], matrix_column(q, j), q.rows);
    matrix_copy(q, x);
}

stf_status matrix_eigen(stf_matrix a, double *values, stf_matrix vectors, const DenseWork *work,
                        stf_error *error) {
    const stf_matrix copy = aligned_copy(a, work);
    for (int j = 1; j < copy.cols; j++)
        matrix_zero(matrix_block(copy, 0, j, j, 1));
    if (!matrix_is_finite(copy) ||
        LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'L', copy.rows, copy.data, copy.stride,
                           work->values, work->work, work->work_size) != 0)
        return FAIL(error, STF_NUMERICAL,
                    "the eigendecomposition of a %d x %d matrix failed; its entries may have "
                    "overflowed",
                    a.rows, a.cols);
    matrix_copy(copy, vectors);
    memcpy(values, work->values, (size_t)a.cols * sizeof *values);
    return STF_OK;
}

stf_status matrix_svd(stf_matrix a, stf_matrix left, double *values, stf_matrix right,
                      const DenseWork *work, stf_error *error) {
    const stf_matrix copy = aligned_copy(a, work);
    const stf_matrix right_rows = stf_matrix_view(work->square.data, a.cols, a.cols);
    if (!matrix_is_finite(copy) ||
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'O', 'S', copy.rows, copy.cols, copy.data,
                            copy.stride, work->values, NULL, 1, right_rows.data, right_rows.stride,
                            work->work, work->work_size) != 0)
        return FAIL(error, STF_NUMERICAL,
                    "the singular value decomposition of a %d x %d matrix failed; its entries may "
                    "have overflowed",
                    a.rows, a.cols);
    matrix_copy(copy, left);
    matrix_transpose(right_rows, right);
    memcpy(values, work->values, (size_t)a.cols * sizeof *values);
    return STF_OK;
}
