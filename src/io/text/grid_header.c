/* Where the titles of a grid end, and which row is its header. */
#include <math.h>
#include <string.h>

#include "io/text/grid.h"
#include "io/text/words.h"

enum { PROBED_COLUMNS = 64 };

/* Has mostly numbers where the later rows have them. */
static bool looks_like_data(const Sheet *sheet, Row row, const bool *numeric) {
    CellCounts counts = {0};
    for (int k = 0; k < row.filled && k < PROBED_COLUMNS; k++)
        if (numeric[k])
            count_cell(&counts, row.cells[k]);
    const int values = counts.numbers + counts.missing;
    if (counts.texts > 0 && (row.count != sheet->width || values == 1) && row.count < 3 + values)
        return false; /* such as "Table 1", or a heading beside one that is a number */
    return values > 0 && values >= counts.texts;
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
    if (rows.count < 2)
        return RAGGED_NOT;
    const int from = rows.count > 3; /* the first row may yet prove to be a header */
    const int step = rows.items[from + 1].count - rows.items[from].count;
    for (int k = from + 1; k < rows.count; k++)
        if (rows.items[k].count - rows.items[k - 1].count != step)
            return RAGGED_NOT;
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
        if (row_nonempty_cells(below.items[k]) > filled_below)
            filled_below = row_nonempty_cells(below.items[k]);
    const bool lone_title = cells == 1 && filled_below > 1 && row.cells[0][0];
    return row.count >= width - 1 && row.filled <= width && cells >= filled_below - 1 &&
           !lone_title;
}

/* Of a header, a row of groups and a row of units, the header has the most different cells. */
static int variety(Row row) {
    int different = 0;
    for (int k = 0; k < row.filled && k < PROBED_COLUMNS; k++)
        different += *row.cells[k] && !row_contains((Row){row.cells, .filled = k}, row.cells[k]);
    return different;
}

static void choose_header(Grid *grid) {
    const Sheet *sheet = grid->sheet;
    const Rows below = sample_from(sheet, grid->first_row);
    for (int k = 0; k < grid->first_row; k++) {
        const Row row = sheet->sample[k];
        const bool apart = grid->header.count && row.line > sheet->sample[k - 1].line + 1;
        if (fits_as_header(grid, row, below) && variety(row) + apart > variety(grid->header))
            grid->header = row;
    }
}

/* A row with a name and no values, such as the top of a triangle. pandas puts the name of its
 * index in the same place. */
static bool is_row_without_values(const Grid *grid, Row row, Row next) {
    if (row.line == grid->header.line || row.line < grid->header.line || row.filled != 1)
        return false;
    if (grid->header.count == 0)
        return is_text(next.cells[0]) && next.filled == 2 && row.count <= next.count &&
               sample_from(grid->sheet, grid->first_row + 1).count > 0 &&
               grid->sheet->sample[grid->first_row + 1].filled == 3;
    return row_contains(grid->header, row.cells[0]) || !row_contains(grid->header, next.cells[0]);
}

void grid_find_top(Grid *grid) {
    const Sheet *sheet = grid->sheet;
    grid->first_row = sheet->options.header == ANSWER_NO ? 0 : first_data_row(sheet);
    grid->ragged = raggedness(sample_from(sheet, grid->first_row));
    choose_header(grid);
    while (grid->first_row > 0 && is_row_without_values(grid, sheet->sample[grid->first_row - 1],
                                                        sheet->sample[grid->first_row]))
        grid->first_row--;
}

/* What the cells of a row, from some column on, have in common. */
typedef struct {
    int count;
    bool whole, distinct, rising, evenly_spaced, has_text, has_gap;
} Series;

