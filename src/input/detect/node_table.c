#include "input/detect/node_table.h"

#include <string.h>

#include "base/order.h"
#include "base/status.h"
#include "base/text/words.h"
#include "input/detect/headings.h"

/* How many different nodes a column of the sample names. */
static int known_nodes(Rows rows, int column, const Names *known) {
    int count = 0;
    for (int k = 0; k < rows.count; k++) {
        const char *cell = row_cell(rows.items[k], column);
        count +=
            names_find(known, cell) >= 0 && !column_contains((Rows){rows.items, k}, column, cell);
    }
    return count;
}

static bool heads_nodes(const char *heading) {
    return is_node_heading(heading) || heading_is(heading, "x v1 rowname rownames");
}

/* The unnamed index of R or pandas may hold numbers that happen to be nodes, so it loses a near
 * tie. A heading such as "name" wins even where it has a third fewer of the nodes, or none has any.
 */
static int best_column(const Sheet *sheet, Row top, const Names *known) {
    const Rows rows = sample_from(sheet, 0);
    int best = 0;
    double best_score = -1;
    for (int k = 0; k < sheet->width && k < PROBED_COLUMNS; k++) {
        const int count = known_nodes(rows, k, known);
        const bool unnamed = !*row_cell(top, k), headed = heads_nodes(row_cell(top, k));
        const double score = unnamed ? 0.9 * count : headed ? 1.5 * count + 0.5 : count;
        if (score > best_score) {
            best_score = score;
            best = k;
        }
    }
    return best;
}

static double share_named(const Sheet *sheet, const Names *known) {
    const int column = best_column(sheet, sheet->sample[0], known);
    return (double)known_nodes(sample_from(sheet, 0), column, known) /
           smaller(known->count, sheet->sample_count);
}

const Names *node_table_set(const Sheet *sheet, const Names *first, const Names *second) {
    return first == second || share_named(sheet, first) >= share_named(sheet, second) ? first
                                                                                      : second;
}

static bool is_header(const Sheet *sheet, Row row, Rows below, int column, const Names *known) {
    const char *name = row_cell(row, column);
    if (names_find(known, name) >= 0)
        return false;
    for (int k = 0; k < row.filled && k < PROBED_COLUMNS; k++)
        if (heads_nodes(row.cells[k]) || is_word_over_numbers(row, below, k))
            return true;
    const bool from_pandas = strcmp(name, "0") == 0 && !column_counts(below, column).numbers;
    return !*name || from_pandas || (sheet->width > 1 && sheet->options.header == ANSWER_YES);
}

stf_status node_table_find(Sheet *sheet, const Names *known, NodeTable *table, stf_error *error) {
    *table = (NodeTable){0};
    if (sheet->sample_count == 0)
        return FAIL(error, STF_BAD_INPUT, "the file is empty: it lists no nodes");
    if (sheet->options.verbatim) {
        *table = (NodeTable){sheet->sample[0], .first_row = 1};
        return sheet_seek_row(sheet, 1, error);
    }
    int index = 0;
    while (sheet->width > 2 && index + 1 < sheet->sample_count &&
           row_nonempty_cells(sheet->sample[index]) == 1 &&
           names_find(known, sheet->sample[index].cells[0]) < 0)
        index++;
    const Row top = aligned_header(sheet, sheet->sample[index]);
    TRY(arena_check(&sheet->arena, error));
    table->column = best_column(sheet, top, known);
    if (is_header(sheet, top, sample_from(sheet, index + 1), table->column, known)) {
        table->header = top;
        index++;
    }
    table->first_row = index;
    sheet_note_titles(sheet, index, table->header);
    return sheet_seek_row(sheet, index, error);
}

/* Spaces or commas may be part of the names, as in "Smith, Jo". */
static stf_status prefer_whole_lines(Sheet *sheet, const Names *known, stf_error *error) {
    const char separator = sheet->separator;
    const int by_column =
        known_nodes(sample_from(sheet, 0), best_column(sheet, sheet->sample[0], known), known);
    int by_line = 0;
    sheet->separator = WHOLE_LINE;
    Row row = {.count = 1};
    for (int k = 0; k < sheet->sample_count && row.count; k++) {
        TRY(sheet_next(sheet, &row, error));
        by_line += row.count && names_find(known, row.cells[0]) >= 0;
    }
    if (by_line < by_column || (by_line == 0 && (separator != ' ' || sheet->sample[0].quoted))) {
        sheet->separator = separator;
        return STF_OK;
    }
    sheet->options.separator = SEPARATOR_NONE;
    return sheet_survey(sheet, error);
}

static stf_status read_names(Sheet *sheet, const Names *known, Names *listed, stf_error *error) {
    const Row top = sheet->sample_count ? sheet->sample[0] : (Row){0};
    const bool across = sheet->sample_count == 1 && top.filled > 1 && !sheet->options.verbatim;
    for (int k = 0, index; across && k < top.filled; k++)
        if (*top.cells[k])
            TRY(names_add(listed, top.cells[k], &index, error));
    if (across)
        return STF_OK;
    if (sheet->sample_count > 0 && !sheet->options.verbatim)
        TRY(prefer_whole_lines(sheet, known, error));
    NodeTable table;
    TRY(node_table_find(sheet, known, &table, error));
    Tally repeats = {0};
    for (Row row;;) {
        TRY(sheet_next(sheet, &row, error));
        if (row.count == 0)
            break;
        if (!*row_cell(row, table.column) && !sheet->options.verbatim)
            return FAIL(error, STF_BAD_INPUT, "line %ld has no name in column %d", row.line,
                        table.column + 1);
        const int count = listed->count;
        int index;
        TRY(names_add(listed, row.cells[table.column], &index, error));
        if (index < count)
            tally(&repeats, row.line);
    }
    int unknown = 0;
    for (int k = 0; k < listed->count; k++)
        unknown += names_find(known, listed->items[k]) < 0;
    if (unknown == 1 && !table.header.count && listed->count > 2 &&
        names_find(known, listed->items[0]) < 0)
        note_doubt(sheet->notes, "first name unlike the others",
                   "only \"%.60s\" has no link; if it is a heading, change it to \"name\"",
                   listed->items[0]);
    note_tally(sheet->notes, "repeated names merged", repeats, "");
    return STF_OK;
}

stf_status read_node_list(const char *path, TextOptions options, const Names *known, Notes *notes,
                          Names *listed, stf_error *error) {
    Sheet sheet;
    options.about_nodes = true;
    stf_status status = sheet_open_lines(path, options, notes, &sheet, error);
    sheet.known = known;
    for (int k = 0; k < known->count; k++)
        sheet.hashtags |= known->items[k][0] == '#';
    if (status == STF_OK)
        status = sheet_survey(&sheet, error);
    if (status == STF_OK)
        status = read_names(&sheet, known, listed, error);
    sheet_close(&sheet);
    return status;
}
