#include "input/detect/edge_layout.h"

#include <stdio.h>

#include "base/order.h"
#include "base/status.h"
#include "input/detect/edge_header.h"
#include "input/detect/headings.h"
#include "input/detect/nominations.h"

static bool is_empty_column(Rows rows, int column) {
    return rows.count > 0 && column_counts(rows, column).blanks == rows.count;
}

static bool is_end(const EdgeLayout *layout, int column) {
    return column == layout->ends[0] || column == layout->ends[1];
}

bool layout_ignores(const EdgeLayout *layout, int column) {
    const bool index =
        column == 0 && layout->header.count && is_index_heading(layout->header.cells[0]);
    return column >= 0 && !is_end(layout, column) && column != layout->weight && !index &&
           !is_empty_column(layout_rows(layout), column);
}

Keyword layout_column_name(const EdgeLayout *layout, int column, const char *before_number) {
    Keyword name;
    if (snprintf(name.text, sizeof name.text, "%s", row_cell(layout->header, column)) == 0)
        snprintf(name.text, sizeof name.text, "%s%d", before_number, column + 1);
    return name;
}

/* An empty margin, a time, or the numbers of the rows. An "id" may also be the first node. */
static bool precedes_ends(Row header, Rows rows, int column) {
    const char *heading = row_cell(header, column), *second = row_cell(header, column + 1),
               *third = row_cell(header, column + 2);
    if (is_empty_column(rows, column) || !*third || describes_link(third))
        return is_empty_column(rows, column);
    const bool ends_follow =
        are_twins(second, third) || column_overlap(rows, column + 1, column + 2) > 0 ||
        (is_node_heading(second) && !is_partner_heading(second) && is_partner_heading(third));
    return is_occasion(heading) ||
           (is_index_column(header, rows, column) &&
            (!heading_is(heading, "id row") || (column_is_numbering(rows, column) && ends_follow)));
}

static stf_status choose_ends(EdgeLayout *layout, TextList asked, stf_error *error) {
    int *ends = layout->ends;
    layout->ends_by = asked.count                            ? BY_USER
                      : layout->dialect->ends[0]             ? BY_DIALECT
                      : find_link_ends(layout->header, ends) ? BY_HEADING
                                                             : BY_PLACE;
    for (int k = 0; k < 2 && asked.count == 2; k++)
        TRY(find_column(layout->header, layout->width, asked.items[k], "data.columns", &ends[k],
                        error));
    if (asked.count && (asked.count != 2 || ends[0] == ends[1]))
        return FAIL(error, STF_BAD_INPUT,
                    "data.columns must name the two columns of nodes; data.weight names a third");
    for (int k = 0; k < 2 && layout->ends_by == BY_DIALECT; k++)
        ends[k] = dialect_column(layout->sheet, layout->header, layout->dialect->ends[k]);
    while (layout->ends_by == BY_PLACE && ends[1] + 1 < layout->width &&
           precedes_ends(layout->header, layout_rows(layout), ends[0]))
        ends[0] = ends[1]++;
    return STF_OK;
}

/* Seconds since 1970, dates such as 20240131, or a clock that starts near 0 and only rises. */
static bool holds_times(CellCounts counts) {
    enum {
        ENOUGH_ROWS = 50,         /* fewer weights may well be sorted */
        EARLIEST_DATE = 18000000, /* the year 1800, and more than any likely count */
    };
    return (counts.first > EARLIEST_DATE && counts.last > EARLIEST_DATE) ||
           (counts.count >= ENOUGH_ROWS && !counts.falls && !counts.fractions &&
            counts.first >= 0 && counts.last > 2 * counts.count);
}

