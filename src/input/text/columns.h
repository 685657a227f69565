/* What the columns of some rows hold. */
#ifndef STIEFEL_INPUT_TEXT_COLUMNS_H
#define STIEFEL_INPUT_TEXT_COLUMNS_H

#include "input/text/sheet.h"

enum { PROBED_COLUMNS = 64 }; /* the first of a sheet, by which its layout is judged */

/* Consecutive rows of a sheet's sample, so that quadratic work on them is cheap. */
typedef struct {
    const Row *items;
    int count;
} Rows;

static inline Rows sample_from(const Sheet *sheet, int first) {
    return (Rows){sheet->sample + first, sheet->sample_count - first};
}

/* What a run of cells holds. Starts as {0}. */
typedef struct {
    int count, numbers, texts, missing, blanks;
    int binary, negative, fractions, pointed; /* among the numbers; 2.0 is pointed but whole */
    double first, last, most, step;           /* `step` leads from the first to the second */
    int stalls, falls, uneven; /* of the steps: not upward; not level either; not as the first */
} CellCounts;

void count_cell(CellCounts *counts, const char *cell);

CellCounts column_counts(Rows rows, int column);

/* Row by row, from a column on. */
CellCounts block_counts(Rows rows, int first_column);

/* Whole numbers that rise in even steps. */
static inline bool is_series(CellCounts counts) {
    return counts.numbers == counts.count && !counts.fractions && !counts.stalls && !counts.uneven;
}

/* 0, 1, 2, ... or 1, 2, 3, ... */
static inline bool is_numbering(CellCounts counts) {
    return is_series(counts) && counts.binary > 0 && !counts.negative && counts.step <= 1;
}

/* Has numbers, and few texts beside them. */
bool column_is_numeric(Rows rows, int column);

/* Half of its cells or more are text. */
bool column_is_text(Rows rows, int column);

/* No cell is empty or repeated. */
bool column_is_distinct(Rows rows, int column);

bool column_is_numbering(Rows rows, int column);

bool column_contains(Rows rows, int column, const char *cell);

/* How many different values it has, besides empty cells. */
int column_variety(Rows rows, int column);

/* The share of the different values of `column` that `other` has too. */
double column_overlap(Rows rows, int column, int other);

/* The smaller of the two overlaps: how much both columns draw on one set of values. */
double column_kinship(Rows rows, int column, int other);

/* Whether some row has the same in both, as a self-link would. */
bool columns_meet(Rows rows, int column, int other);

#endif
