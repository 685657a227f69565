/* One suite for both back ends. On 2, 3 and 4 ranks, ScaLAPACK's grid is 1x2, 1x3 and 2x2. */
#include "base/matrix.h"
#include "base/status.h"
#include "linalg/dense.h"
#include "linalg/symmetric.h"
#include "random/variates.h"
#include "support/check.h"
#include "support/team_test.h"

static const int SIZES[] = {1, 2, 5, 32, 33, 65, 100};
static const double ROUNDING = 1e-11;

static Team team;
static const SymmetricBackend *backend;

/* A symmetric matrix, held both by the back end and whole. */
typedef struct {
    Arena arena;
    stf_rng *rng;
    int m;
    stf_matrix whole;
    Symmetric *a;
} Case;

static stf_matrix normal_matrix(Case *c, int rows, int cols) {
    const stf_matrix matrix = arena_matrix(&c->arena, rows, cols);
    random_normals(c->rng, matrix);
    return matrix;
}

static stf_matrix product(Case *c, stf_matrix a, Transpose op, stf_matrix b) {
    const stf_matrix result = arena_matrix(&c->arena, op == AS_IS ? a.rows : a.cols, b.cols);
    matrix_multiply(a, op, b, AS_IS, result);
    return result;
}

static stf_matrix identity(Case *c, int n) {
    const stf_matrix matrix = arena_matrix(&c->arena, n, n);
    matrix_identity(matrix);
    return matrix;
}

static void for_each_size(void (*check)(Case *c)) {
    for (size_t k = 0; k < COUNT_OF(SIZES); k++) {
        Case c = {.rng = test_rng((int)k), .m = SIZES[k]};
        const SymmetricShape shape = {backend, c.m, c.m - 1};
        assert_ok(symmetric_create(shape, team, &c.arena, &c.a, NULL));
        c.whole = normal_matrix(&c, c.m, c.m);
        for (int j = 0; j < c.m; j++)
            for (int i = 0; i <= j; i++) {
                AT(c.whole, j, i) = AT(c.whole, i, j);
                symmetric_set(c.a, i, j, AT(c.whole, i, j));
            }
        check(&c);
        symmetric_destroy(c.a);
        stf_rng_free(c.rng);
        arena_release(&c.arena);
    }
}

static void assert_same(stf_matrix actual, stf_matrix expected, double tolerance) {
    for (int j = 0; j < expected.cols; j++)
        for (int i = 0; i < expected.rows; i++)
            assert_close(AT(actual, i, j), AT(expected, i, j), tolerance);
}

static void assert_same_on_all_ranks(Case *c, stf_matrix matrix) {
    const stf_matrix first = arena_matrix(&c->arena, matrix.rows, matrix.cols);
    matrix_copy(matrix, first);
    team_broadcast(team, first.data, sizeof(double) * first.rows * first.cols, 0);
    assert_same(matrix, first, 0);
}

static void assert_holds_whole(Case *c) {
    const stf_matrix held = arena_matrix(&c->arena, c->m, c->m);
    symmetric_multiply(c->a, identity(c, c->m), held);
    assert_same(held, c->whole, 0);
}

/* Checks that E'E = I and E'AE = diag(values), and returns E. */
static stf_matrix checked_eigenvectors(Case *c, Spectrum spectrum) {
    const int n = spectrum.count;
    const stf_matrix e = arena_matrix(&c->arena, c->m, n), diagonal = identity(c, n);
    symmetric_from_eigenbasis(c->a, diagonal, e);
    assert_same_on_all_ranks(c, e);
    assert_same(product(c, e, TRANSPOSED, e), diagonal, ROUNDING);
    for (int k = 0; k < n; k++) {
        AT(diagonal, k, k) = spectrum.values[k];
        assert_true(k == 0 || spectrum.values[k - 1] <= spectrum.values[k]);
    }
    assert_same(product(c, e, TRANSPOSED, product(c, c->whole, AS_IS, e)), diagonal, ROUNDING);

    const stf_matrix x = normal_matrix(c, c->m, 3), y = arena_matrix(&c->arena, n, 3);
    symmetric_to_eigenbasis(c->a, x, y);
    assert_same(y, product(c, e, TRANSPOSED, x), ROUNDING);
    return e;
}

static void check_eigenpairs(Case *c) {
    Spectrum spectrum;
    assert_ok(symmetric_decompose(c->a, &spectrum, NULL));
    const stf_matrix e = checked_eigenvectors(c, spectrum);
    assert_holds_whole(c);

    const DenseWork work = dense_work_create(c->m, c->m, &c->arena);
    const stf_matrix expected = arena_matrix(&c->arena, c->m, c->m);
    double *values = NEW(&c->arena, double, c->m);
    assert_ok(matrix_eigen(c->whole, values, expected, &work, NULL));
    for (int k = 0; k < c->m; k++) {
        assert_close(spectrum.values[k], values[k], ROUNDING);
        const double cosine = vector_dot(matrix_column(e, k), matrix_column(expected, k), c->m);
        assert_close(fabs(cosine), 1, ROUNDING);
    }
}

TEST(eigenpairs_equal_those_of_another_algorithm) {
    for_each_size(check_eigenpairs);
}

static void check_null_spaces(Case *c) {
    const int counts[] = {2, 0, 1, 35, c->m - 1};
    for (size_t k = 0; k < COUNT_OF(counts); k++) {
        if (counts[k] >= c->m)
            continue;
        const stf_matrix excluded = normal_matrix(c, c->m, counts[k]);
        Spectrum spectrum;
        assert_ok(symmetric_decompose_within(c->a, excluded, &spectrum, NULL));
        assert_int_equal(spectrum.count, c->m - counts[k]);
        const stf_matrix e = checked_eigenvectors(c, spectrum);
        const stf_matrix overlap = product(c, e, TRANSPOSED, excluded);
        assert_close(sqrt(matrix_dot(overlap, overlap)), 0, ROUNDING);
        assert_holds_whole(c);
    }
}

