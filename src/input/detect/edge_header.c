#include "input/detect/edge_header.h"

#include <ctype.h>
#include <string.h>

#include "base/status.h"
#include "input/detect/dialects.h"
#include "input/detect/headings.h"

static bool occurs_as_node(Rows rows, const char *name) {
    return *name && (column_contains(rows, 0, name) || column_contains(rows, 1, name));
}

/* How much a name is like the nodes below it: as TP53 is like RB1 or a like b; as n1 is like n3. */
typedef enum { UNLIKE, SAME_SHAPE, SAME_STEM } Likeness;

static Likeness likeness(const char *name, Rows below) {
    const size_t stem = strcspn(name, "0123456789");
    Likeness best = UNLIKE;
    for (int k = 0; k < 2 * below.count; k++) {
        const char *other = row_cell(below.items[k / 2], k % 2);
        if (k % 2 == 0 && name[stem] && strncmp(other, name, stem) == 0 && is_digit(other[stem]))
            return SAME_STEM;
        const bool alike = name[stem] ? strpbrk(other, "0123456789") && is_text(other)
                                      : !name[1] && strlen(other) == 1;
        best = alike && !isupper((unsigned char)*name) == !isupper((unsigned char)*other)
                   ? SAME_SHAPE
                   : best;
    }
    return best;
}

/* Whether the words of a row name both ends, in general or in some dialect. In a network of words,
 * or of nodes called node1 and node2, a link can do so too, but then its names recur. */
static bool is_named_header(const Sheet *sheet, Row row, Rows below, bool is_first) {
    enum { LONGEST_PLAIN_WORD = 5 }; /* "node1" may recur as a node, but "sender" hardly */
    const Dialect *dialect = find_dialect(sheet, row, below);
    int ends[2];
    if (!names_link_ends(row, ends))
        return dialect->ends[0] && !is_number(dialect->ends[0]);
    const char *from = row.cells[ends[0]], *to = row.cells[ends[1]];
    const bool joined_files = column_contains(below, ends[0], from) &&
                              column_contains(below, ends[1], to) &&
                              strlen(from) > LONGEST_PLAIN_WORD;
    return (is_first && heading_is(from, "source from")) ||
           (likeness(from, below) != SAME_STEM &&
            ((is_first && joined_files) ||
             !(occurs_as_node(below, from) || occurs_as_node(below, to))));
}

static int find_named_header(const Sheet *sheet) {
    enum {
        MOST_TITLE_ROWS = 100,    /* BioGRID's old preamble has some dozens */
        MOST_FULL_TITLE_ROWS = 5, /* more rows that are as wide as links are links */
    };
    for (int k = 0, full = 0;
         k < sheet->sample_count && k < MOST_TITLE_ROWS && full <= MOST_FULL_TITLE_ROWS; k++) {
        const Row row = sheet->sample[k];
        if (row.count <= sheet->width + 1 &&
            is_named_header(sheet, row, sample_from(sheet, k + 1), full == 0))
            return k;
        full += row.count == sheet->width && row_nonempty_cells(row) == row.count;
    }
    return -1;
}

/* R's write.table leaves out the heading of its row names. */
static bool lacks_corner(Row row, Rows below, int width) {
    return row.count == width - 1 && row.count >= 2 && below.count > 0 &&
           column_is_distinct(below, 0) &&
           (row.quoted || (column_is_numeric(below, 0) && is_text(row.cells[0]))) &&
           !occurs_as_node(below, row.cells[1]);
}

static bool is_title(const Sheet *sheet, int index) {
    const Row row = sheet->sample[index];
    const Rows below = sample_from(sheet, index + 1);
    if (below.count == 0 || row.count == 1 || lacks_corner(row, below, sheet->width) ||
        occurs_as_node(below, row.cells[0]))
        return below.count > 0 && row.count == 1;
    const bool set_apart = sheet->separator == ' ' || below.items[0].line > row.line + 1;
    return row_nonempty_cells(row) < 2 || (!*row.cells[1] && column_variety(below, 1) > 0) ||
           ((row.count < sheet->width || (row.count > sheet->width && set_apart)) &&
            !(is_number(row.cells[0]) && is_number(row.cells[1])) &&
            !occurs_as_node(below, row.cells[1]));
}

/* Words stand over numbers, or name a weight or a time; or pandas' 0, 1, 2 stand over words, or
 * over weights such as 2.0. */
