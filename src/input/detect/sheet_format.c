#include "input/detect/sheet_format.h"

#include <stdlib.h>
#include <string.h>

#include "base/order.h"
#include "input/detect/dialects.h"
#include "input/detect/headings.h"
#include "input/detect/nominations.h"
#include "input/text/grid.h"

enum {
    PROBED_NAMES = 12,            /* so many rows that the header names are no chance */
    WIDEST_UNNAMED_EDGE_LIST = 4, /* two nodes, a weight and a time */
    MOST_LEVELS = 2, /* a column with no more values is of a matrix, and not of partners */
};

/* The rows of a sheet below its titles, as a grid would have them. */
typedef struct {
    Row header;
    Rows rows;
    int first, width; /* of the columns that are not empty */
    int text_columns; /* among those probed, after the first */
    bool ragged;
} Block;

static Block find_block(Sheet *sheet) {
    Grid top = {.sheet = sheet};
    grid_find_top(&top);
    Block block = {top.header, sample_from(sheet, top.first_row), .ragged = top.ragged};
    while (column_variety(block.rows, block.first) == 0)
        block.first++;
    for (int k = 0; k < block.rows.count; k++)
        block.width = larger(block.width, block.rows.items[k].filled - block.first);
    for (int k = 1; k < smaller(block.width, PROBED_NAMES); k++)
        block.text_columns += column_is_text(block.rows, block.first + k);
    return block;
}

/* Numbers that are not the names of nodes: only 0 and 1, fractions, or with gaps in
 * a quarter of the rows, which is more than rows of totals or units would leave. */
static bool holds_values(Rows rows, int column) {
    const CellCounts counts = column_counts(rows, column);
    return counts.texts == 0 && (counts.binary == counts.numbers || counts.fractions ||
                                 counts.negative || 4 * counts.numbers <= 3 * rows.count);
}

static bool header_names_rows(Row header, Rows rows, int column) {
    int named = 0;
    const int probed = smaller(rows.count, PROBED_NAMES);
    for (int k = 0; k < probed; k++)
        named += row_contains(header, row_cell(rows.items[k], column));
    return probed > 1 && named == probed && column_is_distinct(rows, column);
}

/* A few links can fill a square too, and even a symmetric one, as "1 2" over "2 3" does. */
static bool is_adjacency(Rows rows, int first_column) {
    bool symmetric = true, empty_diagonal = true, steady_diagonal = true;
    for (int i = 0; i < rows.count; i++) {
        const char *diagonal = row_cell(rows.items[i], first_column + i);
        double value;
        parse_cell(diagonal, DECIMAL_AUTO, &value);
        empty_diagonal &= !(value > 0);
        steady_diagonal &= strcmp(diagonal, row_cell(rows.items[0], first_column)) == 0;
        for (int j = 0; j < rows.count; j++) {
            const char *cell = row_cell(rows.items[i], first_column + j);
            if (i != j && is_text(cell))
                return false;
            symmetric &= strcmp(cell, row_cell(rows.items[j], first_column + i)) == 0;
        }
    }
    if (rows.count == 2)
        return symmetric && steady_diagonal && (empty_diagonal || holds_values(rows, first_column));
    if (rows.count == 3)
        return empty_diagonal || (symmetric && steady_diagonal);
    return empty_diagonal || symmetric || steady_diagonal;
}

/* Tries a square with and without a row and a column of names that are numbers. */
static bool is_small_matrix(Block block) {
    for (int labels = 0; labels <= 1; labels++) {
        const int side = block.width - labels, header = block.rows.count - side;
        if (side < 2 || header < 0 || header > 1 || (side == 2 && labels != header))
            continue;
        const Rows square = {block.rows.items + header, side};
        const bool names_fit =
            !labels || (header ? header_names_rows(block.rows.items[0], square, block.first)
                               : column_is_distinct(square, block.first));
        if (names_fit && is_adjacency(square, block.first + labels))
            return true;
    }
    return false;
}

/* Its header or its length shows that it is a list, whatever its cells are. */
static bool is_list(Block block, bool two_mode) {
    const Rows rows = block.rows;
    const char *first = row_cell(block.header, block.first),
               *second = row_cell(block.header, block.first + 1);
    const Nominations family =
        find_nominations(block.header, rows); /* id1, id2, id3 over a matrix */
    int ends[2];
    return (names_link_ends(block.header, ends) &&
            (family.count < 3 || ends[0] != family.columns[0])) ||
           (both_head_nodes(first, second) && rows.count != block.width) ||
           (are_twins(first, second) && rows.count > block.width + 2 &&
            !(two_mode && holds_values(rows, block.first))) ||
           (two_mode && column_is_text(rows, block.first) &&
            !column_is_distinct(rows, block.first));
}