static void guess_weight(EdgeLayout *layout) {
    enum { PLAINLY_WEIGHT = 2 }; /* up to this rank, a column is the weight whatever it holds */
    const Rows rows = layout_rows(layout);
    const int third = layout->ends[1] + 1;
    const char *heading = row_cell(layout->header, third);
    const bool unnamed = (!*heading || heading_is(heading, "2 v3 x3 col3 column3 var3")) &&
                         layout->header.filled <= third + 1;
    if (unnamed && third == layout->ends[0] + 2 && third < layout->width &&
        layout->width <= third + 2 && column_is_numeric(rows, third) &&
        !holds_times(column_counts(rows, third))) {
        layout->weight = third;
        layout->weight_by = layout->dialect->declares_nodes ? BY_DIALECT : BY_PLACE;
        return;
    }
    for (int k = 0, best = -1; k < layout->header.filled; k++) {
        const int rank = weight_rank(layout->header.cells[k]);
        if (rank >= 0 && (best < 0 || rank < best) && layout_ignores(layout, k) &&
            (rank <= PLAINLY_WEIGHT || column_is_numeric(rows, k))) {
            best = rank;
            layout->weight = k;
        }
    }
}

static stf_status choose_weight(EdgeLayout *layout, const char *asked, stf_error *error) {
    const bool by_user = asked && word_index(asked, "auto") < 0;
    const char *known = layout->dialect->weight;
    layout->weight_by = by_user ? BY_USER : known ? BY_DIALECT : BY_HEADING;
    if (by_user && word_index(asked, "none") < 0)
        TRY(find_column(layout->header, layout->width, asked, "data.weight", &layout->weight,
                        error));
    else if (!by_user && known)
        layout->weight = dialect_column(layout->sheet, layout->header, known);
    else if (!by_user)
        guess_weight(layout);
    return is_end(layout, layout->weight)
               ? FAIL(error, STF_BAD_INPUT, "data.weight names a column of nodes")
               : STF_OK;
}

static void describe(const EdgeLayout *layout) {
    Listing ends = {0}, weight = {0}, ignored = {0};
    for (int k = 0; k < smaller(layout->width, PROBED_COLUMNS); k++) {
        Listing *list = is_end(layout, k) ? &ends : k == layout->weight ? &weight : &ignored;
        if (list != &ignored || layout_ignores(layout, k))
            listing_add(list, layout_column_name(layout, k, "column ").text);
    }
    Notes *notes = layout->sheet->notes;
    if (layout->dialect->name)
        note(notes, "dialect", "%s", layout->dialect->name);
    if (*ignored.text || layout->ends[0] > 0)
        note(notes, "nodes read from", "%s", ends.text);
    if (*weight.text)
        note(notes, "weights read from", "%s", weight.text);
    if (*ignored.text && layout->weight_by != BY_USER)
        note_aloud(notes, "columns ignored", "%s (see data.columns and data.weight)", ignored.text);
}

stf_status edge_layout_find(Sheet *sheet, const DataSettings *settings, const Names *known,
                            EdgeLayout *layout, stf_error *error) {
    static const Dialect PLAIN = {.name = NULL};
    *layout = (EdgeLayout){sheet,          &PLAIN,       .width = sheet->width,
                           .ends = {0, 1}, .weight = -1, .relation = -1};
    if (sheet->sample_count == 0)
        return STF_OK;
    if (sheet->width < 2)
        return FAIL(error, STF_BAD_INPUT,
                    "line %ld has one cell, but a link needs two nodes; see data.separator",
                    sheet->sample[sheet->sample_count - 1].line);
    if (sheet->options.verbatim) {
        layout->header = sheet->sample[layout->first_row++];
        const bool unwanted = settings->weight && word_index(settings->weight, "none") == 0;
        layout->weight = sheet->width > 2 && !unwanted ? 2 : -1;
        return STF_OK;
    }
    TRY(edge_header_find(sheet, known, &layout->header, &layout->first_row, error));
    layout->width = larger(layout->width, layout->header.count);
    layout->dialect = find_dialect(sheet, layout->header, layout_rows(layout));
    TRY(choose_ends(layout, settings->columns, error));
    TRY(choose_weight(layout, settings->weight, error));
    const int relation =
        dialect_column(sheet, layout->header, "relation relationship layer interaction");
    layout->relation = layout_ignores(layout, relation) ? relation : -1;
    describe(layout);
    return STF_OK;
}
