/* The formats that give a node and then its partners: SIF, LGL, adjacency lists and nominations. */
#include <stdio.h>
#include <string.h>

#include "base/order.h"
#include "base/status.h"
#include "base/text/words.h"
#include "input/detect/headings.h"
#include "input/detect/nominations.h"
#include "input/formats/readers.h"
#include "input/text/header.h"

/* As in Cytoscape, names may hold spaces only if the file has tabs. */
static void choose_sif_separator(Sheet *sheet) {
    for (int k = 0; k < sheet->sample_count; k++)
        if (sheet->sample[k].filled > 1)
            return;
    sheet->separator = ' ';
}

/* A node, a relation and its partners, or a lone node. */
static stf_status read_sif_row(Row row, RawNetwork *raw, stf_error *error) {
    if (!*row.cells[0] || row.filled == 2)
        return FAIL(error, STF_BAD_INPUT,
                    "expected a node, a relation and other nodes; for a plain list of pairs, set "
                    "data.format = edges");
    int node, partner;
    bool wanted = false;
    TRY(names_add(&raw->names, row.cells[0], &node, error));
    if (row.filled > 2)
        TRY(raw_meet_relation(raw, row.cells[1], &wanted, error));
    for (int k = 2; k < row.filled; k++) {
        if (*row.cells[k])
            TRY(names_add(RAW_NAMES(raw, 1), row.cells[k], &partner, error));
        if (*row.cells[k] && wanted)
            TRY(raw_add(raw, node, partner, 1, error));
    }
    return STF_OK;
}

stf_status read_sif(Sheet *sheet, const DataSettings *settings, RawNetwork *raw, stf_error *error) {
    (void)settings;
    choose_sif_separator(sheet);
    size_t rows = 0, like_weights = 0; /* some programs add one, which SIF takes for a partner */
    for (Row row;; rows++) {
        TRY(sheet_next(sheet, &row, error));
        if (row.count == 0)
            break;
        if (rows == 0 && row.filled == 3 && is_text(row.cells[1]) &&
            both_head_nodes(row.cells[0], row.cells[2])) {
            note(sheet->notes, "header", "line %ld", row.line);
            continue;
        }
        like_weights += row.filled == 4 && is_text(row.cells[0]) && is_text(row.cells[2]) &&
                        is_number(row.cells[3]);
        TRY(blame_line(read_sif_row(row, raw, error), row.line, error));
    }
    if (2 * like_weights > rows)
        return FAIL(error, STF_BAD_INPUT,
                    "the fourth column looks like weights, which SIF does not have; set "
                    "data.format = edges, data.columns = 1,3 and data.weight = 4");
    return STF_OK;
}

/* "# node", then a line for each partner, perhaps with a weight. */
stf_status read_lgl(Sheet *sheet, const DataSettings *settings, RawNetwork *raw, stf_error *error) {
    const bool ignores_weights = settings->weight && word_index(settings->weight, "none") == 0;
    for (int node = -1, partner;;) {
        Line line;
        Row row;
        TRY(sheet_next_line(sheet, &line, error));
        if (!line.text)
            return STF_OK;
        if (*line.text == '#' && line.text[1])
            TRY(names_add(&raw->names, skip_spaces(line.text + 1), &node, error));
        if (*line.text == '#' || !*line.text)
            continue;
        TRY(split_cells(&sheet->splitter, line.text, ' ', &row, error));
        double weight = 1;
        if (node < 0 || row.count > 2 ||
            (row.count == 2 && parse_cell(row.cells[1], DECIMAL_POINT, &weight) == CELL_TEXT))
            return FAIL(
                error, STF_BAD_INPUT,
                "line %ld: expected \"# node\", or below that a partner and perhaps a weight",
                line.number);
        raw->weighted |= row.count == 2 && !ignores_weights;
        TRY(names_add(RAW_NAMES(raw, 1), row.cells[0], &partner, error));
        TRY(raw_add(raw, node, partner, ignores_weights ? 1 : weight, error));
    }
}

typedef struct {
    Sheet *sheet;
    int first_row, owner;         /* the column of the node whose row it is */
    int *partners, partner_count; /* their columns; with a count of 0, all after the owner's */
} ListLayout;

/* data.columns names the owner and then the partners; else a family such as friend1, friend2 does.
 */