static Series describe(Row row, int first) {
    Series series = {row.filled - first, true, true, true, true, false, false};
    double previous = NAN, step = NAN;
    for (int k = first; k < row.filled && k < PROBED_COLUMNS; k++) {
        double value;
        const CellKind kind = parse_cell(row.cells[k], DECIMAL_POINT, &value);
        series.has_text |= kind == CELL_TEXT && !is_number(row.cells[k]);
        series.has_gap |= kind == CELL_BLANK || kind == CELL_MISSING;
        series.whole &= value >= 0 && value == floor(value);
        series.distinct &=
            !row_contains((Row){row.cells + first, .filled = k - first}, row.cells[k]);
        series.rising &= k == first || value > previous;
        series.evenly_spaced &= k <= first + 1 || fabs(value - previous - step) < 1e-6 * step;
        step = value - previous;
        previous = value;
    }
    return series;
}

static bool could_be_names(Series series) {
    return series.count > 0 && series.distinct && !series.has_gap &&
           (series.has_text || series.whole || series.rising);
}

static bool has_only_fractions(Rows rows) {
    for (int k = 0; k < rows.count; k++)
        for (int j = 0; j < rows.items[k].filled; j++)
            if (is_number(rows.items[k].cells[j]) && !strpbrk(rows.items[k].cells[j], ".,e"))
                return false;
    return rows.count > 1;
}

static bool is_binary(Row row, int first) {
    for (int k = first; k < row.filled; k++)
        if (is_number(row.cells[k]) && word_index(row.cells[k], "0 1") < 0)
            return false;
    return true;
}

/* The corner is empty or a word, and names run along the top and down the side. */
static bool has_corner(const Grid *grid, GridShape shape, Row top, Rows below) {
    const int first = grid->source[0];
    const char *corner = row_cell(top, first);
    const Series names = describe(top, first + 1);
    if (!could_be_names(names) || !column_is_distinct(below, first))
        return false;
    const bool same_names = row_contains((Row){top.cells + first + 1, .filled = names.count},
                                         row_cell(below.items[0], first));
    if (is_number(corner)) /* 0, as in a matrix bordered by its own row and column numbers */
        return shape == GRID_SQUARE && same_names && names.count > 3 && names.rising &&
               is_binary(below.items[0], first + 1) && is_binary(below.items[1], first + 1);
    if (shape == GRID_SQUARE && column_is_numeric(below, first)) {
        const bool empty_diagonal = names.count == 2 && !*row_cell(below.items[0], first + 1);
        return (same_names || !*corner) && (!*corner || is_text(corner)) && !empty_diagonal;
    }
    if (shape == GRID_SQUARE)
        return grid->rows >= grid->columns;
    if (!column_is_numeric(below, first))
        return is_index_heading(corner) ||
               (names.count > 2 && names.whole && names.rising && names.evenly_spaced &&
                !is_binary(top, first + 1) && strlen(top.cells[first + 1]) == 4); /* years */
    long long number;
    return is_index_heading(corner) && parse_count(row_cell(below.items[0], first), &number) &&
           (names.rising || names.has_text || same_names);
}

bool grid_starts_with_numbered_header(const Grid *grid, GridShape shape) {
    const Rows rows = sample_from(grid->sheet, grid->first_row);
    if (rows.count < 2)
        return false;
    const Row top = rows.items[0];
    const Rows below = {rows.items + 1, rows.count - 1};
    const Series whole_row = describe(top, grid->source[0]);
    if (grid->ragged)
        return below.items[0].count - top.count != (int)grid->ragged;
    if (top.count == grid->sheet->width - 1)
        return could_be_names(whole_row) && fits_as_header(grid, top, below);
    if (below.count > 1 && has_corner(grid, shape, top, below))
        return true;
    if (shape == GRID_SQUARE)
        return could_be_names(whole_row) && grid->rows == grid->columns + 1 && grid->columns > 2;
    /* pandas names columns 0, 1, 2, ... and writes 1.0 for a 1 among fractions. */
    return whole_row.count > 1 && strcmp(top.cells[0], "0") == 0 &&
           strcmp(top.cells[1], "1") == 0 && whole_row.evenly_spaced && has_only_fractions(below);
}
