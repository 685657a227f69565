#include "input/detect/headings.h"

#include <string.h>

#include "base/order.h"
#include "base/status.h"

#define NODE_WORDS                                                                                 \
    "node nodes nodeid vertex id name names label actor person people user member "                \
    "individual animal author character gene protein interactor item word page "                   \
    "city country species student player employee respondent ego var row col "                     \
    "column left right first second start end parent child head tail source "                      \
    "target from to friend partner contact neighbor neighbour alter follower "                     \
    "followee coauthor"
#define WEIGHT_WORDS                                                                               \
    "weight weights edgeweight combinedscore w wt value strength count counts freq frequency n "   \
    "score sign rating similarity link linked tie connected"
#define OCCASIONS "time timestamp t date year month week day period wave layer onset terminus"
#define CIRCUMSTANCES OCCASIONS " id edgeid key type label group class color colour index"
#define IDENTIFIERS "id name symbol"

static const struct {
    const char *from, *to; /* any of the words of `to` */
} ENDS[] = {
    {"source", "target dest destination"},
    {"from", "to"},
    {"src", "dst dest trg tgt"},
    {"origin", "destination dest"},
    {"sender", "receiver recipient"},
    {"ego", "alter"},
    {"bait", "prey"},
    {"citing", "cited"},
};

/* Whether the heading is one of `words`, perhaps followed by one of the IDENTIFIERS. */
static bool identifies(const char *heading, const char *words) {
    Keyword stem = keyword_of(heading);
    size_t length = 2;
    while (length < strlen(stem.text) && word_index(stem.text + length, IDENTIFIERS) < 0)
        length++;
    stem.text[length] = '\0';
    return heading_is(heading, words) || heading_is(stem.text, words);
}

bool is_node_heading(const char *heading) {
    return identifies(heading, NODE_WORDS);
}

int weight_rank(const char *heading) {
    return word_index(keyword_of(heading).text, WEIGHT_WORDS);
}

bool is_circumstance(const char *heading) {
    return heading_is(heading, CIRCUMSTANCES);
}

bool is_occasion(const char *heading) {
    return heading_is(heading, OCCASIONS);
}

bool describes_link(const char *heading) {
    enum { LONGEST_LIKE_A_NAME = 3 }; /* "w", "t" or "key" may as well be a node */
    return strlen(heading) > LONGEST_LIKE_A_NAME &&
           (weight_rank(heading) >= 0 || is_circumstance(heading));
}

bool both_head_nodes(const char *first, const char *second) {
    return is_node_heading(first) && is_node_heading(second);
}

/* What two headings share, if they differ in one character alone, as twins do; or else "?". */
static Keyword stem_of_twins(const char *first, const char *second) {
    Keyword stem = keyword_of(first);
    const Keyword other = keyword_of(second);
    size_t k = 0;
    while (stem.text[k] && stem.text[k] == other.text[k])
        k++;
    if (word_index((char[]){stem.text[k], other.text[k], '\0'}, "12 01 ab ij xy uv") < 0 ||
        strcmp(stem.text + k + 1, other.text + k + 1) != 0)
        return (Keyword){"?"};
    memmove(stem.text + k, stem.text + k + 1, strlen(stem.text + k));
    return stem;
}

bool are_twins(const char *first, const char *second) {
    return *stem_of_twins(first, second).text != '?';
}

static EndsMatch match_ends(const char *first, const char *second) {
    const Keyword from = keyword_of(first), to = keyword_of(second);
    for (size_t k = 0; k < COUNT_OF(ENDS); k++) {
        const char *rest = from.text + strlen(ENDS[k].from);
        Keyword stem = to;
        if (!starts_with(from.text, ENDS[k].from) || !ends_with(to.text, rest) || is_occasion(rest))
            continue;
        stem.text[strlen(to.text) - strlen(rest)] = '\0';
        if (heading_is(stem.text, ENDS[k].to))
            return !*rest || heading_is(rest, "id")              ? ENDS_EXACTLY
                   : identifies(rest, IDENTIFIERS " node label") ? ENDS_BY_NAME
                                                                 : ENDS_PARTLY;
    }
    const Keyword stem = stem_of_twins(first, second);
    if ((!*stem.text && heading_is(first, "i u")) ||
        (heading_is(first, "tail") && heading_is(second, "head")))
        return ENDS_IF_HEADER;
    if (is_node_heading(stem.text) && (strstr(stem.text, "name") || strstr(stem.text, "label")))
        return strchr("uixUIX", *first) ? ENDS_PARTLY : ENDS_BY_NAME; /* u_name beside u */
    return is_node_heading(stem.text) ? ENDS_EXACTLY : ENDS_NOT;
}

EndsMatch find_link_ends(Row header, int ends[2]) {
    const int count = smaller(header.filled, PROBED_COLUMNS);
    EndsMatch best = ENDS_NOT;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count && is_text(header.cells[i]); j++) {
            const EndsMatch match = match_ends(header.cells[i], header.cells[j]);
            if (match > best && ends)
                memcpy(ends, (int[]){i, j}, sizeof(int[2]));
            best = match > best ? match : best;
        }
    return best;
}

bool names_link_ends(Row row, int ends[2]) {
    const EndsMatch match = find_link_ends(row, ends);
    return match != ENDS_NOT && match != ENDS_IF_HEADER;
}
