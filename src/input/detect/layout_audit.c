#include "input/detect/layout_audit.h"

#include <stdio.h>
#include <string.h>

#include "base/order.h"
#include "base/status.h"
#include "base/text.h"
#include "input/detect/headings.h"
#include "input/detect/nominations.h"

/* Weights and codes share values with numbered nodes by chance, so numbers need more evidence
 * than words do. */
enum {
    FEW_VALUES = 5,   /* a rating has no more */
    ENOUGH_ROWS = 10, /* for a column that counts them; twice as many for a lack of kinship */
};
static const double MOST = 0.5;
static const double KIN = 0.3;        /* the ends of a sparse list still share this much */
static const double UNRELATED = 0.25; /* a few layers or times share no more with the nodes */

/* How another reading compares with the chosen one, and so whether to warn or to refuse. */
typedef enum { WORSE, AS_GOOD, BETTER } Rival;

/* `advice` names the other reading. */
static stf_status object(const EdgeLayout *layout, Rival rival, const char *advice,
                         stf_error *error) {
    char text[400];
    snprintf(text, sizeof text, "%s, or data.columns = %d,%d to keep the first choice", advice,
             layout->ends[0] + 1, layout->ends[1] + 1);
    if (rival == AS_GOOD)
        note_doubt(layout->sheet->notes, "columns assumed", "%s", text);
    return rival == BETTER ? FAIL(error, STF_BAD_INPUT, "%s", text) : STF_OK;
}

static bool holds_fractions(Rows rows, int column) {
    return column_counts(rows, column).fractions && !column_counts(rows, column).texts;
}

/* The ends of links draw on one set of values, and seldom agree. */
static double fit_as_ends(Rows rows, int a, int b) {
    return column_kinship(rows, a, b) * (columns_meet(rows, a, b) ? 0.5 : 1);
}

/* Whether a column only describes an end, as its label or age does: one node has one value. */
static bool describes(Rows rows, int column, int end) {
    for (int i = 0; i < rows.count; i++)
        for (int j = 0; j < i; j++)
            if (strcmp(row_cell(rows.items[i], end), row_cell(rows.items[j], end)) == 0 &&
                strcmp(row_cell(rows.items[i], column), row_cell(rows.items[j], column)) != 0)
                return false;
    return true;
}

static bool heads_time(const EdgeLayout *layout, int column) {
    const char *heading = row_cell(layout->header, column);
    return line_matches(heading, "time|^date|_date|year|begin|start|onset|^t[012]$") &&
           !line_matches(heading, "node|id$");
}

/* Whether the first column only numbers or times the rows, and two nodes follow. A tree or a ring
 * with weights looks like that too, but its weights are few. */
static Rival judge_clock(const EdgeLayout *layout, Rows rows) {
    const int clock = layout->ends[0], a = clock + 1, b = clock + 2,
              variety = column_variety(rows, b);
    if (layout->header.count || rows.count < ENOUGH_ROWS || column_counts(rows, clock).falls ||
        holds_fractions(rows, b) || variety <= FEW_VALUES || 2 * variety < column_variety(rows, a))
        return WORSE;
    if (column_is_numbering(rows, clock) && !column_is_distinct(rows, a))
        return BETTER;
    const bool as_kin = column_kinship(rows, a, b) > UNRELATED && !columns_meet(rows, a, b);
    return as_kin && column_kinship(rows, clock, a) < 2 * column_kinship(rows, a, b) ? AS_GOOD
                                                                                     : WORSE;
}

/* Would the columns a and b do better as the ends? */
static Rival judge_ends(const EdgeLayout *layout, Rows rows, int a, int b) {
    const int first = layout->ends[0], second = layout->ends[1];
    const bool words = column_is_text(rows, b), meet = columns_meet(rows, a, b);
    const bool are_ignored = layout_ignores(layout, a),
               after_times = are_ignored && heads_time(layout, first);
    const bool unfit =
        holds_fractions(rows, b) || heads_time(layout, b) ||
        (are_ignored && heads_time(layout, a)) || weight_rank(row_cell(layout->header, b)) >= 0 ||
        (!words && (column_is_text(rows, first) || (a == first && !column_is_text(rows, second))));
    const bool no_gain =
        are_ignored ? !after_times && describes(rows, a, first) && describes(rows, b, second)
                    : fit_as_ends(rows, a, b) <= fit_as_ends(rows, first, second);
    if (unfit || no_gain || column_kinship(rows, a, b) <= (words || after_times ? 0 : KIN))
        return WORSE;

    const double own = column_kinship(rows, first, second);
    const bool like_times =
        own == 0 && !column_counts(rows, first).binary && !meet && !layout->header.count;
    const bool sure =
        words ? own == 0
              : a == second && own <= UNRELATED && (rows.count >= 2 * ENOUGH_ROWS || like_times);
    if (after_times || (sure && layout->ends_by == BY_PLACE))
        return BETTER;
    return meet && column_variety(rows, b) <= 2 * FEW_VALUES ? WORSE : AS_GOOD;
}

