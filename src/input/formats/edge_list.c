#include "input/formats/edge_list.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/status.h"
#include "base/text/words.h"
#include "input/detect/layout_audit.h"

/* A row of units or totals, or the header again where files were joined. */
static bool is_not_a_link(const EdgeLayout *layout, Row row) {
    const char *from = row_cell(row, layout->ends[0]), *to = row_cell(row, layout->ends[1]);
    if (!*from || !*to)
        return (!*from && !*to && row.count == layout->width) || is_total_label(*from ? from : to);
    return layout->header.count && strcmp(from, row_cell(layout->header, layout->ends[0])) == 0 &&
           strcmp(to, row_cell(layout->header, layout->ends[1])) == 0 && is_text(from);
}

stf_status edge_next(const EdgeLayout *layout, Row *row, Tally *skipped, stf_error *error) {
    Sheet *sheet = layout->sheet;
    for (;; tally(skipped, row->line)) {
        TRY(sheet_next(sheet, row, error));
        if (row->count == 0 || sheet->options.verbatim)
            return STF_OK;
        if (!is_not_a_link(layout, *row))
            break;
    }
    if (!*row_cell(*row, layout->ends[0]) || !*row_cell(*row, layout->ends[1]))
        return FAIL(
            error, STF_BAD_INPUT,
            "line %ld does not name two nodes; complete it, or list nodes that have no link in "
            "data.nodes; for rows of a node and its partners, set data.format = adjlist",
            row->line);
    /* A cell too many or too few may mean that a name was cut in two. Only a header shows that the
     * cells left off a short row do not matter. */
    const bool may_be_short = layout->header.count && sheet->separator != ' ';
    if (layout->ends_by == BY_USER ||
        (row->filled <= layout->width && row->count > layout->weight &&
         (may_be_short || row->count >= sheet->width)))
        return STF_OK;
    return sheet_refuse_width(sheet, *row, layout->width, error);
}

/* Also yes or no; and from NetworkX's {'weight': 2.5}, where a link without one has weight 1. */
static stf_status read_weight(const EdgeLayout *layout, Row row, double *weight, stf_error *error) {
    const char *cell = row_cell(row, layout->weight), *key = "'weight':";
    const int answer = *cell > '9' ? word_index(cell, "no yes n y") : -1;
    *weight = answer < 0 ? 1 : answer % 2;
    if (*cell == '{' && strstr(cell, key)) {
        const char *value = strstr(cell, key) + strlen(key);
        value +=
            value[strcspn(value, "(,}")] == '(' ? strcspn(value, "(") + 1 : 0; /* np.float64( */
        char number[64], *cells[] = {number};
        snprintf(number, sizeof number, "%.*s", (int)strcspn(value, "),}"), value);
        cells[0] = trim(number);
        return sheet_number(layout->sheet, (Row){cells, 1, .line = row.line}, 0, weight, NULL,
                            error);
    }
    if (layout->weight < 0 || *cell == '{' || answer >= 0)
        return STF_OK;
    return sheet_number(layout->sheet, row, layout->weight, weight, NULL, error);
}

typedef struct {
    EdgeLayout layout;
    RawNetwork *raw;
    int denial, way, joint; /* the dialect's columns */
    Tally skipped, unweighted, undone, dropped;
} EdgeReader;

/* Cytoscape writes both ends in one cell, around the interaction: "ash (pp) bay". */
static stf_status find_ends(const EdgeReader *reader, Row row, const char *ends[2],
                            stf_error *error) {
    for (int k = 0; k < 2; k++)
        ends[k] = row.cells[reader->layout.ends[k]];
    if (ends[0] != ends[1])
        return STF_OK;
    char joint[256];
    snprintf(joint, sizeof joint, " (%s) ", row_cell(row, reader->joint));
    char *middle = strstr(ends[0], joint);
    if (!middle)
        return FAIL(error, STF_BAD_INPUT,
                    "\"%.80s\" is not of the form \"a%.40sb\"; export the network as SIF", ends[0],
                    joint);
    *middle = '\0';
    ends[1] = middle + strlen(joint);
    return STF_OK;
}

