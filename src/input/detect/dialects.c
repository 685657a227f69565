#include "input/detect/dialects.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "base/text/words.h"

/* SocioPatterns' sensors report every 20 seconds, in order. */
static bool starts_with_ticks(Rows rows) {
    const CellCounts times = column_counts(rows, 0);
    bool ticks = !times.falls && times.last > times.first && !block_counts(rows, 0).fractions,
         nodes = false;
    for (int k = 0; ticks && k < rows.count; k++) {
        ticks = strtoll(rows.items[k].cells[0], NULL, 10) % 20 == 0;
        nodes |= strtoll(row_cell(rows.items[k], 1), NULL, 10) % 20 != 0;
    }
    return ticks && nodes && column_kinship(rows, 1, 2) > column_kinship(rows, 0, 1);
}

static bool has_dictionaries(Rows rows) {
    for (int k = 0; k < rows.count; k++)
        if (*row_cell(rows.items[k], 2) == '{' && strstr(rows.items[k].cells[2], "'weight':"))
            return true;
    return false;
}

/* As in "ash (pp) bay". */
static bool has_joined_names(Rows rows) {
    for (int k = 0; rows.count && k < rows.items[0].filled; k++)
        if (line_matches(rows.items[0].cells[k], ". [(].+[)] ."))
            return true;
    return false;
}

#define NO_COLUMN "0"
#define KONECT(line)                                                                               \
    "KONECT", "^% *" line, .ends = {"1", "2"}, .sizes = "%% %1$lld %2$lld %3$lld",                 \
                           .lacks_header = true, .declares_nodes = true
#define MITAB "PSI-MITAB", .weight = NO_COLUMN, .nobody = "-"

static const Dialect DIALECTS[] = {
    {KONECT("bip unweighted"), .weight = NO_COLUMN, .shape = SHAPE_RECTANGULAR},
    {KONECT("bip "), .shape = SHAPE_RECTANGULAR},
    {KONECT("asym unweighted"), .weight = NO_COLUMN, .shape = SHAPE_DIRECTED},
    {KONECT("asym "), .shape = SHAPE_DIRECTED},
    {KONECT("sym unweighted"), .weight = NO_COLUMN},
    {KONECT("sym ")},
    {"SNAP", "^# *directed", .sizes = "# Nodes: %2$lld Edges: %1$lld", .shape = SHAPE_DIRECTED},
    {"BioGRID",
     .ends = {"officialsymbolinteractora officialsymbola",
              "officialsymbolinteractorb officialsymbolb"},
     .weight = NO_COLUMN, .nobody = "-"},
    {MITAB, .ends = {"idsinteractora idinteractora", "idsinteractorb idinteractorb"},
     .denial = "negative"},
    {MITAB, .first_line = "^[^#\t]+:[^\t]+\t[^\t]+\t.*MI:[0-9]{4}", .ends = {"1", "2"},
     .denial = "36", .lacks_header = true},
    {"STRING", .ends = {"preferrednamea", "preferrednameb"}},
    {"STRING", .column = "combinedscore", .ends = {"node1 protein1", "node2 protein2"},
     .weight = "combinedscore"},
    {"Gephi", .column = "type", .ends = {"source", "target"}, .way = "type"},
    {"Cytoscape", .column = "interaction", .fits = has_joined_names,
     .ends = {"name sharedname", "name sharedname"}},
    {"NetworkX", .fits = has_dictionaries, .ends = {"1", "2"}, .weight = "3"},
    {"pandas", "^(Unnamed: 0)?,0,1(,2)?$", .ends = {"2", "3"}},
    {"SocioPatterns", "^[0-9]", .fits = starts_with_ticks, .ends = {"2", "3"}, .weight = NO_COLUMN,
     .lacks_header = true, .lists_events = true},
    {"SNAP", .ends = {"fromnodeid", "tonodeid"}, .sizes = "# Nodes: %2$lld Edges: %1$lld"},
    {.name = NULL},
};

int dialect_column(const Sheet *sheet, Row header, const char *wanted) {
    long long number;
    if (wanted && parse_count(wanted, &number))
        return number <= sheet->width ? (int)number - 1 : -1;
    for (int k = 0; wanted && k < header.filled; k++)
        if (heading_is(header.cells[k], wanted))
            return k;
    return -1;
}

const Dialect *find_dialect(const Sheet *sheet, Row header, Rows rows) {
    for (const Dialect *dialect = DIALECTS;; dialect++) {
        const char *const columns[] = {dialect->column, dialect->ends[0], dialect->ends[1]};
        bool fits = true;
        for (size_t k = 0; k < COUNT_OF(columns); k++)
            fits &= !columns[k] || dialect_column(sheet, header, columns[k]) >= 0;
        if (fits &&
            (!dialect->first_line || line_matches(sheet->first_line, dialect->first_line)) &&
            (!dialect->fits || dialect->fits(rows)))
            return dialect;
    }
}

bool has_headerless_dialect(const Sheet *sheet) {
    return find_dialect(sheet, (Row){0}, sample_from(sheet, 0))->lacks_header;
}
