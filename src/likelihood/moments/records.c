#include "likelihood/moments/records.h"

#include "base/matrix.h"
#include "base/order.h"

/* Inlined with constant sizes for the commonest models, whose loops over a record then vanish. */
#define SPECIALISED __attribute__((always_inline)) static inline

static int quads_for(int values) {
    return (values + 3) / 4;
}

static size_t side_nodes(const Relation *relation) {
    return (size_t)relation->rows + (relation_has_two_sides(relation) ? relation->columns : 0);
}

Records records_create(const Relation *relation, int rank, Arena *arena) {
    const int quads = quads_for(rank + 1);
    return (Records){.relation = relation,
                     .rows = NEW(arena, Quad, side_nodes(relation) * 2 * quads),
                     .weights = NEW(arena, Quad, quads),
                     .marks = NEW(arena, Quad, quads)};
}

double records_bytes(const Relation *relation, int rank) {
    return (double)side_nodes(relation) * 2 * quads_for(rank + 1) * sizeof(Quad);
}

/* Value k of every node of a side, or NULL beyond the last. */
static const double *side_values(stf_matrix side, const double *offsets, int k) {
    return k < side.cols ? matrix_column(side, k) : k == side.cols ? offsets : NULL;
}

static void load_side(stf_matrix side, const double *offsets, int quads, Quad *records) {
    for (int q = 0; q < quads; q++) {
        const double *a = side_values(side, offsets, 4 * q),
                     *b = side_values(side, offsets, 4 * q + 1),
                     *c = side_values(side, offsets, 4 * q + 2),
                     *d = side_values(side, offsets, 4 * q + 3);
        Quad *record = records + q;
        for (int i = 0; i < side.rows; i++, record += 2 * (size_t)quads) {
            record[0] =
                (Quad){(float)a[i], b ? (float)b[i] : 0, c ? (float)c[i] : 0, d ? (float)d[i] : 0};
            record[quads] = (Quad){0};
        }
    }
}

void records_load(Records *records, Predictor at) {
    const int rank = at.left.cols, quads = records->quads = quads_for(summed_columns(at));
    const bool two_sides = relation_has_two_sides(records->relation);
    records->offsets = at.row_effects;
    records->c = (float)at.cutpoints[0];
    for (int r = 0; r < 4 * quads; r++) {
        records->weights[r / 4][r % 4] = r < rank ? (float)at.weights[r] : 0;
        records->marks[r / 4][r % 4] = records->offsets && r == rank ? 1 : 0;
    }
    records->columns = records->rows + (two_sides ? (size_t)at.left.rows * 2 * quads : 0);
    load_side(at.left, at.row_effects, quads, records->rows);
    if (two_sides)
        load_side(matrix_columns(at.right, 0, rank), at.column_effects, quads, records->columns);
}

SPECIALISED Quad eta_parts(Records records, int quads, bool offsets, Pair cell) {
    const Quad *row = records.rows + (size_t)cell.a * 2 * quads;
    const Quad *column = records.columns + (size_t)cell.b * 2 * quads;
    Quad sum = {0};
    for (int q = 0; q < quads; q++) {
        const Quad product = records.weights[q] * row[q] * column[q];
        sum = q == 0 ? product : sum + product;
    }
    const int last = quads - 1;
    return offsets ? sum + records.marks[last] * (row[last] + column[last]) : sum;
}

static inline Quad add_neighbours(Quad a, Quad b) {
    return (Quad){a[0], a[2], b[0], b[2]} + (Quad){a[1], a[3], b[1], b[3]};
}

SPECIALISED void predict(Records records, int quads, bool offsets, const Pair *cells, int count,
                         float *x) {
    int k = 0;
    for (; k + 4 <= count; k += 4) {
        const Quad first = add_neighbours(eta_parts(records, quads, offsets, cells[k]),
                                          eta_parts(records, quads, offsets, cells[k + 1]));
        const Quad second = add_neighbours(eta_parts(records, quads, offsets, cells[k + 2]),
                                           eta_parts(records, quads, offsets, cells[k + 3]));
        const Quad four = add_neighbours(first, second) - records.c;
        memcpy(&x[k], &four, sizeof four);
    }
    for (; k < count; k++) {
        const Quad parts = eta_parts(records, quads, offsets, cells[k]);
        x[k] = parts[0] + parts[1] + parts[2] + parts[3] - records.c;
    }
}

void records_predict(const Records *records, const Pair *cells, int count, float *x) {
    if (records->quads == 1 && !records->offsets)
        predict(*records, 1, false, cells, count, x);
    else if (records->quads == 1)
        predict(*records, 1, true, cells, count, x);
    else
        predict(*records, records->quads, records->offsets, cells, count, x);
}

/* By a node's offset, the other node counts as 1. */
SPECIALISED void accumulate(Records records, int quads, bool offsets, const Pair *cells, int count,
                            int ahead, const float *w) {
    const Quad marks = records.marks[quads - 1], others = 1 - marks;
    for (int k = 0; k < count; k++) {
        Quad *row = records.rows + (size_t)cells[k].a * 2 * quads;
        Quad *column = records.columns + (size_t)cells[k].b * 2 * quads;
        const float weight = w[k];
        __builtin_prefetch(records.columns + (size_t)cells[k + ahead].b * 2 * quads);
        for (int q = 0; q < quads; q++) {
            const bool marked = offsets && q == quads - 1;
            const Quad own = marked ? row[q] * others + marks : row[q];
            const Quad other = marked ? column[q] * others + marks : column[q];
            row[quads + q] += weight * other;
            column[quads + q] += weight * own;
        }
    }
}

void records_accumulate(const Records *records, const Pair *cells, int count, int ahead,
                        const float *w) {
    if (records->quads == 1 && !records->offsets)
        accumulate(*records, 1, false, cells, count, ahead, w);
    else if (records->quads == 1)
        accumulate(*records, 1, true, cells, count, ahead, w);
    else
        accumulate(*records, records->quads, records->offsets, cells, count, ahead, w);
}

static void write_side(const Quad *records, int quads, stf_matrix sums) {
    for (int r = 0; r < sums.cols; r += 4) {
        const int count = smaller(4, sums.cols - r);
        double *column = matrix_column(sums, r);
        const Quad *record = records + quads + r / 4;
        for (int i = 0; i < sums.rows; i++, record += 2 * (size_t)quads) {
            const Quad four = *record;
#pragma GCC unroll 4
            for (int k = 0; k < 4; k++)
                if (k < count)
                    column[i + (size_t)k * sums.stride] = four[k];
        }
    }
}

void records_write_sums(const Records *records, Totals *totals) {
    write_side(records->rows, records->quads, totals->rows);
    if (relation_has_two_sides(records->relation))
        write_side(records->columns, records->quads, totals->columns);
}
