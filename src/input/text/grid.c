#include "input/text/grid.h"

#include <string.h>

#include "base/order.h"
#include "base/status.h"
#include "base/text/words.h"
#include "input/basics/limits.h"

/* Marks the columns in which `row` has something. */
static void survey_row(Grid *grid, Row row, bool *used) {
    grid->width = larger(row.count, grid->width);
    for (int k = 0; k < row.filled; k++)
        used[k] |= row.cells[k][0] != '\0';
}

/* Counts the rows, and lists the columns that are not empty from top to bottom. */
static stf_status survey_rows(Grid *grid, bool *used, long *total_line, stf_error *error) {
    Sheet *sheet = grid->sheet;
    TRY(grid_rewind(grid, error));
    for (Row row;;) {
        TRY(sheet_next(sheet, &row, error));
        if (row.count == 0)
            break;
        if (++grid->rows > MAX_NODES)
            return FAIL(error, STF_BAD_INPUT, "there are more than the limit of %d rows",
                        MAX_NODES);
        survey_row(grid, row, used);
        *total_line = is_total_label(row.cells[0]) ? row.line : 0;
    }
    if (grid->header.count && !grid->ragged) {
        if (used[sheet->width - 1])
            grid->header = aligned_header(sheet, grid->header);
        survey_row(grid, grid->header, used);
    }
    grid->source = NEW(&sheet->arena, int, grid->width + 1);
    TRY(arena_check(&sheet->arena, error));
    for (int k = 0; k < grid->width; k++)
        if (used[k])
            grid->source[grid->columns++] = k;
    return STF_OK;
}

/* Where no row of words is the header: a row of numbers, or a comment as numpy.savetxt writes. */
static stf_status settle_header(Grid *grid, GridShape shape, stf_error *error) {
    Sheet *sheet = grid->sheet;
    const Answer answer = sheet->options.header;
    if (grid->header.count || answer == ANSWER_NO)
        return STF_OK;
    if (answer == ANSWER_AUTO && !grid_starts_with_numbered_header(grid, shape)) {
        const Row comment = sheet->commented_header;
        if (shape == GRID_ANY && sheet->separator != ' ' && !grid->ragged &&
            comment.count == grid->width && comment.count > 2 &&
            block_counts((Rows){&comment, 1}, 0).texts == smaller(comment.count, PROBED_COLUMNS))
            grid->header = comment;
        return STF_OK;
    }
    if (grid->rows-- < 2 || grid->first_row + 1 >= sheet->sample_count)
        return FAIL(error, STF_BAD_INPUT, "there is a header but no data below it");
    const Row top = sheet->sample[grid->first_row++];
    grid->header = grid->ragged ? top : aligned_header(sheet, top);
    if (answer == ANSWER_AUTO)
        (shape == GRID_ANY ? note_aloud : note)(
            sheet->notes, "header", "line %ld, though it has numbers; see data.header", top.line);
    return arena_check(&sheet->arena, error);
}

static bool is_headed_as_names(const Grid *grid, int column) {
    const Rows rows = grid_sample(grid);
    const char *heading = row_cell(grid->header, column);
    const bool says_so = is_index_heading(heading) || heading_is(heading, "name names") ||
                         (strcmp(heading, "X") == 0 && column_is_numbering(rows, column));
    return grid->header.count && says_so && column_is_distinct(rows, column);
}

/* R and pandas put these before a table that has its names in a column of its own. */
static bool starts_with_row_numbers(const Grid *grid) {
    const char *heading = row_cell(grid->header, grid->source[0]);
    return grid->header.count && (!*heading || heading_is(heading, "unnamed0")) &&
           column_is_numbering(grid_sample(grid), grid->source[0]);
}

static int guess_label(const Grid *grid, GridShape shape) {
    const Rows rows = grid_sample(grid);
    const int first = grid->source[0], second = grid->source[1],
              last = grid->source[grid->columns - 1];
    const bool named = grid->header.count > 0, distinct = column_is_distinct(rows, first);
    const int spare = shape == GRID_SQUARE ? grid->columns - grid->rows : 0;
    if (grid->columns < 2 || grid->ragged)
        return grid->columns > 1 && (named || column_is_text(rows, first)) ? first : -1;
    if (spare > 1 && starts_with_row_numbers(grid) && column_is_text(rows, second) &&
        column_is_distinct(rows, second))
        return second;
    if ((named && !*row_cell(grid->header, first)) ||
        (shape == GRID_ANY && is_headed_as_names(grid, first)) ||
        (column_is_text(rows, first) && (distinct || shape == GRID_SQUARE)))
        return first;
    if ((column_is_text(rows, last) &&
         ((spare > 0 && column_is_distinct(rows, last)) || is_headed_as_names(grid, last))) ||
        (spare > 0 && named && !*row_cell(grid->header, last)))
        return last;
    return spare > 0 && distinct && (named || column_is_numbering(rows, first)) ? first : -1;
}

