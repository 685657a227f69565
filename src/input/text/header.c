#include "input/text/header.h"

#include <string.h>
#include <strings.h>

#include "base/status.h"
#include "base/text/words.h"

int first_full_row(const Sheet *sheet) {
    for (int k = 0; k < sheet->sample_count; k++)
        if (row_nonempty_cells(sheet->sample[k]) > 1)
            return k;
    return 0;
}

void sheet_note_titles(const Sheet *sheet, int first_row, Row header) {
    Tally titles = {0};
    for (int k = 0; k < first_row; k++)
        if (sheet->sample[k].line != header.line)
            tally(&titles, sheet->sample[k].line);
    note_tally(sheet->notes, "title rows skipped", titles, "");
}

bool is_word_over_numbers(Row row, Rows below, int column) {
    const CellCounts counts = column_counts(below, column);
    return is_text(row_cell(row, column)) && counts.numbers && !counts.texts;
}

Row aligned_header(Sheet *sheet, Row header) {
    char **cells =
        header.count == sheet->width - 1 ? NEW(&sheet->arena, char *, sheet->width) : NULL;
    if (!cells)
        return header;
    cells[0] = "";
    memcpy(cells + 1, header.cells, (size_t)header.count * sizeof *cells);
    return (Row){cells, header.count + 1, header.filled + 1, header.quoted, header.line};
}

bool column_counts_rows(Rows rows, int column) {
    enum { BEYOND_CHANCE = 6 }; /* a few small whole numbers may well rise by 1 */
    const CellCounts counts = column_counts(rows, column);
    return rows.count >= BEYOND_CHANCE && is_series(counts) && counts.step == 1;
}

bool is_index_column(Row header, Rows rows, int column) {
    return header.count && is_index_heading(row_cell(header, column)) &&
           column_is_distinct(rows, column);
}

bool is_index_heading(const char *heading) {
    return !*heading || strcmp(heading, "...1") == 0 || strcmp(heading, "#") == 0 ||
           heading_is(heading, "id index row rowid rowname rownames unnamed0 edgeid");
}

bool is_total_label(const char *label) {
    return heading_is(label, "total totals grandtotal sum summe gesamt mean average");
}

stf_status find_column(Row header, int width, const char *wanted, const char *setting, int *column,
                       stf_error *error) {
    for (int exact = 1; exact >= 0; exact--)
        for (*column = 0; *column < header.count && *column < width; ++*column)
            if ((exact ? strcmp : strcasecmp)(header.cells[*column], wanted) == 0)
                return STF_OK;
    long long number;
    if (parse_count(wanted, &number) && number >= 1 && number <= width) {
        *column = (int)number - 1;
        return STF_OK;
    }
    Listing headings = {0};
    for (int k = 0; k < header.filled; k++)
        if (*header.cells[k])
            listing_add(&headings, header.cells[k]);
    return FAIL(error, STF_BAD_INPUT,
                "%s names the column \"%.80s\"; give a number from 1 to %d%s%s", setting, wanted,
                width, header.filled ? ", or one of: " : "", headings.text);
}