static stf_status offer_ends(const EdgeLayout *layout, Rival rival, int a, int b,
                             stf_error *error) {
    char advice[100];
    snprintf(advice, sizeof advice, "columns %d and %d may be the nodes; set data.columns = %d,%d",
             a + 1, b + 1, a + 1, b + 1);
    return object(layout, rival, advice, error);
}

/* Tries any two ignored neighbours, and the next column in place of either end. */
static stf_status audit_ends(const EdgeLayout *layout, Rows rows, bool two_mode, stf_error *error) {
    const int first = layout->ends[0], next = first + 2;
    for (int b = 1; b < smaller(layout->width, PROBED_COLUMNS); b++)
        if (layout_ignores(layout, b - 1) && layout_ignores(layout, b) &&
            !columns_meet(rows, b - 1, b) && column_variety(rows, b) > 2)
            TRY(offer_ends(layout, judge_ends(layout, rows, b - 1, b), b - 1, b, error));
    if (layout->ends_by != BY_PLACE || two_mode || next >= layout->width)
        return STF_OK;
    for (int a = first; a < next; a++)
        TRY(offer_ends(layout, judge_ends(layout, rows, a, next), a, next, error));
    return offer_ends(layout, judge_clock(layout, rows), first + 1, next, error);
}

/* Does `owner` have each node once, and do several columns name most of the others? */
static stf_status audit_owner(const EdgeLayout *layout, Rows rows, int owner, stf_error *error) {
    char advice[300];
    snprintf(
        advice, sizeof advice,
        "column %d may name who nominates; set data.format = nominations and data.columns = %d",
        owner + 1, owner + 1);
    int count = 0, headed = 0;
    for (int k = 0; k < smaller(layout->width, PROBED_COLUMNS); k++)
        if (k != layout->weight && !columns_meet(rows, k, owner) && !column_is_numbering(rows, k) &&
            column_overlap(rows, k, owner) > MOST &&
            column_overlap(rows, owner, k) > (count ? KIN : MOST)) {
            text_append(advice, sizeof advice, ",%d", k + 1);
            headed += is_partner_heading(row_cell(layout->header, k));
            count++;
        }
    const bool sure = layout->weight < 0 && (headed || column_is_text(rows, owner));
    return object(layout,
                  count < 2 || rows.count <= count + 1 ? WORSE
                  : sure                               ? BETTER
                                                       : AS_GOOD,
                  advice, error);
}

/* Names of nodes again, and not merely another identifier of the row's own two. */
static bool names_other_nodes(Rows rows, const int ends[2], int column) {
    int others = 0;
    for (const Row *row = rows.items; row < rows.items + rows.count; row++) {
        const char *cell = row_cell(*row, column);
        const Rows own = {row, 1};
        others += is_text(cell) && !columns_meet(own, column, ends[0]) &&
                  !columns_meet(own, column, ends[1]) &&
                  (column_contains(rows, ends[0], cell) || column_contains(rows, ends[1], cell));
    }
    return 2 * others > rows.count;
}

/* What is wrong with ends that were taken by their place, if anything. */
static const char *fault_of_rows(const EdgeLayout *layout, Rows rows) {
    const int first = layout->ends[0], second = layout->ends[1];
    const bool unrelated = column_kinship(rows, first, second) == 0;
    if (rows.count > 1 && line_matches(rows.items[0].cells[0], "^[[(][^])]*$") &&
        rows.items[1].cells[0][0] == rows.items[0].cells[0][0])
        return "the rows have punctuation around their names; write two plain names on each line, "
               "or set data.columns = 1,2 to keep it";
    if (layout->sheet->separator == ' ' && !layout->header.count && column_is_text(rows, first) &&
        unrelated && column_kinship(rows, first, second + 1) > 0 &&
        column_kinship(rows, second, second + 2) > 0)
        return "the names seem to hold spaces, which also separate the cells; put each name in "
               "double quotes, or a comma or tab between the two";
    if (names_other_nodes(rows, layout->ends, first - 1) ||
        names_other_nodes(rows, layout->ends, second + 1))
        return "the rows seem to name more than two nodes each; put names that hold spaces in "
               "quotes, or set data.format = adjlist if each row has a node and then its "
               "partners, or else name the two columns of nodes in data.columns";
    if (holds_fractions(rows, first) != holds_fractions(rows, second) ||
        (holds_fractions(rows, first) && unrelated))
        return "a column that should have nodes holds fractions; name the two columns of nodes in "
               "data.columns, or set data.format";
    return NULL;
}