static bool contrasts(const Sheet *sheet, Row row, Rows below) {
    int unlike_ends = 0;
    for (int k = 0; k < row.filled && k < PROBED_COLUMNS; k++) {
        const char *cell = row.cells[k];
        if ((k >= 2 && is_word_over_numbers(row, below, k)) ||
            (row.filled > 2 && describes_link(cell) && !column_contains(below, k, cell) &&
             !occurs_as_node(below, cell)))
            return true;
        unlike_ends +=
            is_word_over_numbers(row, below, k) ||
            (word_index(cell, "0 1") == k && !column_counts(below, k).numbers && below.count);
    }
    return unlike_ends == 2 || (strcmp(sheet->first_line, "0,1,2") == 0 && below.count > 2 &&
                                column_counts(below, 2).pointed == below.count);
}

/* Whether either end of the `first` row is a node elsewhere. `ends` is scratch space. */
static stf_status find_recurrence(Sheet *sheet, Row first, Names *ends, bool *recurs,
                                  stf_error *error) {
    for (int k = 0; k < 2; k++)
        TRY(names_add(ends, first.cells[k], &(int){0}, error));
    TRY(sheet_seek(sheet, first.line + 1, error));
    for (Row row = first; row.count && !*recurs;) {
        TRY(sheet_next(sheet, &row, error));
        *recurs =
            names_find(ends, row_cell(row, 0)) >= 0 || names_find(ends, row_cell(row, 1)) >= 0;
    }
    return STF_OK;
}

/* For a first row whose headings, if such they are, are not the usual ones. */
static stf_status judge_first_row(Sheet *sheet, int index, const Names *known, bool *is_header,
                                  stf_error *error) {
    const Row row = sheet->sample[index];
    const Rows below = sample_from(sheet, index + 1);
    const char *first = row.cells[0], *second = row_cell(row, 1);
    *is_header =
        (row.filled > 2 && is_index_column(row, below, 0) && !occurs_as_node(below, first)) ||
        lacks_corner(row, below, sheet->width) || contrasts(sheet, row, below);
    if (*is_header || !is_text(first) || !is_text(second))
        return STF_OK;
    bool recurs = known && (names_find(known, first) >= 0 || names_find(known, second) >= 0);
    Names ends = {0};
    const stf_status status = known ? STF_OK : find_recurrence(sheet, row, &ends, &recurs, error);
    names_free(&ends);
    if (status != STF_OK || recurs || likeness(first, below) == SAME_STEM)
        return status;
    const bool like_nodes = below.count ? likeness(first, below) && likeness(second, below)
                                        : row.filled <= 3 - is_node_heading(first);
    *is_header = both_head_nodes(first, second) ||
                 (are_twins(first, second) && (!like_nodes || heading_is(first, "v1 x1"))) ||
                 (below.count == 0 && !like_nodes && is_text(row.cells[2]));
    if (*is_header || like_nodes || known)
        return STF_OK;
    return FAIL(error, STF_BAD_INPUT,
                "line %ld could be a header or a link, since \"%.60s\" and \"%.60s\" occur nowhere "
                "else; set data.header to true or false, or start with a line source,target",
                row.line, first, second);
}

/* "# FromNodeId ToNodeId", as SNAP, STRING and BioGRID write it. */
static bool has_commented_header(const Sheet *sheet) {
    const Row row = sheet->commented_header;
    return row.count >= 2 && row.filled <= sheet->width &&
           (row.count >= sheet->width || row.filled == 2) &&
           (is_named_header(sheet, row, (Rows){0}, true) || are_twins(row.cells[0], row.cells[1]) ||
            both_head_nodes(row.cells[0], row.cells[1]));
}

stf_status edge_header_find(Sheet *sheet, const Names *known, Row *header, int *first_row,
                            stf_error *error) {
    const Answer answer = sheet->options.header;
    const int named = answer == ANSWER_NO ? -1 : find_named_header(sheet);
    int index = named < 0 ? 0 : named;
    bool is_header = named >= 0 || answer == ANSWER_YES;
    while (named < 0 && is_title(sheet, index))
        index++;
    if (named < 0 && answer != ANSWER_NO && has_commented_header(sheet))
        *header = sheet->commented_header;
    else if (!is_header && answer == ANSWER_AUTO && !has_headerless_dialect(sheet))
        TRY(judge_first_row(sheet, index, known, &is_header, error));
    *first_row = index + (is_header && !header->count);
    if (*first_row > index) {
        const Row row = sheet->sample[index];
        *header = lacks_corner(row, sample_from(sheet, *first_row), sheet->width)
                      ? aligned_header(sheet, row)
                      : row;
        if (!names_link_ends(row, NULL))
            note(sheet->notes, "header", "line %ld; see data.header", row.line);
    }
    sheet_note_titles(sheet, *first_row, *header);
    return arena_check(&sheet->arena, error);
}
