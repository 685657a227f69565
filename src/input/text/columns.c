#include "input/text/columns.h"

#include <math.h>
#include <string.h>

void count_cell(CellCounts *counts, const char *cell) {
    double value;
    const CellKind kind = parse_cell(cell, DECIMAL_AUTO, &value);
    if (kind == CELL_AMBIGUOUS)
        parse_cell(cell, DECIMAL_POINT, &value);
    counts->numbers += kind == CELL_NUMBER || kind == CELL_AMBIGUOUS;
    counts->texts += kind == CELL_TEXT;
    counts->missing += kind == CELL_MISSING;
    counts->blanks += kind == CELL_BLANK;
    counts->binary += value == 0 || value == 1;
    counts->negative += value < 0;
    counts->fractions += value > floor(value);
    counts->pointed += !isnan(value) && strpbrk(cell, ".,e");
    const double step = value - counts->last;
    counts->stalls += counts->count > 0 && !(step > 0);
    counts->falls += counts->count > 0 && !(step >= 0);
    counts->uneven += counts->count > 1 && !(fabs(step - counts->step) < 1e-6 * counts->step);
    counts->step = counts->count == 1 ? step : counts->step;
    counts->first = counts->count++ == 0 ? value : counts->first;
    counts->most = fmax(counts->most, counts->last = value);
}

CellCounts column_counts(Rows rows, int column) {
    CellCounts counts = {0};
    for (int k = 0; k < rows.count; k++)
        count_cell(&counts, row_cell(rows.items[k], column));
    return counts;
}

CellCounts block_counts(Rows rows, int first_column) {
    CellCounts counts = {0};
    for (int k = 0; k < rows.count; k++)
        for (int j = first_column; j < rows.items[k].filled && j < PROBED_COLUMNS; j++)
            count_cell(&counts, rows.items[k].cells[j]);
    return counts;
}

bool column_is_numeric(Rows rows, int column) {
    const CellCounts counts = column_counts(rows, column);
    return counts.numbers > 0 && counts.numbers >= counts.texts;
}

bool column_is_text(Rows rows, int column) {
    const CellCounts counts = column_counts(rows, column);
    return counts.texts > counts.numbers && 2 * counts.texts >= rows.count;
}

bool column_is_numbering(Rows rows, int column) {
    return is_numbering(column_counts(rows, column));
}

bool column_contains(Rows rows, int column, const char *cell) {
    for (int k = 0; k < rows.count; k++)
        if (strcmp(row_cell(rows.items[k], column), cell) == 0)
            return true;
    return false;
}

/* The different values of `column` that `other` has too. */
static int shared_values(Rows rows, int column, int other) {
    int shared = 0;
    for (int k = 0; k < rows.count; k++) {
        const char *cell = row_cell(rows.items[k], column);
        shared += *cell && !column_contains((Rows){rows.items, k}, column, cell) &&
                  (other == column || column_contains(rows, other, cell));
    }
    return shared;
}

bool column_is_distinct(Rows rows, int column) {
    return column_variety(rows, column) == rows.count;
}

int column_variety(Rows rows, int column) {
    return shared_values(rows, column, column);
}

double column_overlap(Rows rows, int column, int other) {
    return shared_values(rows, column, other) / fmax(column_variety(rows, column), 1);
}

double column_kinship(Rows rows, int column, int other) {
    return fmin(column_overlap(rows, column, other), column_overlap(rows, other, column));
}

bool columns_meet(Rows rows, int column, int other) {
    for (int k = 0; k < rows.count; k++)
        if (strcmp(row_cell(rows.items[k], column), row_cell(rows.items[k], other)) == 0)
            return true;
    return false;
}
