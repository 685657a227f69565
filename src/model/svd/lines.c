/* Redraws the scores of rows whose missing cells matter, with those cells integrated out. Imputing
 * them would move the scores by only sigma a step, however little the other cells say. The same
 * holds for columns, with U and V swapped.
 *
 * Write U D V' = A V', where A = U D is any n x R matrix once V may absorb a rotation. The Jacobian
 * of the singular value decomposition gives A the prior density
 *
 *     etr(-A'A / (2 tau^2)) det(A'A)^(-(n - R) / 2) / prod_{r < s} |d_r^2 - d_s^2|.
 *
 * For one row a, with G = A'A - a a', the determinant is a multiple of 1 + a'G^-1 a, and its power
 * is the mean of exp(-w a'G^-1 a) over w ~ gamma((n - R) / 2). Given w, all but the last product is
 * normal in a, so that is the proposal, and the product alone decides whether to accept it. */
#include <math.h>

#include "base/matrix.h"
#include "base/status.h"
#include "model/svd/svd.h"
#include "random/variates.h"

/* Imputation mixes well enough in a row whose missing cells hold less of V's squares than this. */
static const double WORTHWHILE_SHARE = 0.25;

struct SvdLines {
    bool *has_gaps[2];    /* per line */
    stf_matrix gram;      /* A'A */
    stf_matrix others;    /* G */
    stf_matrix inverse;   /* G^-1 */
    stf_matrix precision; /* of the proposal, and then its Cholesky factor */
    stf_matrix square;    /* scratch */
    stf_matrix row, loading, values;
};

SvdLines *svd_lines_create(const SvdSampler *svd, Arena *arena) {
    const stf_matrix y = svd->observed;
    const int rank = svd->rank;
    SvdLines *lines = NEW(arena, SvdLines, 1);
    bool *rows = NEW(arena, bool, y.rows), *columns = NEW(arena, bool, y.cols);
    if (!lines || !rows || !columns)
        return NULL;
    for (int j = 0; j < y.cols; j++)
        for (int i = 0; i < y.rows; i++)
            if (isnan(AT(y, i, j)))
                rows[i] = columns[j] = true;
    *lines = (SvdLines){.has_gaps = {rows, columns},
                        .gram = arena_matrix(arena, rank, rank),
                        .others = arena_matrix(arena, rank, rank),
                        .inverse = arena_matrix(arena, rank, rank),
                        .precision = arena_matrix(arena, rank, rank),
                        .square = arena_matrix(arena, rank, rank),
                        .row = arena_matrix(arena, rank, 1),
                        .loading = arena_matrix(arena, rank, 1),
                        .values = arena_matrix(arena, rank, 1)};
    return lines;
}

static double cell(const SvdSampler *svd, Side side, int line, int across) {
    return side == ROWS ? AT(svd->observed, line, across) : AT(svd->observed, across, line);
}

/* sum += factor x x'. */
static void add_square(double factor, const double *x, stf_matrix sum) {
    for (int r = 0; r < sum.cols; r++)
        vector_add(factor * x[r], x, matrix_column(sum, r), sum.rows);
}

/* Depends only on the span of V, which the move keeps, so choosing rows by it leaves it exact. */
static double missing_share(const SvdSampler *svd, stf_matrix v, Side side, int line) {
    double share = 0;
    for (int j = 0; j < v.rows; j++)
        if (isnan(cell(svd, side, line, j)))
            for (int r = 0; r < v.cols; r++)
                share += AT(v, j, r) * AT(v, j, r);
    return share;
}

/* log prod |d_r^2 - d_s^2|, from A'A; NaN rejects the proposal. */
static double log_gaps(const SvdSampler *svd, stf_matrix gram) {
    double *squares = svd->lines->values.data, sum = 0;
    if (matrix_eigen(gram, squares, svd->lines->square, &svd->work, NULL) != STF_OK)
        return NAN;
    for (int s = 1; s < svd->rank; s++)
        for (int r = 0; r < s; r++)
            sum += log(squares[s] - squares[r]);
    return sum;
}

/* Draws w given the current row, and sets the precision to that of the prior given w. */
static bool set_prior_precision(const SvdLines *lines, int n, double tau2, stf_rng *rng) {
    const int rank = lines->gram.rows;
    matrix_copy(lines->others, lines->square);
    if (!matrix_cholesky(lines->square))
        return false;
    matrix_identity(lines->inverse);
    double distance = 0; /* a'G^-1 a */
    for (int r = 0; r < rank; r++) {
        double *column = matrix_column(lines->inverse, r);
        triangular_solve(lines->square, AS_IS, column);
        triangular_solve(lines->square, TRANSPOSED, column);
        distance += lines->row.data[r] * vector_dot(column, lines->row.data, rank);
    }
    const double w = random_gamma(rng, (n - rank) / 2.0) / (1 + distance);
    for (int s = 0; s < rank; s++)
        for (int r = 0; r < rank; r++)
            AT(lines->precision, r, s) = 2 * w * AT(lines->inverse, r, s) + (r == s) / tau2;
    return true;
}