TEST(decomposes_within_a_null_space) {
    for_each_size(check_null_spaces);
}

static void check_ties(Case *c) {
    for (int kind = 0; kind < 3; kind++) { /* 0, all ones, and a diagonal of 2, 1, 0, 2, ... */
        for (int j = 0; j < c->m; j++)
            for (int i = 0; i < c->m; i++)
                AT(c->whole, i, j) = kind < 2 ? kind : (i == j) * (2 - i % 3);
        symmetric_fill(c->a, c->whole);
        Spectrum spectrum;
        assert_ok(symmetric_decompose(c->a, &spectrum, NULL));
        checked_eigenvectors(c, spectrum);
        assert_close(spectrum.values[c->m - 1], kind == 1 ? c->m : kind, ROUNDING);
    }
}

TEST(tied_eigenvalues_get_orthonormal_vectors) {
    for_each_size(check_ties);
}

static void check_extreme_scales(Case *c) {
    const stf_matrix scaled = arena_matrix(&c->arena, c->m, c->m);
    double *values = NEW(&c->arena, double, c->m);
    for (int exponent = -900; exponent <= 900; exponent += 360) {
        matrix_copy(c->whole, scaled);
        vector_scale(ldexp(1, exponent), scaled.data, c->m * c->m);
        symmetric_fill(c->a, scaled);
        Spectrum spectrum;
        assert_ok(symmetric_decompose(c->a, &spectrum, NULL));
        for (int k = 0; k < c->m; k++)
            values[k] = ldexp(spectrum.values[k], -exponent);
        checked_eigenvectors(c, (Spectrum){c->m, values});
    }
}

TEST(entries_may_be_huge_or_tiny) {
    for_each_size(check_extreme_scales);
}

static stf_status read_rows(void *context, int first, stf_matrix rows, stf_error *error) {
    const stf_matrix *source = context;
    if (first + rows.cols > source->rows)
        return FAIL(error, STF_IO, "the file is cut short");
    matrix_transpose(matrix_block(*source, first, 0, rows.cols, source->cols), rows);
    return STF_OK;
}

static void check_sources(Case *c) {
    stf_matrix lopsided = normal_matrix(c, c->m, c->m);
    for (int j = 0; j < c->m; j++)
        for (int i = 0; i < c->m; i++)
            AT(c->whole, i, j) = (AT(lopsided, i, j) + AT(lopsided, j, i)) / 2;
    const MatrixSource source = {c->m, c->m, .read_rows = read_rows, .context = &lopsided};
    assert_ok(symmetric_read(c->a, &source, NULL));
    assert_holds_whole(c);
    symmetric_fill(c->a, lopsided);
    assert_holds_whole(c);

    lopsided.rows--;
    stf_error error = {""};
    assert_int_equal(symmetric_read(c->a, &source, &error), STF_IO);
    assert_mentions(error, "cut short");
}

TEST(sources_are_symmetrised_and_fail_on_all_ranks) {
    for_each_size(check_sources);
}

static void check_nan(Case *c) {
    symmetric_set(c->a, c->m - 1, c->m - 1, NAN);
    Spectrum spectrum;
    stf_error error = {""};
    assert_int_equal(symmetric_decompose(c->a, &spectrum, &error), STF_NUMERICAL);
    assert_mentions(error, "not finite");
}

TEST(nan_fails_on_all_ranks) {
    for_each_size(check_nan);
}

TEST(memory_is_known_in_advance) {
    const SymmetricShape shape = {backend, 1000, 2};
    double planned;
    assert_ok(symmetric_plan(shape, team.size, &planned, NULL));
    Arena arena = {0};
    Symmetric *a;
    assert_ok(symmetric_create(shape, team, &arena, &a, NULL));
    assert_in_range(arena.bytes, 0.8 * planned, planned);
    symmetric_destroy(a);
    arena_release(&arena);
}

TEST(a_workspace_beyond_32_bits_is_refused_with_a_team_that_will_do) {
    double bytes;
    stf_error error = {""};
    assert_ok(symmetric_plan((SymmetricShape){backend, 32000, 0}, 1, &bytes, NULL));
    assert_int_equal(symmetric_plan((SymmetricShape){backend, 70000, 0}, 2, &bytes, &error),
                     STF_BAD_INPUT);
    assert_mentions(error, "32-bit");
    assert_mentions(error, "9 or more ranks");
    assert_ok(symmetric_plan((SymmetricShape){&symmetric_scalapack, 70000, 0}, 9, &bytes, NULL));
}

int main(void) {
    team = team_test_begin();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eigenpairs_equal_those_of_another_algorithm),
        cmocka_unit_test(decomposes_within_a_null_space),
        cmocka_unit_test(tied_eigenvalues_get_orthonormal_vectors),
        cmocka_unit_test(entries_may_be_huge_or_tiny),
        cmocka_unit_test(sources_are_symmetrised_and_fail_on_all_ranks),
        cmocka_unit_test(nan_fails_on_all_ranks),
        cmocka_unit_test(memory_is_known_in_advance),
        cmocka_unit_test(a_workspace_beyond_32_bits_is_refused_with_a_team_that_will_do),
    };
    backend = team.size == 1 ? &symmetric_lapack : &symmetric_scalapack;
    return team_test_end(cmocka_run_group_tests(tests, NULL, NULL));
}
