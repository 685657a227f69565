#include "input/table_file.h"

#include <math.h>

#include "base/matrix.h"
#include "base/order.h"
#include "base/status.h"
#include "base/text/words.h"
#include "input/basics/limits.h"
#include "input/text/grid.h"

/* A heading, a number, or a range such as 2-26. */
static stf_status find_range(const Grid *grid, const char *item, const char *setting, int *first,
                             int *last, stf_error *error) {
    const stf_status status = find_column(grid->header, grid->width, item, setting, first, error);
    *last = *first;
    char from[24];
    const size_t dash = strcspn(item, "-:");
    if (status == STF_OK || !item[dash] || dash >= sizeof from)
        return status;
    snprintf(from, sizeof from, "%.*s", (int)dash, item);
    long long low, high;
    if (!parse_count(from, &low) || !parse_count(item + dash + 1, &high) || low < 1 || high < low ||
        high > grid->width)
        return status;
    *first = (int)low - 1;
    *last = (int)high - 1;
    return STF_OK;
}

static stf_status pick_columns(const DataSettings *settings, Grid *grid, stf_error *error) {
    bool *closed = NEW(&grid->sheet->arena, bool, grid->width);
    int *picked = NEW(&grid->sheet->arena, int, grid->width), count = 0, first, last;
    TRY(arena_check(&grid->sheet->arena, error));
    if (grid->label >= 0 && settings->columns.count == 0)
        closed[grid->label] = true;
    for (int k = 0; k < settings->drop.count; k++) {
        TRY(find_range(grid, settings->drop.items[k], "data.drop", &first, &last, error));
        memset(closed + first, true, (size_t)last - (size_t)first + 1);
    }
    for (int k = 0; k < (settings->columns.count ? settings->columns.count : grid->columns); k++) {
        if (settings->columns.count)
            TRY(find_range(grid, settings->columns.items[k], "data.columns", &first, &last, error));
        else
            first = last = grid->source[k];
        for (int column = first; column <= last; closed[column++] = true)
            if (!closed[column])
                picked[count++] = column;
    }
    grid->source = picked;
    grid->columns = count;
    return count ? STF_OK : FAIL(error, STF_BAD_INPUT, "data.drop leaves no column");
}

static stf_status name_columns(const Grid *grid, Arena *arena, Table *table, stf_error *error) {
    Listing not_numeric = {0};
    for (int j = 0; j < grid->columns; j++) {
        const char *heading = row_cell(grid->header, grid->source[j]);
        table->column_names[j] = *heading || grid->sheet->options.verbatim
                                     ? arena_printf(arena, "%s", heading)
                                     : arena_printf(arena, "%d", j + 1);
        TRY(arena_check(arena, error));
        const CellCounts counts = column_counts(grid_sample(grid), grid->source[j]);
        if (counts.texts > counts.numbers)
            listing_add(&not_numeric, table->column_names[j]);
    }
    if (*not_numeric.text)
        return FAIL(error, STF_BAD_INPUT,
                    "these columns are not numeric: %s; leave them out with data.drop, or name the "
                    "rows by one with data.row_names",
                    not_numeric.text);
    return STF_OK;
}

static stf_status read_cells(Grid *grid, Arena *arena, Table *table, stf_error *error) {
    for (int i = 0; i < grid->rows; i++) {
        Row row;
        TRY(grid_next(grid, &row, error));
        const char *label = row_cell(row, grid->label);
        if (strlen(label) > MAX_NAME_BYTES)
            return FAIL(error, STF_BAD_INPUT,
                        "line %ld: the name is longer than the limit of %d bytes", row.line,
                        MAX_NAME_BYTES);
        table->row_names[i] = *label || grid->sheet->options.verbatim
                                  ? arena_printf(arena, "%s", label)
                                  : arena_printf(arena, "%d", i + 1);
        for (int j = 0; j < grid->columns; j++) {
            const stf_status status = sheet_number(grid->sheet, row, grid->source[j],
                                                   &AT(table->values, i, j), NULL, error);
            if (status != STF_OK && grid->header.count)
                error_prefix(error, "the column \"%.80s\"", table->column_names[j]);
            TRY(status);
        }
    }
    Row end;
    TRY(sheet_next(grid->sheet, &end, error));
    return arena_check(arena, error);
}

