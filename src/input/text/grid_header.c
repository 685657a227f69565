/* Where the titles of a grid end, and which row is its header. */
#include <string.h>

#include "base/order.h"
#include "input/text/grid.h"

enum {
    MOST_HEADER_ROWS = 10, /* of groups, names and units; anything higher up is a title */
    SHORTEST_SERIES = 3,   /* any two numbers are evenly spaced */
    SURE_BORDER = 4,       /* fewer rising numbers beside a numeric corner may be weights */
    SURE_SERIES = 5,       /* so many evenly spaced numbers are names without other evidence */
    YEAR_DIGITS = 4,
};

/* Has mostly numbers where the later rows have them. */
static bool looks_like_data(const Sheet *sheet, Row row, const bool *numeric) {
    long long size;
    if (row.count <= 2 && sheet->width > 3 && parse_count(row.cells[0], &size) &&
        (size == sheet->width || size == sheet->width - 1))
        return false; /* the size of the matrix below */
    CellCounts counts = {0};
    for (int k = 0; k < row.filled && k < PROBED_COLUMNS; k++)
        if (numeric[k])
            count_cell(&counts, is_failed_number(row.cells[k]) ? "NA" : row.cells[k]);
    const int values = counts.numbers + counts.missing;
    /* Half are numbers in a title such as "Table 1", too. */
    return values > 0 && values >= counts.texts + (row.count != sheet->width);
}

static int first_data_row(const Sheet *sheet) {
    const Rows later = sample_from(sheet, sheet->sample_count / 2);
    bool numeric[PROBED_COLUMNS];
    for (int k = 0; k < PROBED_COLUMNS; k++) {
        const CellCounts counts = column_counts(later, k);
        numeric[k] = counts.texts <= counts.numbers + counts.missing;
    }
    for (int k = 0; k < sheet->sample_count; k++)
        if (looks_like_data(sheet, sheet->sample[k], numeric))
            return k;
    return sheet->sample_count > 1 ? 1 : 0; /* for the reader to refuse, naming a cell */
}

static Raggedness raggedness(Rows rows) {
    int step = 0;
    const int second = rows.count > 3 ? 2 : 1; /* the first row may yet prove to be a header */
    for (int k = second; k < rows.count; k++) {
        if (k > second && rows.items[k].count - rows.items[k - 1].count != step)
            return RAGGED_NOT;
        step = rows.items[k].count - rows.items[k - 1].count;
    }
    return step == 1 ? RAGGED_LOWER : step == -1 ? RAGGED_UPPER : RAGGED_NOT;
}

/* A row one cell short is R's header only if the first column can be row names. */
static bool fits_as_header(const Grid *grid, Row row, Rows below) {
    const int width = grid->sheet->width, cells = row_nonempty_cells(row);
    if (grid->ragged)
        return cells >= below.count && cells > 1 && row_contains(row, below.items[0].cells[0]);
    if (row.count == width - 1 && row.filled >= below.items[0].filled - 1 &&
        row.filled < below.items[0].filled)
        return column_is_distinct(below, 0) &&
               (row.quoted || !column_is_numeric(below, 0) || column_is_numbering(below, 0) ||
                row_contains(row, below.items[0].cells[0]));
    int filled_below = 0;
    for (int k = 0; k < below.count; k++)
        filled_below = larger(filled_below, row_nonempty_cells(below.items[k]));
    const bool lone_title = cells == 1 && filled_below > 1 && row.cells[0][0];
    return row.count >= width - 1 && row.filled <= width && cells >= filled_below - 1 &&
           !lone_title;
}

/* Of a header, a row of groups and a row of units, the header has the most different cells. */
static int variety(Row row, int first) {
    int different = 0;
    for (int k = first; k < row.filled && k < PROBED_COLUMNS; k++)
        different += *row.cells[k] &&
                     !row_contains((Row){row.cells + first, .filled = k - first}, row.cells[k]);
    return different;
}

/* Whether a row just above the data belongs to them: one with a name and no values, such as the top
 * of a triangle, or one whose numbers are mostly spoilt. A row of units does not, nor the row in
 * which pandas names its index. */
static bool joins_the_data(const Grid *grid, Row row, Rows below) {
    const Row next = below.items[0];
    if (grid->header.count == 0)
        return row.filled == 1 && below.count > 1 && is_text(next.cells[0]) && next.filled == 2 &&
               below.items[1].filled == 3;
    return row.line > grid->header.line &&
           (block_counts((Rows){&row, 1}, 0).numbers ||
            (row.filled == 1 && (row_contains(grid->header, row.cells[0]) ||
                                 !row_contains(grid->header, next.cells[0]))));
}

