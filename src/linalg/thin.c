#include "linalg/thin.h"

#include "base/matrix.h"
#include "base/vectorised.h"

enum { QUAD = 4 };
typedef double Quad __attribute__((vector_size(QUAD * sizeof(double)), aligned(8), may_alias));

__attribute__((always_inline)) static inline double dot(const double *x, const double *y,
                                                        int length) {
    const Quad *xs = (const Quad *)x, *ys = (const Quad *)y;
    const int quads = length / QUAD;
    Quad first = {0}, second = {0}, third = {0};
    int k = 0;
    for (; k + 3 <= quads; k += 3) {
        first += xs[k] * ys[k];
        second += xs[k + 1] * ys[k + 1];
        third += xs[k + 2] * ys[k + 2];
    }
    for (; k < quads; k++)
        first += xs[k] * ys[k];
    first += second + third;
    double sum = (first[0] + first[1]) + (first[2] + first[3]);
    for (int i = quads * QUAD; i < length; i++)
        sum += x[i] * y[i];
    return sum;
}

VECTORISED static void inner(stf_matrix a, stf_matrix b, stf_matrix product) {
    const bool symmetric = a.data == b.data && a.cols == b.cols;
    for (int j = 0; j < b.cols; j++)
        for (int i = 0; i < a.cols; i++)
            AT(product, i, j) = symmetric && i < j
                                    ? AT(product, j, i)
                                    : dot(matrix_column(a, i), matrix_column(b, j), a.rows);
}

double thin_dot(const double *x, const double *y, int length) {
    double product;
    inner(stf_matrix_view((double *)x, length, 1), stf_matrix_view((double *)y, length, 1),
          stf_matrix_view(&product, 1, 1));
    return product;
}

void thin_inner(stf_matrix a, stf_matrix b, stf_matrix product) {
    inner(a, b, product);
}

/* sum += a w, where entry k of w is at weights[k * step]. Three columns at a time save stores. */
VECTORISED static void add_columns(stf_matrix a, const double *weights, size_t step, double *sum) {
    int k = 0;
    for (; k + 3 <= a.cols; k += 3) {
        const double *x = matrix_column(a, k), *y = x + a.stride, *z = y + a.stride;
        const double wx = weights[k * step], wy = weights[(k + 1) * step],
                     wz = weights[(k + 2) * step];
#pragma omp simd
        for (int i = 0; i < a.rows; i++)
            sum[i] += wx * x[i] + wy * y[i] + wz * z[i];
    }
    for (; k < a.cols; k++) {
        const double *x = matrix_column(a, k), wx = weights[k * step];
#pragma omp simd
        for (int i = 0; i < a.rows; i++)
            sum[i] += wx * x[i];
    }
}

void thin_add(double factor, const double *x, double *y, int length) {
    add_columns(stf_matrix_view((double *)x, length, 1), &factor, 1, y);
}

void thin_multiply_add(stf_matrix a, stf_matrix small, Transpose op, stf_matrix sum) {
    for (int j = 0; j < sum.cols; j++)
        if (op == AS_IS)
            add_columns(a, &AT(small, 0, j), 1, matrix_column(sum, j));
        else
            add_columns(a, &AT(small, j, 0), small.stride, matrix_column(sum, j));
}

void thin_multiply(stf_matrix a, stf_matrix small, Transpose op, stf_matrix product) {
    matrix_zero(product);
    thin_multiply_add(a, small, op, product);
}
