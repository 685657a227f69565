/* Matching the columns of a square grid to its rows. */
#include <ctype.h>
#include <string.h>

#include "base/status.h"
#include "base/text/words.h"
#include "input/basics/limits.h"
#include "input/text/grid.h"

#define OTHER_READINGS                                                                             \
    "(for two-mode data set data.kind = two-mode, and for an edge list data.format = edges)"

stf_status grid_row_names(Grid *grid, Names *names, stf_error *error) {
    TRY(grid_rewind(grid, error));
    for (int k = 0, index; grid->label >= 0 && k < grid->rows; k++) {
        Row row;
        TRY(grid_next(grid, &row, error));
        const char *name = row_cell(row, grid->label);
        TRY(names_add(names, name, &index, error));
        if (!*name || index != k)
            return FAIL(error, STF_BAD_INPUT,
                        "line %ld: the row name \"%.80s\" is %s; give each row its own name, or "
                        "see data.row_names",
                        row.line, name, *name ? "repeated" : "empty");
    }
    return grid_rewind(grid, error);
}

static const char *heading_of(const Grid *grid, int column) {
    return row_cell(grid->header, grid->source[column]);
}

/* What survives of a name in a header: R turns "15" into "X15", and "a b" into "a.b". */
static stf_status add_loosely(Names *loose, const char *name, int *index, stf_error *error) {
    char reduced[MAX_NAME_BYTES + 1], *to = reduced;
    name += name[0] == 'X' && name[1] && !isalpha((unsigned char)name[1]);
    for (; *name && to < reduced + MAX_NAME_BYTES; name++)
        *to++ = isalnum((unsigned char)*name) || *name & 0x80 ? (char)tolower(*name) : '.';
    *to = '\0';
    return names_add(loose, reduced, index, error);
}

/* Sets row_of[k] to the row that column k is named for, or -1. */
static stf_status find_rows(const Grid *grid, const Names *names, Names *loose, int *row_of,
                            stf_error *error) {
    for (int k = 0, index; k < names->count; k++)
        TRY(add_loosely(loose, names->items[k], &index, error));
    const bool still_distinct = loose->count == names->count;
    for (int k = 0; k < grid->columns; k++) {
        row_of[k] = names_find(names, heading_of(grid, k));
        if (row_of[k] < 0 && still_distinct)
            TRY(add_loosely(loose, heading_of(grid, k), &row_of[k], error));
        if (row_of[k] >= names->count)
            row_of[k] = -1;
    }
    return STF_OK;
}

/* V1, V2, ... or X1, X2, ... or 0, 1, ..., as programs name columns that had no names. */
static bool header_is_automatic(const Grid *grid) {
    CellCounts counts = {0};
    for (int k = 0; k < grid->columns; k++) {
        const Keyword keyword = keyword_of(heading_of(grid, k));
        count_cell(&counts, keyword.text + strspn(keyword.text, "vxarcolumn"));
    }
    return is_numbering(counts);
}

static stf_status names_from_header(const Grid *grid, Names *names, stf_error *error) {
    names_free(names);
    for (int k = 0, index; k < grid->columns; k++) {
        TRY(names_add(names, heading_of(grid, k), &index, error));
        if (index != k || !*heading_of(grid, k))
            return FAIL(error, STF_BAD_INPUT,
                        "the column name \"%.80s\" is empty or repeated; give each column its own "
                        "name, or see data.header",
                        heading_of(grid, k));
    }
    return STF_OK;
}