static stf_status settle_label(Grid *grid, GridShape shape, stf_error *error) {
    const char *asked = grid->sheet->options.row_names;
    if (!asked || word_index(asked, "auto") == 0)
        grid->label = guess_label(grid, shape);
    else if (word_index(asked, "none") < 0)
        TRY(find_column(grid->header, grid->width, asked, "data.row_names", &grid->label, error));
    int kept = 0;
    for (int k = grid->label >= 0 && starts_with_row_numbers(grid); k < grid->columns; k++)
        if (grid->source[k] != grid->label)
            grid->source[kept++] = grid->source[k];
    grid->columns = kept;
    return kept ? STF_OK : FAIL(error, STF_BAD_INPUT, "there are row names but no numbers");
}

/* `line` is that of a last row with a name such as "Total", or 0. */
static void drop_totals(Grid *grid, GridShape shape, long line) {
    const char *last_heading = row_cell(grid->header, grid->source[grid->columns - 1]);
    const bool both_margins = is_total_label(last_heading);
    if (!line || grid->label != 0 || grid->rows < 3 || grid->ragged)
        return;
    if (shape == GRID_SQUARE && both_margins && !heading_is(last_heading, "total sum grandtotal"))
        return; /* a node called "mean" is likelier than a margin of means */
    grid->rows--;
    note_aloud(grid->sheet->notes, "totals skipped", "line %ld", line);
}

static stf_status find_verbatim(Grid *grid, stf_error *error) {
    Sheet *sheet = grid->sheet;
    size_t rows;
    TRY(sheet_count_rows(sheet, &rows, error));
    if (rows < 2 || rows - 1 > MAX_NODES || sheet->width < 2)
        return FAIL(error, STF_BAD_INPUT,
                    "expected a header, then 1 to %d rows with a name and numbers", MAX_NODES);
    *grid = (Grid){sheet,
                   sheet->sample[0],
                   .first_row = 1,
                   .width = sheet->width,
                   .rows = (int)rows - 1,
                   .source = NEW(&sheet->arena, int, sheet->width)};
    TRY(arena_check(&sheet->arena, error));
    for (int k = 1; k < grid->width; k++)
        grid->source[grid->columns++] = k;
    return grid_rewind(grid, error);
}

stf_status grid_find(Sheet *sheet, GridShape shape, Grid *grid, stf_error *error) {
    *grid = (Grid){.sheet = sheet, .label = -1};
    if (sheet->sample_count == 0)
        return FAIL(error, STF_BAD_INPUT, "the file is empty: it has no rows of data");
    if (sheet->options.verbatim)
        return find_verbatim(grid, error);
    if (is_matrix_market(sheet))
        return FAIL(error, STF_BAD_INPUT,
                    "this is Matrix Market, which is read only as a network; write the matrix "
                    "row by row");
    if (sheet->sample_count == 1 && is_text(sheet->sample[0].cells[sheet->sample[0].filled - 1]))
        return FAIL(error, STF_BAD_INPUT, "line %ld has words, and there are no data below it",
                    sheet->sample[0].line);
    grid_find_top(grid);
    bool *used = NEW(&sheet->arena, bool, MAX_CELLS_IN_LINE + 1); /* mostly never touched */
    TRY(arena_check(&sheet->arena, error));
    long total_line = 0;
    TRY(survey_rows(grid, used, &total_line, error));
    TRY(settle_header(grid, shape, error));
    TRY(settle_label(grid, shape, error));
    drop_totals(grid, shape, total_line);
    sheet_note_titles(sheet, grid->first_row, grid->header);
    return grid_rewind(grid, error);
}

stf_status grid_rewind(Grid *grid, stf_error *error) {
    grid->rows_read = 0;
    return sheet_seek(grid->sheet, grid->sheet->sample[grid->first_row].line, error);
}

stf_status grid_next(Grid *grid, Row *row, stf_error *error) {
    Sheet *sheet = grid->sheet;
    TRY(sheet_next(sheet, row, error));
    if (row->count == 0)
        return FAIL(error, STF_BAD_INPUT, "the file changed while it was being read");
    const int first_count = sheet->sample[grid->first_row].count;
    const int expected = grid->ragged ? first_count + grid->ragged * grid->rows_read : sheet->width;
    grid->rows_read++;
    if (row->count < expected || row->filled > expected)
        return sheet_refuse_width(sheet, *row, expected, error);
    return STF_OK;
}
