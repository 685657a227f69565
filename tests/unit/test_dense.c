/* Dense linear algebra, on cases small enough to check by hand. */
#include "base/matrix.h"
#include "linalg/dense.h"
#include "random/variates.h"
#include "support/check.h"

#define MATRIX(rows, cols, ...) stf_matrix_view((double[(rows) *(cols)]){__VA_ARGS__}, rows, cols)

static void assert_entries(stf_matrix actual, stf_matrix expected) {
    for (int j = 0; j < expected.cols; j++)
        for (int i = 0; i < expected.rows; i++)
            assert_close(AT(actual, i, j), AT(expected, i, j), 1e-14);
}

static void assert_two_orthonormal_columns(stf_matrix x) {
    const stf_matrix gram = MATRIX(2, 2, 0);
    matrix_multiply(x, TRANSPOSED, x, AS_IS, gram);
    assert_entries(gram, MATRIX(2, 2, 1, 0, 0, 1));
}

TEST(norms_neither_overflow_nor_underflow) {
    for (int exponent = -300; exponent <= 300; exponent += 150) {
        const double unit = pow(10, exponent);
        assert_close(vector_norm((double[]){3 * unit, 0, 0, 0, 4 * unit}, 5) / unit, 5, 1e-14);
    }
    assert_true(isnan(vector_norm((double[]){NAN, 1}, 2)));
}

TEST(products_take_transposes_and_overwrite_nan) {
    const stf_matrix a = MATRIX(2, 3, 1, 4, 2, 5, 3, 6), product = MATRIX(2, 2, NAN);
    matrix_multiply(a, AS_IS, a, TRANSPOSED, product);
    assert_entries(product, MATRIX(2, 2, 14, 32, 32, 77));
    matrix_multiply_add(-1, matrix_block(a, 0, 1, 2, 2), TRANSPOSED, MATRIX(2, 2, 1, 0, 0, 1),
                        AS_IS, product);
    assert_entries(product, MATRIX(2, 2, 12, 29, 27, 71));
}

TEST(cholesky_solves_and_refuses_an_indefinite_matrix) {
    const stf_matrix a = MATRIX(2, 2, 4, 2, NAN, 10), x = MATRIX(2, 1, 8, 22);
    assert_true(matrix_cholesky(a));
    triangular_solve(a, AS_IS, x.data);
    triangular_solve(a, TRANSPOSED, x.data);
    assert_entries(x, MATRIX(2, 1, 1, 2));
    assert_false(matrix_cholesky(MATRIX(2, 2, 1, 2, 2, 1)));
}

TEST(orthonormalising_keeps_directions_and_survives_dependent_columns) {
    Arena arena = {0};
    const DenseWork work = dense_work_create(3, 2, &arena);
    const stf_matrix x = MATRIX(3, 2, 3, 4, 0, 3, 4, -2), dependent = MATRIX(3, 2, 1, 1, 1);
    matrix_orthonormalise(x, &work);
    assert_entries(x, MATRIX(3, 2, 0.6, 0.8, 0, 0, 0, -1));
    matrix_orthonormalise(dependent, &work);
    assert_two_orthonormal_columns(dependent);
    arena_release(&arena);
}

TEST(eigen_reads_the_lower_triangle_and_refuses_nan) {
    Arena arena = {0};
    const DenseWork work = dense_work_create(2, 2, &arena);
    const stf_matrix a = MATRIX(2, 2, 2, 1, NAN, 2), values = MATRIX(2, 1, 0);
    assert_ok(matrix_eigen(a, values.data, a, &work, NULL));
    assert_entries(values, MATRIX(2, 1, 1, 3));
    assert_close(AT(a, 0, 1) * AT(a, 1, 1), 0.5, 1e-14);
    AT(a, 1, 0) = NAN;
    assert_int_equal(matrix_eigen(a, values.data, a, &work, NULL), STF_NUMERICAL);
    arena_release(&arena);
}

TEST(svd_of_a_rank_deficient_matrix_has_orthonormal_factors) {
    Arena arena = {0};
    const DenseWork work = dense_work_create(3, 2, &arena);
    const stf_matrix a = MATRIX(3, 2, 0.6, 1.2, 1.2, 0.8, 1.6, 1.6), values = MATRIX(2, 1, 0);
    const stf_matrix left = MATRIX(3, 2, 0), right = MATRIX(2, 2, 0);
    assert_ok(matrix_svd(a, left, values.data, right, &work, NULL));
    assert_entries(values, MATRIX(2, 1, 3, 0));
    assert_two_orthonormal_columns(left);
    assert_two_orthonormal_columns(right);
    const stf_matrix scaled = MATRIX(3, 2, 0), rebuilt = MATRIX(3, 2, 0);
    matrix_scale_columns(left, values.data, scaled);
    matrix_multiply(scaled, AS_IS, right, TRANSPOSED, rebuilt);
    assert_entries(rebuilt, a);
    arena_release(&arena);
}

TEST(results_do_not_depend_on_alignment) {
    enum { ROWS = 101, COLS = 5, OFFSETS = 8 };
    Arena arena = {0};
    const DenseWork work = dense_work_create(ROWS, COLS, &arena);
    double results[OFFSETS][COLS * COLS + COLS + 1];
    for (int offset = 0; offset < OFFSETS; offset++) {
        double *room = NEW(&arena, double, (ROWS * COLS + OFFSETS)), *result = results[offset];
        const stf_matrix x = stf_matrix_view(room + offset, ROWS, COLS);
        const stf_matrix square = stf_matrix_view(result + COLS + 1, COLS, COLS);
        stf_rng *rng = test_rng(0);
        random_normals(rng, x);
        stf_rng_free(rng);
        result[COLS] = vector_norm(x.data, ROWS * COLS);
        assert_ok(matrix_svd(x, x, result, square, &work, NULL));
        matrix_orthonormalise(x, &work);
        matrix_multiply_add(1, x, TRANSPOSED, x, AS_IS, square);
        assert_memory_equal(result, results[0], sizeof results[0]);
    }
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(norms_neither_overflow_nor_underflow),
        cmocka_unit_test(products_take_transposes_and_overwrite_nan),
        cmocka_unit_test(cholesky_solves_and_refuses_an_indefinite_matrix),
        cmocka_unit_test(orthonormalising_keeps_directions_and_survives_dependent_columns),
        cmocka_unit_test(eigen_reads_the_lower_triangle_and_refuses_nan),
        cmocka_unit_test(svd_of_a_rank_deficient_matrix_has_orthonormal_factors),
        cmocka_unit_test(results_do_not_depend_on_alignment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
