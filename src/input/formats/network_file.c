#include "input/formats/network_file.h"

#include <stdio.h>
#include <string.h>

#include "base/status.h"
#include "base/text/words.h"
#include "input/detect/sheet_format.h"
#include "input/formats/edge_list.h"

#define IN_ROWS "data.separator data.skip "

static const struct {
    const char *name;
    NetworkReader *read;
    const char *uses;               /* of the settings that mention_unused knows */
    const char *ending, *signature; /* of the file's name, and of one of its first lines */
} FORMATS[] = {
    [FORMAT_EDGES] = {"edge list", read_edge_list, IN_ROWS "data.header data.columns data.weight",
                      NULL, NULL},
    [FORMAT_MATRIX] = {"adjacency matrix", read_adjacency,
                       IN_ROWS "data.header data.blank data.diagonal data.row_names", NULL, NULL},
    [FORMAT_MATRIX_MARKET] = {"Matrix Market", read_matrix_market, IN_ROWS, NULL,
                              "^%[% ]*MatrixMarket"},
    [FORMAT_SIF] = {"SIF", read_sif, IN_ROWS, ".sif", NULL},
    [FORMAT_ADJACENCY_LIST] = {"adjacency list", read_adjacency_list,
                               IN_ROWS "data.header data.columns", ".adjlist", NULL},
    [FORMAT_NOMINATIONS] = {"nominations", read_adjacency_list, IN_ROWS "data.header data.columns",
                            NULL, NULL},
    [FORMAT_LGL] = {"LGL", read_lgl, "data.weight", ".lgl", NULL},
    [FORMAT_UCINET] = {"UCINET DL", read_ucinet, "", NULL,
                       "^dl([ ,\t]+(n[rcm]? *[= ] *[0-9]|format|labels).*)?,?$"},
    [FORMAT_PAJEK] = {"Pajek", read_pajek, "data.weight", NULL, "^[*](vertices|network)"},
    [FORMAT_GML] = {"GML", read_gml, "data.weight", NULL, "^graph[ \t]*([[]|$)"},
    [FORMAT_GRAPHML] = {"GraphML", read_graph_xml, "data.weight", NULL, "^(<.*)?<graphml"},
    [FORMAT_GEXF] = {"GEXF", read_graph_xml, "data.weight", NULL, "^(<.*)?<gexf"},
};

/* First lines of what an edge-list reader would make nonsense of. */
static const char *const NOT_READ[][2] = {
    {"^<(!DOCTYPE )?html", "a web page"},
    {"^([{]|[[] *([{[]|$))", "JSON or a printed array"},
    {"^(graph|digraph|strict).*[{}]$", "a Graphviz file"},
    {"^[|] ", "a Markdown table"},
    {"^(nodedef>|[*]node data|LEDA.GRAPH)", "a GDF, VNA or LEDA file"},
};

/* In LGL, each "# node" is followed by its partners. Numbered ones could also be links between
 * comments, unless some get such a line later. */
typedef struct {
    Names partners;
    char owner[64];
    bool has_names, is_likely, is_broken;
} LglSigns;

static stf_status watch_for_lgl(const char *text, LglSigns *signs, stf_error *error) {
    const char *name = skip_spaces(text + (*text == '#')),
               *rest = skip_spaces(name + strcspn(name, " \t"));
    char word[sizeof signs->owner];
    snprintf(word, sizeof word, "%.*s", (int)strcspn(name, " \t"), name);
    signs->is_broken |= *text == '#' ? *rest || !*word
                                     : !*signs->owner || strcmp(word, signs->owner) == 0 ||
                                           (*rest && is_text(rest));
    signs->has_names |= *text != '#' && is_text(word);
    if (*text != '#')
        return names_add(&signs->partners, word, &(int){0}, error);
    signs->is_likely |= signs->has_names || names_find(&signs->partners, word) >= 0;
    memcpy(signs->owner, word, sizeof word);
    return STF_OK;
}