/* A row that is no link still shows that its nodes exist. */
static stf_status read_link(EdgeReader *reader, Row row, stf_error *error) {
    const EdgeLayout *layout = &reader->layout;
    RawNetwork *raw = reader->raw;
    const char *ends[2], *nobody = layout->dialect->nobody;
    bool wanted = true,
         real = reader->denial < 0 || word_index(row_cell(row, reader->denial), "true yes 1") < 0;
    int nodes[2] = {0, 0};
    TRY(blame_line(find_ends(reader, row, ends, error), row.line, error));
    names_prefetch(RAW_NAMES(raw, 1), ends[1]);
    for (int k = 0; k < 2; k++)
        if (nobody && strcmp(ends[k], nobody) == 0)
            real = false;
        else
            TRY(blame_line(names_add(RAW_NAMES(raw, k), ends[k], &nodes[k], error), row.line,
                           error));
    if (layout->relation >= 0)
        TRY(raw_meet_relation(raw, row_cell(row, layout->relation), &wanted, error));
    if (!real)
        tally(&reader->dropped, row.line);
    if (!real || !wanted)
        return STF_OK;
    double weight;
    TRY(read_weight(layout, row, &weight, error));
    if (!(weight > 0))
        tally(isnan(weight) ? &reader->unweighted : &reader->undone, row.line);
    const int way =
        reader->way < 0 ? -1 : word_index(row_cell(row, reader->way), "directed undirected");
    raw->declared = way == 0 ? SHAPE_DIRECTED : raw->declared;
    if (way == 1 && raw->shape == SHAPE_DIRECTED)
        TRY(raw_add(raw, nodes[1], nodes[0], weight, error));
    return raw_add(raw, nodes[0], nodes[1], weight, error);
}

/* What a file announces of itself; 0 where it does not. */
typedef struct {
    long long rows, nodes[2];
    bool numbered; /* the nodes are the numbers up to that, from 1 or else from 0 */
} Sizes;

/* Many collections start an edge list with "nodes links", or "nodes nodes links". */
static stf_status skip_size_line(EdgeLayout *layout, Sizes *sizes, stf_error *error) {
    enum { FEWEST_LINKS = 10 }; /* with fewer, the numbers may fit by chance */
    const Rows rows = layout_rows(layout), below = {rows.items + 1, rows.count - 1};
    if (layout->header.count || below.count < 1)
        return STF_OK;
    const Row top = rows.items[0];
    const bool square = top.filled == 3 && strcmp(top.cells[0], top.cells[1]) == 0;
    const CellCounts from = column_counts(below, 0), to = column_counts(below, 1);
    long long nodes, links;
    if (!(square || top.filled == 2) || !parse_count(top.cells[0], &nodes) ||
        !parse_count(top.cells[top.filled - 1], &links) || links < below.count ||
        from.texts + to.texts > 0 || (links < FEWEST_LINKS && top.count == layout->width) ||
        fmax(from.most, to.most) > (double)nodes ||
        (!square && (links == nodes || column_contains(below, 0, top.cells[1]) ||
                     column_contains(below, 1, top.cells[1]))))
        return STF_OK;
    size_t count;
    TRY(sheet_seek(layout->sheet, top.line + 1, error));
    TRY(sheet_count_rows(layout->sheet, &count, error));
    if ((long long)count == links) {
        note_aloud(layout->sheet->notes, "size line",
                   "line %ld was read as %lld nodes and %lld links", top.line, nodes, links);
        layout->first_row++;
        *sizes = (Sizes){links, {nodes}, true};
    }
    return STF_OK;
}

/* Adds those of the nodes up to `count` that have no link, if the others are all among them. */
static stf_status add_numbered_nodes(Names *names, long long count, size_t rows, stf_error *error) {
    const int first = names_find(names, "0") < 0;
    long long number;
    for (int k = 0; k < names->count; k++)
        if (!parse_count(names->items[k], &number) || number > count)
            return STF_OK;
    TRY(check_declared_nodes((double)count, rows, error));
    return count > names->count ? names_add_numbers(names, first, (int)count, error) : STF_OK;
}