/* Users and items are numbered separately. Users and friends are not, nor callers and callees. */
static void audit_sets(const EdgeLayout *layout, Rows rows) {
    enum { STEM = 3 }; /* the letters that "who" and "whom" share */
    const int *ends = layout->ends;
    const char *first = row_cell(layout->header, ends[0]),
               *second = row_cell(layout->header, ends[1]);
    if (is_text(first) && is_text(second) && strncmp(first, second, STEM) != 0 &&
        !is_partner_heading(first) && !is_partner_heading(second) && !are_twins(first, second) &&
        column_is_numeric(rows, ends[0]) && column_kinship(rows, ends[0], ends[1]) > 0)
        note_doubt(
            layout->sheet->notes, "one set of nodes assumed",
            "a number under \"%.60s\" and the same under \"%.60s\" are one node; if they are "
            "different things, set data.kind = two-mode, and if not, data.columns = %d,%d",
            first, second, ends[0] + 1, ends[1] + 1);
}

stf_status audit_layout(const EdgeLayout *layout, const DataSettings *settings, stf_error *error) {
    const Rows rows = layout_rows(layout);
    const bool two_mode = settings->kind == SHAPE_RECTANGULAR,
               by_place = layout->ends_by == BY_PLACE;
    const CellCounts weights = column_counts(rows, layout->weight);
    if (layout->weight_by == BY_PLACE && settings->threshold == 0 && rows.count >= ENOUGH_ROWS &&
        weights.first == 0 && !weights.falls && !weights.pointed &&
        column_variety(rows, layout->weight) > 2)
        return FAIL(error, STF_BAD_INPUT,
                    "column %d has no heading and counts up from 0, as times do, but a weight of 0 "
                    "is no link; set data.weight to none, or to %d if these are weights",
                    layout->weight + 1, layout->weight + 1);
    if (layout->ends_by < BY_HEADING || rows.count == 0)
        return STF_OK;
    const char *from = row_cell(layout->header, layout->ends[0]),
               *to = row_cell(layout->header, layout->ends[1]);
    for (int k = 0; k < smaller(layout->header.filled, PROBED_COLUMNS) &&
                    (by_place || is_partner_heading(from));
         k++)
        if (*layout->header.cells[k] && k != layout->ends[1] &&
            !are_twins(layout->header.cells[k], to) &&
            (k == 0 || is_node_heading(layout->header.cells[k])) && column_is_distinct(rows, k))
            TRY(audit_owner(layout, rows, k, error));
    const char *fault = by_place || are_twins(from, to) ? fault_of_rows(layout, rows) : NULL;
    if (fault)
        return FAIL(error, STF_BAD_INPUT, "%s", fault);
    if (by_place && !two_mode)
        audit_sets(layout, rows);
    return audit_ends(layout, rows, two_mode, error);
}

static bool may_be_tie(const EdgeLayout *layout, Rows rows, int column) {
    const char *heading = row_cell(layout->header, column);
    return layout_ignores(layout, column) && !is_circumstance(heading) &&
           (word_index(row_cell(rows.items[0], column), "yes no y n") >= 0 ||
            (!is_index_heading(heading) && column_is_numeric(rows, column)));
}

static bool denies(const char *cell) {
    double value;
    parse_cell(cell, DECIMAL_AUTO, &value);
    return value == 0 || word_index(cell, "no n") >= 0;
}

stf_status audit_ties(const EdgeLayout *layout, bool lists_every_pair, stf_error *error) {
    const Rows rows = layout_rows(layout);
    int columns[PROBED_COLUMNS], candidates = 0, column = 0;
    for (int k = 0; k < smaller(layout->width, PROBED_COLUMNS) && rows.count; k++)
        if (may_be_tie(layout, rows, k))
            columns[candidates++] = k;
    long line = 0; /* the first denial, in the leftmost column that has one */
    TRY(sheet_seek_row(layout->sheet, layout->first_row, error));
    Row row = {.count = 1};
    for (int open = candidates; open > 0 && row.count;) {
        TRY(sheet_next(layout->sheet, &row, error));
        for (int k = 0; k < open; k++)
            if (denies(row_cell(row, columns[k]))) {
                column = columns[open = k];
                line = row.line;
            }
    }
    const CellCounts counts = column_counts(rows, column);
    const Keyword name = layout_column_name(layout, column, "");
    if (line && ((candidates == 1 && counts.numbers) || lists_every_pair))
        return FAIL(
            error, STF_BAD_INPUT,
            "line %ld has a 0 or a no in the column %s, which may or may not mean \"no link\"; "
            "set data.weight to the column that holds the tie, such as %s, or else to none",
            line, name.text, name.text);
    if (line && counts.binary == counts.numbers)
        note_doubt(layout->sheet->notes, "every row taken for a link",
                   "though the column %s looks like a tie; set data.weight to it, or to none",
                   name.text);
    return STF_OK;
}