/* Replaces lines->row by a draw from the regression of the observed cells on V. */
static bool propose_row(const SvdSampler *svd, const SvdChain *chain, Side side, int line,
                        stf_rng *rng) {
    const SvdLines *lines = svd->lines;
    const stf_matrix v = chain->frame[other_side(side)];
    double *row = lines->row.data;
    matrix_zero(lines->row);
    for (int j = 0; j < v.rows; j++) {
        const double y = cell(svd, side, line, j);
        if (isnan(y))
            continue;
        matrix_copy_row(v, j, lines->loading.data);
        add_square(1 / chain->sigma2, lines->loading.data, lines->precision);
        vector_add(y / chain->sigma2, lines->loading.data, row, svd->rank);
    }
    if (!matrix_cholesky(lines->precision))
        return false;
    triangular_solve(lines->precision, AS_IS, row);
    for (int r = 0; r < svd->rank; r++)
        row[r] += stf_rng_normal(rng);
    triangular_solve(lines->precision, TRANSPOSED, row);
    return true;
}

static void update_line(const SvdSampler *svd, const SvdChain *chain, Side side, int line,
                        stf_rng *rng) {
    const SvdLines *lines = svd->lines;
    const stf_matrix scores = svd->scaled[side], proposed_gram = lines->others;
    matrix_copy_row(scores, line, lines->row.data);
    matrix_copy(lines->gram, lines->others);
    add_square(-1, lines->row.data, lines->others);
    if (!set_prior_precision(lines, scores.rows, chain->tau2, rng) ||
        !propose_row(svd, chain, side, line, rng))
        return;
    add_square(1, lines->row.data, proposed_gram);
    if (log_gaps(svd, proposed_gram) - log_gaps(svd, lines->gram) < random_exponential(rng)) {
        matrix_copy(proposed_gram, lines->gram);
        matrix_transpose(lines->row, matrix_block(scores, line, 0, 1, svd->rank));
    }
}

/* Back from A V' to U D V'. The other moves visit the factors in a fixed order, and are exact only
 * if a factor's place says nothing of its size, so the sorted factors must be shuffled. The sign
 * that u_r and v_r share can stay as it falls: no move depends on it. */
static stf_status split_scores(const SvdSampler *svd, SvdChain *chain, Side side, stf_rng *rng,
                               stf_error *error) {
    const SvdLines *lines = svd->lines;
    const stf_matrix u = chain->frame[side], v = chain->frame[other_side(side)];
    const stf_matrix left = svd->scaled[side], right = svd->scaled[other_side(side)];
    TRY(matrix_svd(left, left, lines->values.data, lines->square, &svd->work, error));
    matrix_multiply(v, AS_IS, lines->square, AS_IS, right);
    random_permutation(rng, svd->order, svd->rank);
    for (int r = 0; r < svd->rank; r++) {
        const int from = svd->order[r];
        const double sign = random_index(rng, 2) ? 1 : -1;
        matrix_copy(matrix_block(left, 0, from, u.rows, 1), matrix_block(u, 0, r, u.rows, 1));
        matrix_copy(matrix_block(right, 0, from, v.rows, 1), matrix_block(v, 0, r, v.rows, 1));
        vector_scale(sign, matrix_column(u, r), u.rows);
        chain->d[r] = sign * lines->values.data[from];
    }
    return STF_OK;
}

stf_status svd_update_lines(const SvdSampler *svd, SvdChain *chain, Side side, stf_rng *rng,
                            stf_error *error) {
    const stf_matrix scores = svd->scaled[side], v = chain->frame[other_side(side)];
    if (scores.rows == svd->rank)
        return STF_OK; /* G would be singular */
    bool begun = false;
    for (int line = 0; line < scores.rows; line++) {
        if (!svd->lines->has_gaps[side][line] ||
            missing_share(svd, v, side, line) < WORTHWHILE_SHARE)
            continue;
        if (!begun) {
            matrix_scale_columns(chain->frame[side], chain->d, scores);
            matrix_multiply(scores, TRANSPOSED, scores, AS_IS, svd->lines->gram);
            begun = true;
        }
        update_line(svd, chain, side, line, rng);
    }
    return begun ? split_scores(svd, chain, side, rng, error) : STF_OK;
}