void grid_find_top(Grid *grid) {
    const Sheet *sheet = grid->sheet;
    grid->first_row = sheet->options.header == ANSWER_NO ? 0 : first_data_row(sheet);
    grid->ragged = raggedness(sample_from(sheet, grid->first_row));
    for (int k = larger(grid->first_row - MOST_HEADER_ROWS, 0); k < grid->first_row; k++) {
        const Row row = sheet->sample[k];
        const bool apart = grid->header.count && row.line > sheet->sample[k - 1].line + 1;
        if (fits_as_header(grid, row, sample_from(sheet, grid->first_row)) &&
            variety(row, 0) + apart > variety(grid->header, 0))
            grid->header = row;
    }
    while (grid->first_row > 0 && joins_the_data(grid, sheet->sample[grid->first_row - 1],
                                                 sample_from(sheet, grid->first_row)))
        grid->first_row--;
}

static CellCounts row_counts(Row row, int first) {
    return block_counts((Rows){&row, 1}, first);
}

static bool could_be_names(Row row, int first) {
    const CellCounts counts = row_counts(row, first);
    return counts.count > 0 && variety(row, first) == counts.count && !counts.blanks &&
           !counts.missing &&
           (counts.texts || !(counts.fractions || counts.negative) || !counts.stalls);
}

/* A series that is of another kind than the cells below it: they are all 0 or 1, or all written as
 * 2.0 is, while it has pandas' 0, 1, 2 or stands over row names. */
static bool stands_out(Row top, Rows below, int first) {
    const CellCounts names = row_counts(top, first), values = block_counts(below, first);
    return names.count > 1 && is_series(names) && !names.pointed && below.count > 1 &&
           ((values.binary == values.numbers && names.binary < names.count) ||
            (values.pointed == values.numbers && names.binary == 2));
}

/* In a square grid the names along the top are also those down the side. */
static bool heads_square(const Grid *grid, Row top, Rows below, int first) {
    const char *corner = row_cell(top, first);
    const CellCounts names = row_counts(top, first + 1);
    const bool same_names = row_contains((Row){top.cells + first + 1, .filled = names.count},
                                         row_cell(below.items[0], first));
    if (!column_is_numeric(below, first))
        return grid->rows >= grid->columns;
    if (is_number(corner)) /* 0, as in a matrix bordered by its own row and column numbers */
        return same_names && names.count >= SURE_BORDER && stands_out(top, below, first + 1);
    return *corner ? is_text(corner) && same_names
                   : names.count != 2 || *row_cell(below.items[0], first + 1);
}

/* An empty corner may also be a missing cell, so the numbers must be as regular as names are. */
static bool heads_table(Row top, Rows below, int first) {
    const char *corner = row_cell(top, first);
    const CellCounts names = row_counts(top, first + 1), side = column_counts(below, first);
    const bool regular = names.count >= SHORTEST_SERIES && !names.stalls && !names.uneven;
    if (!column_is_numeric(below, first))
        return is_index_heading(corner) || stands_out(top, below, first + 1) ||
               (regular && strlen(top.cells[first + 1]) == YEAR_DIGITS && !names.fractions);
    return is_index_heading(corner) && !side.pointed && side.first >= 0 &&
           (*corner || names.texts || stands_out(top, below, first + 1) ||
            (regular && names.count >= SURE_SERIES) ||
            (column_is_numbering(below, first) && (regular || (!names.stalls && names.binary))));
}

bool grid_starts_with_numbered_header(const Grid *grid, GridShape shape) {
    const Rows rows = sample_from(grid->sheet, grid->first_row),
               below = {rows.items + 1, rows.count - 1};
    const Row top = rows.items[0];
    const int first = grid->source[0];
    if (rows.count < 2 || grid->ragged)
        return rows.count > 1 && below.items[0].count - top.count != (int)grid->ragged;
    if (top.count == grid->sheet->width - 1)
        return could_be_names(top, first) && fits_as_header(grid, top, below);
    const bool bordered =
        below.count > 1 && could_be_names(top, first + 1) && column_is_distinct(below, first);
    if (shape == GRID_SQUARE)
        return (bordered && heads_square(grid, top, below, first)) ||
               (could_be_names(top, first) && grid->rows == grid->columns + 1 && grid->columns > 2);
    return (bordered && heads_table(top, below, first)) || stands_out(top, below, first);
}
