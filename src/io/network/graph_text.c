#include "io/network/graph_text.h"

#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "io/input_limits.h"
#include "io/network/raw_network.h"
#include "io/text/words.h"

typedef struct {
    FILE *out;
    int graphs;
    double declared_nodes;
    bool finished; /* what follows is not the network */
} Tidier;

static void write_pajek_line(Tidier *tidier, const char *text) {
    const int word = (int)strcspn(text, " \t:");
    if (starts_with(text, "*partition") || starts_with(text, "*vector") ||
        starts_with(text, "*permutation") || starts_with(text, "*cluster"))
        tidier->finished = true;
    if (starts_with(text, "*network")) {
        tidier->finished = false;
        text = "";
    }
    if (tidier->finished || !*text || *text == '%') {
        fputc('%', tidier->out); /* igraph stumbles over blank lines */
    } else if (starts_with(text, "*vertices")) {
        tidier->declared_nodes = strtod(text + word, NULL);
        tidier->graphs++;
        /* Without the size of a first mode, igraph allows links within a mode too. */
        fprintf(tidier->out, "*Vertices %ld", strtol(text + word, NULL, 10));
    } else if (*text == '*') {
        fprintf(tidier->out, "%.*s", word, text); /* without the name of a relation */
    } else {
        fputs(text, tidier->out);
    }
}

/* NetworkX writes &#233; for é, which igraph would leave as it is. */
static void write_gml_line(Tidier *tidier, const char *text) {
    tidier->graphs += strncmp(text, "graph", 5) == 0 && strchr(" [", text[5]);
    for (const char *entity; (entity = strstr(text, "&#"));) {
        char *end;
        const long point = strtol(entity + 2, &end, 10);
        const bool valid = *end == ';' && point > 0 && point <= 0x10FFFF && point >> 11 != 0x1B;
        fwrite(text, 1, (size_t)(entity - text) + (valid ? 0 : 2), tidier->out);
        text = valid ? end + 1 : entity + 2;
        if (valid && (point == '"' || point == '&')) {
            fputs(point == '"' ? "&quot;" : "&amp;", tidier->out);
        } else if (valid) {
            char character[4];
            fwrite(character, 1, (size_t)(write_utf8(character, (int)point) - character),
                   tidier->out);
        }
    }
    fputs(text, tidier->out);
}

static stf_status write_graphml_line(Tidier *tidier, const char *text, stf_error *error) {
    if (strstr(text, "<gexf") || strstr(text, "XGMML"))
        return FAIL(error, STF_BAD_INPUT, "GEXF and XGMML are not read; export it as GraphML");
    if (strstr(text, "<hyperedge") || strstr(text, "<!ENTITY"))
        return FAIL(error, STF_BAD_INPUT, "hyperedges and XML entities are not read; remove them");
    /* The declared encoding is no longer that of the text. */
    if (starts_with(text, "<?xml ") && strstr(text, "?>"))
        text = strstr(text, "?>") + 2;
    for (const char *tag = text; (tag = strstr(tag, "<graph")); tag++)
        tidier->graphs += strchr(" \t>", tag[strlen("<graph")]) != NULL;
    fputs(text, tidier->out);
    return STF_OK;
}

static stf_status write_line(Tidier *tidier, NetworkFormat format, Line line, stf_error *error) {
    if (line.decoding == DECODED_BADLY)
        return FAIL(error, STF_BAD_INPUT,
                    "the text is neither UTF-8 nor Western European; set data.encoding");
    const char *text = trim(line.text);
    if (format == FORMAT_GML)
        write_gml_line(tidier, text);
    else if (format == FORMAT_PAJEK)
        write_pajek_line(tidier, text);
    else
        TRY(write_graphml_line(tidier, text, error));
    if (tidier->graphs > 1)
        return FAIL(error, STF_BAD_INPUT,
                    "a second or nested graph starts here; save the one to fit by itself");
    fputc('\n', tidier->out);
    return STF_OK;
}

stf_status write_graph_text(Lines *lines, NetworkFormat format, Notes *notes, FILE *out,
                            stf_error *error) {
    Tidier tidier = {.out = out};
    Tally western = {0};
    for (size_t bytes = 0; bytes <= MAX_GRAPH_FILE_BYTES;) {
        Line line;
        TRY(lines_next(lines, &line, error));
        if (!line.text) {
            note_tally(notes, "lines read as Windows-1252", western, "; see data.encoding");
            return check_declared_nodes(tidier.declared_nodes, (size_t)lines->number, error);
        }
        bytes += line.length + 1;
        if (line.decoding == DECODED_AS_WESTERN)
            tally(&western, line.number);
        const stf_status status = write_line(&tidier, format, line, error);
        if (status != STF_OK)
            error_prefix(error, "line %ld", line.number);
        TRY(status);
    }
    return FAIL(error, STF_BAD_INPUT,
                "the file exceeds this format's limit of %d MB; convert it to an edge list",
                MAX_GRAPH_FILE_BYTES >> 20);
}
