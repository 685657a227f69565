/* Telling an adjacency matrix, an edge list and a SIF file apart by their first rows. */
#include <string.h>

#include "io/network/edge_list.h"
#include "io/network/formats.h"
#include "io/text/grid.h"
#include "io/text/words.h"

static int nonempty_columns(Rows rows, int width) {
    int count = 0;
    for (int k = 0; k < width; k++)
        count += column_counts(rows, k).blanks < rows.count;
    return count;
}

/* Numbers that could not be the names of nodes in an edge list of this many rows. */
static bool holds_values(Rows rows, int column) {
    const CellCounts counts = column_counts(rows, column);
    bool binary = true, fractions = false;
    for (int k = 0; k < rows.count; k++) {
        double value;
        if (parse_cell(row_cell(rows.items[k], column), DECIMAL_AUTO, &value) != CELL_NUMBER)
            continue;
        binary &= value == 0 || value == 1;
        fractions |= value < 0 || (value < 1e15 && value != (double)(long long)value);
    }
    return counts.texts == 0 && (binary || fractions || counts.numbers < rows.count);
}

static bool header_names_rows(Row header, Rows rows, int column) {
    int named = 0;
    const int probed = rows.count < 20 ? rows.count : 20;
    for (int k = 0; k < probed; k++)
        named += row_contains(header, row_cell(rows.items[k], column));
    return probed > 1 && named == probed && column_is_distinct(rows, column);
}

/* The square of numbers that ends at the bottom right is symmetric, or has an empty diagonal. */
static bool looks_like_adjacency(Rows rows, int first_column) {
    bool symmetric = true, empty_diagonal = true;
    for (int i = 0; i < rows.count; i++) {
        double value;
        parse_cell(row_cell(rows.items[i], first_column + i), DECIMAL_AUTO, &value);
        empty_diagonal &= !(value > 0);
        for (int j = 0; j < rows.count; j++) {
            const char *cell = row_cell(rows.items[i], first_column + j);
            if (i != j && is_text(cell))
                return false;
            symmetric &= strcmp(cell, row_cell(rows.items[j], first_column + i)) == 0;
        }
    }
    return symmetric || empty_diagonal;
}

/* With few columns, only a file with as few rows can be a matrix. */
static bool is_small_matrix(const Sheet *sheet, Rows rows) {
    const int width =
        sheet->width - (sheet->sample[sheet->sample_count - 1].filled < sheet->width &&
                        column_counts(rows, sheet->width - 1).blanks == rows.count);
    for (int side = width; side >= width - 1 && side >= 2; side--) {
        const bool header = rows.count == side + 1 && side > 2;
        if (rows.count != side && !header)
            continue;
        const Rows square = {rows.items + header, side};
        const bool names_fit = side == width ? !header
                               : header      ? header_names_rows(rows.items[0], square, 0)
                                             : column_is_distinct(square, 0) && side > 2;
        if (names_fit && looks_like_adjacency(square, width - side))
            return true;
    }
    return false;
}

static bool is_matrix(const Sheet *sheet) {
    enum { WIDEST_UNNAMED_EDGE_LIST = 4, PROBED = 12 };
    Grid top = {.sheet = (Sheet *)sheet};
    grid_find_top(&top);
    const Rows rows = sample_from(sheet, top.first_row);
    if (top.header.count && names_link_ends(top.header) && !header_names_rows(top.header, rows, 0))
        return false;
    const int width = top.ragged ? rows.items[rows.count - 1].count : sheet->width;
    const int probed = width < PROBED ? width : PROBED;
    int text_columns = 0, value_columns = 0;
    for (int k = 1; k < probed; k++) {
        const CellCounts counts = column_counts(rows, k);
        text_columns += counts.texts > counts.numbers + counts.missing && counts.texts > 1;
        value_columns += k < 3 && holds_values(rows, k);
    }
    if (top.ragged && rows.count > 2)
        return text_columns == 0;
    if (text_columns <= 1 && (header_names_rows(top.header, rows, 0) ||
                              header_names_rows(top.header, rows, top.header.count - 1)))
        return top.header.count > 2 || !*top.header.cells[0] || rows.items[0].count > 2;
    if (text_columns > 0)
        return false;
    if (sheet->sample_is_all && width <= PROBED && is_small_matrix(sheet, rows))
        return true;
    /* No edge list has values, rather than names, in its second and third columns. */
    if (value_columns == 2 && rows.count > 2)
        return true;
    return nonempty_columns(rows, probed) > WIDEST_UNNAMED_EDGE_LIST || width > PROBED;
}

/* A few words in the middle column, such as "pp", that are no nodes. */
static bool is_sif(const Sheet *sheet) {
    const Rows rows = sample_from(sheet, 0);
    if (rows.count == 0 || sheet->width < 3 || !strchr(" \t", sheet->separator) ||
        names_link_ends(rows.items[0]))
        return false;
    const CellCounts middle = column_counts(rows, 1);
    if (middle.numbers > 0 || column_overlap(rows, 1, 0) > 0 || column_overlap(rows, 1, 2) > 0)
        return false;
    const bool standard_words = word_index(row_cell(rows.items[0], 1), "pp pd") >= 0;
    return standard_words ||
           (column_overlap(rows, 2, 0) > 0 &&
            column_contains(sample_from(sheet, 1), 1, row_cell(rows.items[0], 1)));
}

NetworkFormat sheet_format(const Sheet *sheet) {
    if (sheet->sample_count == 0 || konect_kind(sheet))
        return FORMAT_EDGES;
    return is_matrix(sheet) ? FORMAT_MATRIX : is_sif(sheet) ? FORMAT_SIF : FORMAT_EDGES;
}