static stf_status sniff_lines(Sheet *sheet, LglSigns *lgl, NetworkFormat *format,
                              stf_error *error) {
    enum { LINES_SEARCHED = 200, CONTENT_LINES = 6 };
    bool is_xml = false;
    for (int content = 0; !*format && sheet->lines.number < LINES_SEARCHED &&
                          (content < CONTENT_LINES || !lgl->is_broken);) {
        Line line;
        TRY(lines_next(&sheet->lines, &line, error));
        if (!line.text)
            break;
        const char *text = trim(line.text);
        if (!*text)
            continue;
        TRY(watch_for_lgl(text, lgl, error));
        is_xml |= starts_with(text, "<?xml");
        for (size_t k = 0; k < COUNT_OF(FORMATS) && content < CONTENT_LINES && *text != '#'; k++)
            if (FORMATS[k].signature && line_matches(text, FORMATS[k].signature))
                *format = (NetworkFormat)k;
        if (*format || *text == '#' || *text == '%' || content++ > 0)
            continue;
        for (size_t k = 0; k < COUNT_OF(NOT_READ); k++)
            if (line_matches(text, NOT_READ[k][0]))
                return FAIL(error, STF_BAD_INPUT,
                            "this looks like %s, which is not read; export the network as an edge "
                            "list or GraphML, or set data.format",
                            NOT_READ[k][1]);
    }
    if (!*format)
        *format = is_xml                              ? FORMAT_GRAPHML
                  : lgl->is_likely && !lgl->is_broken ? FORMAT_LGL
                                                      : FORMAT_AUTO;
    return STF_OK;
}

static bool comes_in_rows(NetworkFormat format) {
    return format < FORMAT_LGL;
}

/* Leaves the sheet at its start, and surveyed if it comes in rows. */
static stf_status find_format(Sheet *sheet, const DataSettings *settings, NetworkFormat *format,
                              stf_error *error) {
    LglSigns lgl = {0};
    const stf_status status = *format ? STF_OK : sniff_lines(sheet, &lgl, format, error);
    names_free(&lgl.partners);
    TRY(status);
    const bool was_open = !*format;
    if (!*format && ends_with(sheet->name, ".tgf"))
        return FAIL(error, STF_BAD_INPUT, "TGF is not read; export the network as an edge list");
    for (size_t k = 0; !*format && k < COUNT_OF(FORMATS); k++)
        *format = FORMATS[k].ending && ends_with(sheet->name, FORMATS[k].ending) ? (NetworkFormat)k
                                                                                 : FORMAT_AUTO;
    if (*format == FORMAT_SIF && !sheet->options.separator)
        sheet->options.separator = SEPARATOR_TAB; /* read_sif falls back on spaces */
    if (*format == FORMAT_ADJACENCY_LIST && was_open && !sheet->options.header)
        sheet->options.header = ANSWER_NO;
    TRY(comes_in_rows(*format) ? sheet_survey(sheet, error) : sheet_seek(sheet, 0, error));
    if (!*format)
        *format = settings->columns.count > 2 ? FORMAT_NOMINATIONS
                  : settings->columns.count   ? FORMAT_EDGES
                                              : sheet_format(sheet, settings->kind);
    if (was_open && *format == FORMAT_EDGES && ends_with(sheet->name, ".mtx") &&
        column_counts(sample_from(sheet, 0), 0).texts == 0 && !has_headerless_dialect(sheet))
        *format = FORMAT_MATRIX_MARKET;
    return STF_OK;
}

static void mention_unused(NetworkFormat format, const DataSettings *settings, Notes *notes) {
    const TextOptions text = settings->text;
    const struct {
        const char *key;
        bool is_set;
    } keys[] = {
        {"data.columns", settings->columns.count}, {"data.weight", settings->weight},
        {"data.blank", settings->blank},           {"data.diagonal", settings->diagonal},
        {"data.row_names", text.row_names},        {"data.header", text.header},
        {"data.separator", text.separator},        {"data.skip", text.skip},
    };
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        if (keys[k].is_set && word_index(keys[k].key, FORMATS[format].uses) < 0)
            note_aloud(notes, "setting ignored", "%s (of no use for this format)", keys[k].key);
}

static stf_status read_opened(Sheet *sheet, const DataSettings *settings, RawNetwork *raw,
                              stf_error *error) {
    NetworkFormat format = settings->text.verbatim ? FORMAT_EDGES : settings->format;
    TRY(find_format(sheet, settings, &format, error));
    note(sheet->notes, "format", "%s", FORMATS[format].name);
    mention_unused(format, settings, sheet->notes);
    raw->wanted_relation = settings->relation;
    const stf_status status = FORMATS[format].read(sheet, settings, raw, error);
    if (status != STF_OK)
        error_prefix(error, "read as %s", FORMATS[format].name);
    return status;
}

stf_status read_network_file(const DataSettings *settings, Notes *notes, RawNetwork *raw,
                             stf_error *error) {
    Sheet sheet;
    stf_status status = sheet_open_lines(settings->network, settings->text, notes, &sheet, error);
    if (status == STF_OK)
        status = read_opened(&sheet, settings, raw, error);
    sheet_close(&sheet);
    return status;
}