static void describe(const EdgeReader *reader) {
    const EdgeLayout *layout = &reader->layout;
    Notes *notes = layout->sheet->notes;
    note_tally(notes, "rows of units, totals or headings skipped", reader->skipped, "");
    note_tally(notes, "rows that deny a link or lack a partner", reader->dropped, "");
    note_tally(notes, "weights that are empty or NA", reader->unweighted,
               "; such pairs count as not observed");
    if (layout->weight_by == BY_PLACE && reader->undone.count)
        note_doubt(notes, "weights assumed",
                   "column %d has no heading, and makes no link of %zu of the rows; set "
                   "data.weight to %d if that is right, or else to none",
                   layout->weight + 1, reader->undone.count, layout->weight + 1);
}

stf_status read_edges(EdgeLayout layout, RawNetwork *raw, stf_error *error) {
    Sheet *sheet = layout.sheet;
    const Dialect *dialect = layout.dialect;
    Sizes sizes = {.numbered = dialect->declares_nodes};
    for (int k = 0; dialect->sizes && k < sheet->comment_count && !sizes.rows; k++)
        sscanf(sheet->comments[k], dialect->sizes, &sizes.rows, &sizes.nodes[0], &sizes.nodes[1]);
    if (!raw_is_two_mode(raw))
        TRY(skip_size_line(&layout, &sizes, error));
    EdgeReader reader = {layout, raw, dialect_column(sheet, layout.header, dialect->denial),
                         dialect_column(sheet, layout.header, dialect->way),
                         .joint = dialect_column(sheet, layout.header, dialect->column)};
    raw->weighted = layout.weight >= 0;
    raw->declared = dialect->shape;
    raw->may_be_headed = !layout.header.count && !sheet->options.header && sheet->separator != ' ';
    raw->lists_events = dialect->lists_events;
    TRY(sheet_seek_row(sheet, layout.first_row, error));
    size_t rows = 0;
    for (Row row;; rows++) {
        TRY(edge_next(&layout, &row, &reader.skipped, error));
        if (row.count == 0)
            break;
        TRY(read_link(&reader, row, error));
    }
    if (!sheet->options.verbatim)
        describe(&reader);
    const double nodes = raw->names.count,
                 pairs = nodes * (raw_is_two_mode(raw) ? raw->second_set.count : (nodes - 1) / 2);
    if (layout.weight < 0 && layout.weight_by == BY_HEADING)
        TRY(audit_ties(&layout, (double)raw->count >= pairs, error));
    if (sizes.rows > (long long)rows ||
        (!sizes.numbered && !raw_is_two_mode(raw) && sizes.nodes[0] > raw->names.count))
        note_doubt(sheet->notes, "file may be cut short",
                   "it announces %lld nodes and %lld rows, but has %d in %zu", sizes.nodes[0],
                   sizes.rows, raw->names.count, rows);
    for (int end = 0; sizes.numbered && end <= raw_is_two_mode(raw); end++)
        TRY(add_numbered_nodes(RAW_NAMES(raw, end), sizes.nodes[end], rows, error));
    return STF_OK;
}

stf_status read_edge_list(Sheet *sheet, const DataSettings *settings, RawNetwork *raw,
                          stf_error *error) {
    EdgeLayout layout;
    TRY(edge_layout_find(sheet, settings, NULL, &layout, error));
    if (layout.dialect->shape == SHAPE_RECTANGULAR && !raw_is_two_mode(raw))
        return FAIL(error, STF_BAD_INPUT,
                    "this %s file is bipartite, so one number means different nodes in its two "
                    "columns; set data.kind = two-mode",
                    layout.dialect->name);
    TRY(audit_layout(&layout, settings, error));
    if (layout.weight_by == BY_PLACE && settings->threshold != 0)
        layout.weight_by = BY_USER; /* a threshold vouches for the weights */
    return read_edges(layout, raw, error);
}