static stf_status find_list_layout(const DataSettings *settings, ListLayout *layout,
                                   stf_error *error) {
    Sheet *sheet = layout->sheet;
    const int titles = first_full_row(sheet);
    const Row top = sheet->sample[titles];
    const Answer answer = sheet->options.header;
    const bool looks_headed = settings->format == FORMAT_NOMINATIONS || lists_nominations(sheet) ||
                              (settings->columns.count && is_text(settings->columns.items[0])) ||
                              is_node_heading(top.cells[0]);
    const Rows below = sample_from(sheet, titles + 1);
    const Nominations family = find_nominations(top, below);
    const bool headed = answer ? answer == ANSWER_YES
                               : looks_headed && !column_contains(below, 0, row_cell(top, 1)) &&
                                     !column_contains(below, 1, top.cells[0]);
    const Row header = headed ? top : (Row){0};
    layout->first_row = headed ? titles + 1 : 0;
    sheet_note_titles(sheet, layout->first_row, header);
    const TextList asked = settings->columns;
    layout->partner_count = asked.count ? asked.count - 1 : header.count ? family.count : 0;
    layout->partners = NEW(&sheet->arena, int, layout->partner_count);
    TRY(arena_check(&sheet->arena, error));
    for (int k = 0; k < asked.count; k++)
        TRY(find_column(header, larger(sheet->width, top.count), asked.items[k], "data.columns",
                        k ? &layout->partners[k - 1] : &layout->owner, error));
    for (int k = 0; !asked.count && k < layout->partner_count; k++)
        layout->partners[k] = family.columns[k];
    if (!asked.count && layout->partner_count)
        layout->owner = family.owner;
    if (layout->owner < 0)
        return FAIL(error, STF_BAD_INPUT,
                    "no column has a different node in each row; set data.columns to the node that "
                    "nominates and then its partners, such as \"%.60s\"",
                    top.cells[family.columns[0]]);
    if (header.count)
        note_aloud(
            sheet->notes, "nominations",
            "by \"%.60s\", from \"%.60s\" on; see data.columns and data.header",
            row_cell(header, layout->owner),
            row_cell(header, layout->partner_count ? layout->partners[0] : layout->owner + 1));
    return STF_OK;
}

static char *owner_of(const ListLayout *layout, Row row) {
    char *name = layout->owner < row.count ? row.cells[layout->owner] : NULL;
    if (name && ends_with(name, ":"))
        *strrchr(name, ':') = '\0';
    return name && *name ? name : NULL;
}

/* Surveys fill an unused place with NA, 0 or a negative code. */
static bool means_nobody(const char *cell) {
    double value;
    const CellKind kind = parse_cell(cell, DECIMAL_POINT, &value);
    return kind == CELL_MISSING || kind == CELL_BLANK || value <= 0 || strcmp(cell, ":") == 0;
}

static stf_status read_partners(const ListLayout *layout, Row row, int node, RawNetwork *raw,
                                stf_error *error) {
    const int count =
        layout->partner_count ? layout->partner_count : row.filled - layout->owner - 1;
    for (int k = 0; k < count; k++) {
        const char *cell =
            row_cell(row, layout->partner_count ? layout->partners[k] : layout->owner + 1 + k);
        char whole[32]; /* pandas writes 3.0 in a column that has gaps */
        snprintf(whole, sizeof whole, "%.*s", (int)strcspn(cell, "."), cell);
        if (ends_with(cell, ".0") && names_find(&raw->names, cell) < 0 && is_number(cell))
            cell = whole;
        int partner = names_find(RAW_NAMES(raw, 1), cell);
        const bool zero_is_node = !layout->first_row && strcmp(cell, "0") == 0;
        if (partner < 0 && means_nobody(cell) && !zero_is_node)
            continue;
        TRY(names_add(RAW_NAMES(raw, 1), cell, &partner, error));
        TRY(raw_add(raw, node, partner, 1, error));
    }
    return STF_OK;
}

/* Adds the owners of the rows, or their links as well. */
static stf_status read_lists(const ListLayout *layout, bool with_links, RawNetwork *raw,
                             stf_error *error) {
    TRY(sheet_seek_row(layout->sheet, layout->first_row, error));
    for (Row row;;) {
        TRY(sheet_next(layout->sheet, &row, error));
        if (row.count == 0)
            return STF_OK;
        const char *owner = owner_of(layout, row);
        if (!owner)
            return FAIL(error, STF_BAD_INPUT, "line %ld has no node in column %d", row.line,
                        layout->owner + 1);
        if (layout->first_row && is_total_label(owner)) {
            note_aloud(layout->sheet->notes, "totals skipped", "line %ld", row.line);
            continue;
        }
        int node;
        TRY(blame_line(names_add(&raw->names, owner, &node, error), row.line, error));
        if (with_links)
            TRY(blame_line(read_partners(layout, row, node, raw, error), row.line, error));
    }
}

stf_status read_adjacency_list(Sheet *sheet, const DataSettings *settings, RawNetwork *raw,
                               stf_error *error) {
    if (sheet->sample_count == 0)
        return STF_OK;
    ListLayout layout = {.sheet = sheet};
    TRY(find_list_layout(settings, &layout, error));
    TRY(read_lists(&layout, false, raw, error));
    const int owners = raw->names.count;
    TRY(read_lists(&layout, true, raw, error));
    raw->declared = layout.first_row ? SHAPE_DIRECTED : SHAPE_SYMMETRIC;
    if (raw->names.count > owners)
        (layout.first_row ? note_doubt : note_aloud)(
            sheet->notes, "partners without a row", "%d, such as \"%.60s\", were kept as nodes",
            raw->names.count - owners, raw->names.items[owners]);
    return STF_OK;
}