static bool looks_like_identifiers(Rows rows, int column, const char *heading) {
    return column_counts_rows(rows, column) ||
           (line_matches(heading, "id$|subject|participant|respondent") && rows.count > 5 &&
            !column_counts(rows, column).fractions && column_is_distinct(rows, column));
}

static void describe(const Grid *grid, const Table *table) {
    size_t missing = 0;
    for (int j = 0; j < grid->columns; j++)
        for (int i = 0; i < grid->rows; i++)
            missing += isnan(AT(table->values, i, j)) != 0;
    Notes *notes = grid->sheet->notes;
    const int first = notes->count;
    note(notes, "rows", "%d", grid->rows);
    note(notes, "columns", "%d", grid->columns);
    note(notes, "missing cells", "%zu", missing);
    notes_promote(notes, first);
    if (grid->label >= 0)
        note(notes, "row names", "column %d", grid->label + 1);
    for (int j = 0; j < smaller(grid->columns, PROBED_COLUMNS) && !grid->sheet->options.verbatim;
         j++)
        if (looks_like_identifiers(grid_sample(grid), grid->source[j], table->column_names[j]))
            note_doubt(notes, "column of identifiers",
                       "\"%.80s\" only numbers the rows, yet is fitted as data; see data.row_names "
                       "and data.drop",
                       table->column_names[j]);
}

/* A short series may be chance, but a long one hardly is. */
static stf_status question_first_row(const Grid *grid, stf_error *error) {
    enum { LONG_SERIES = 6 };
    const Sheet *sheet = grid->sheet;
    const Rows rows = grid_sample(grid);
    if (grid->header.count || sheet->options.header != ANSWER_AUTO || rows.count < 3 ||
        grid->columns < 3 || !is_series(block_counts((Rows){rows.items, 1}, grid->source[0])) ||
        is_series(block_counts((Rows){rows.items + 1, 1}, grid->source[0])))
        return STF_OK;
    const long line = sheet->sample[grid->first_row].line;
    if (grid->columns >= LONG_SERIES)
        return FAIL(
            error, STF_BAD_INPUT,
            "line %ld rises in even steps, as names of columns do; set data.header to true, "
            "or to false if it is data",
            line);
    note_doubt(sheet->notes, "first row",
               "line %ld rises in even steps, yet is fitted as data; see data.header", line);
    return STF_OK;
}

static stf_status read_sheet(const DataSettings *settings, Sheet *sheet, Arena *arena, Table *table,
                             stf_error *error) {
    Grid grid;
    TRY(grid_find(sheet, GRID_ANY, &grid, error));
    if (grid.ragged)
        return sheet_refuse_width(sheet, sheet->sample[grid.first_row + 1],
                                  sheet->sample[grid.first_row].count, error);
    TRY(question_first_row(&grid, error));
    TRY(pick_columns(settings, &grid, error));
    if ((double)grid.rows * grid.columns > MAX_CELLS)
        return FAIL(error, STF_BAD_INPUT, "%d rows of %d columns exceed the limit of %d cells",
                    grid.rows, grid.columns, MAX_CELLS);
    *table = (Table){
        .values = arena_matrix(arena, grid.rows, grid.columns),
        .row_names = NEW(arena, const char *, grid.rows),
        .column_names = NEW(arena, const char *, grid.columns),
    };
    TRY(arena_check(arena, error));
    TRY(name_columns(&grid, arena, table, error));
    TRY(read_cells(&grid, arena, table, error));
    describe(&grid, table);
    return STF_OK;
}

stf_status table_read(const DataSettings *settings, Notes *notes, Arena *arena, Table *table,
                      stf_error *error) {
    Sheet sheet;
    stf_status status = sheet_open(settings->table, settings->text, notes, &sheet, error);
    if (status == STF_OK)
        status = read_sheet(settings, &sheet, arena, table, error);
    sheet_close(&sheet);
    return blame_file(status, "data.table", settings->table, error);
}