/* Keeps the matched columns in the order of the rows. Remarks and totals may stand beside them. */
static stf_status reorder(Grid *grid, const Names *names, const int *row_of, stf_error *error) {
    int *source = NEW(&grid->sheet->arena, int, grid->rows);
    TRY(arena_check(&grid->sheet->arena, error));
    memset(source, -1, (size_t)grid->rows * sizeof *source);
    Listing ignored = {0};
    for (int k = 0; k < grid->columns; k++) {
        const char *heading = heading_of(grid, k);
        const bool is_values = column_is_numeric(grid_sample(grid), grid->source[k]);
        if (row_of[k] < 0 ? is_values && !is_total_label(heading) : source[row_of[k]] >= 0)
            return FAIL(error, STF_BAD_INPUT,
                        "the column \"%.80s\" has no row of its own among the %d rows; rows and "
                        "columns must name the same nodes " OTHER_READINGS,
                        heading, grid->rows);
        if (row_of[k] < 0)
            listing_add(&ignored, heading);
        else
            source[row_of[k]] = grid->source[k];
    }
    for (int k = 0; k < grid->rows; k++)
        if (source[k] < 0)
            return FAIL(error, STF_BAD_INPUT,
                        "the row \"%.80s\" has no column of that name; rows and columns must name "
                        "the same nodes " OTHER_READINGS,
                        names->items[k]);
    if (*ignored.text)
        note_aloud(grid->sheet->notes, "columns ignored", "%s", ignored.text);
    grid->source = source;
    grid->columns = grid->rows;
    return STF_OK;
}

static stf_status match_columns(Grid *grid, Names *names, stf_error *error) {
    int *row_of = NEW(&grid->sheet->arena, int, grid->columns);
    TRY(arena_check(&grid->sheet->arena, error));
    Names loose = {0};
    const stf_status status = find_rows(grid, names, &loose, row_of, error);
    names_free(&loose);
    TRY(status);
    int matched = 0;
    for (int k = 0; k < grid->columns; k++)
        matched += row_of[k] >= 0;
    if (matched < grid->columns && grid->rows == grid->columns) {
        if (matched == 0 && header_is_automatic(grid))
            return STF_OK;
        if (names_are_numbering(names))
            return names_from_header(grid, names, error);
    }
    return reorder(grid, names, row_of, error);
}

/* It counts the rows, or has a new whole number in each while all else is 0 or 1. */
static bool holds_numeric_names(Rows rows, int column) {
    const CellCounts own = column_counts(rows, column), rest = block_counts(rows, column + 1);
    return column_counts_rows(rows, column) ||
           (rows.count > 2 && !own.fractions && rest.binary == rest.numbers &&
            column_is_distinct(rows, column));
}

stf_status grid_separate_names(Grid *grid, Names *rows, Names *columns, stf_error *error) {
    if (grid->ragged)
        return FAIL(error, STF_BAD_INPUT,
                    "the rows form a triangle, which cannot be two-mode; see data.kind");
    if (grid->label < 0 && grid->columns > 2 && !grid->sheet->options.row_names &&
        holds_numeric_names(grid_sample(grid), grid->source[0])) {
        grid->label = *grid->source++;
        grid->columns--;
    }
    if (grid->header.count && grid->columns > 1 &&
        is_total_label(heading_of(grid, grid->columns - 1)))
        note_aloud(grid->sheet->notes, "columns ignored", "%s", heading_of(grid, --grid->columns));
    TRY(grid->label < 0 ? names_add_numbers(rows, 1, grid->rows, error)
                        : grid_row_names(grid, rows, error));
    return grid->header.count ? names_from_header(grid, columns, error)
                              : names_add_numbers(columns, 1, grid->columns, error);
}

stf_status grid_match_names(Grid *grid, Names *names, stf_error *error) {
    TRY(grid_row_names(grid, names, error));
    if (grid->header.count && grid->label >= 0)
        return match_columns(grid, names, error);
    if (grid->rows != grid->columns)
        return FAIL(error, STF_BAD_INPUT,
                    "the matrix has %d rows and %d columns, but must be square; if names were "
                    "taken for numbers, see data.header and data.row_names " OTHER_READINGS,
                    grid->rows, grid->columns);
    if (grid->header.count)
        return names_from_header(grid, names, error);
    return grid->label < 0 ? names_add_numbers(names, 1, grid->rows, error) : STF_OK;
}