static bool is_matrix(Sheet *sheet, bool two_mode) {
    const Block block = find_block(sheet);
    const Rows rows = block.rows, later = {rows.items + 1, rows.count - 1};
    const int first = block.first, width = block.width, numeric = width - block.text_columns;
    const bool named_rows = header_names_rows(block.header, rows, first) ||
                            header_names_rows(block.header, rows, first + width - 1) ||
                            (column_is_numbering(rows, first) && width > rows.count + 1 &&
                             header_names_rows(block.header, rows, first + 1));
    if (named_rows && numeric > 2 && (block.text_columns <= 1 || numeric > rows.count))
        return true;
    const bool labelled = column_is_text(rows, first);
    const bool values = width > 2 && rows.count > 2 - two_mode && holds_values(later, first + 1) &&
                        holds_values(later, first + 2);
    if (is_list(block, two_mode))
        return false;
    if (block.text_columns > 0)
        return two_mode && values && width > 3;
    /* What has only values may be no good as a matrix, but must not pass for an edge list. */
    return (block.ragged && rows.count > 2) || named_rows || width > WIDEST_UNNAMED_EDGE_LIST ||
           (labelled && width > 3 - two_mode && rows.count > 2 - two_mode) ||
           (sheet->sample_is_all && is_small_matrix(block)) ||
           (values && (labelled || holds_values(later, first) ||
                       (width > 3 && (two_mode || !block.header.count))));
}

/* A few words in the middle column, such as "pp", that are no nodes. */
static bool is_sif(const Sheet *sheet) {
    const Rows rows = sample_from(sheet, 0);
    if (sheet->width < 3 || !strchr(" \t", sheet->separator) ||
        names_link_ends(rows.items[0], NULL) || column_counts(rows, 1).numbers > 0)
        return false;
    for (int k = 0; k < 4; k++)
        if (k != 1 && column_overlap(rows, 1, k) > 0)
            return false;
    const char *word = row_cell(rows.items[0], 1);
    return word_index(word, "pp pd") >= 0 ||
           (column_overlap(rows, 2, 0) > 0 && column_contains(sample_from(sheet, 1), 1, word));
}

/* Each node has one row: "1: 2 3", or rows of many lengths whose later cells are mostly nodes too.
 * Titles and slips change the length of less than a third, and a triangle's change in steps. */
static bool is_adjacency_list(const Sheet *sheet) {
    const Rows rows = sample_from(sheet, 0);
    int colons = 0, unusual = 0, steps = 0;
    for (int k = 0; k < rows.count; k++) {
        colons += ends_with(rows.items[k].cells[0], ":");
        unusual += rows.items[k].count != sheet->width;
        steps += k > 0 && abs(rows.items[k].count - rows.items[k - 1].count) == 1 &&
                 (k < 2 || rows.items[k].count != rows.items[k - 2].count);
    }
    const bool ragged = 3 * unusual >= rows.count && steps < rows.count - 2;
    return rows.count > 1 &&
           (colons == rows.count ||
            (ragged && column_overlap(rows, 2, 0) > 0.5 && column_overlap(rows, 1, 0) > 0.5)) &&
           column_is_distinct(rows, 0) &&
           (colons || !holds_values(rows, 1) || column_variety(rows, 1) > MOST_LEVELS);
}

NetworkFormat sheet_format(Sheet *sheet, RelationShape shape) {
    const bool two_mode = shape == SHAPE_RECTANGULAR;
    if (sheet->sample_count == 0 || has_headerless_dialect(sheet))
        return FORMAT_EDGES;
    if (!two_mode && lists_nominations(sheet))
        return FORMAT_NOMINATIONS;
    if (is_adjacency_list(sheet))
        return FORMAT_ADJACENCY_LIST;
    if (is_matrix(sheet, two_mode))
        return FORMAT_MATRIX;
    const int side = sheet->sample_count;
    if (side == sheet->width && side > 2 && !sheet->comment_count &&
        block_counts(sample_from(sheet, 0), 0).numbers == side * side)
        note_doubt(sheet->notes, "edge list assumed",
                   "this is also a %d x %d matrix; set data.format to edges or matrix", side, side);
    return is_sif(sheet) ? FORMAT_SIF : FORMAT_EDGES;
}
