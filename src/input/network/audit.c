#include "input/network/audit.h"

#include <math.h>
#include <string.h>

#include "base/status.h"
#include "base/text.h"
#include "input/detect/headings.h"

static void show_first_links(const RawNetwork *raw, Notes *notes) {
    enum { SHOWN = 3 };
    char text[400] = "";
    for (size_t k = 0; k < raw->count && k < SHOWN; k++) {
        const Entry entry = raw->entries[k];
        text_append(text, sizeof text, "%s%.40s %s %.40s", k ? "; " : "",
                    raw->names.items[entry.from], raw_joint(raw),
                    RAW_NAMES(raw, 1)->items[entry.to]);
        if (raw->weighted)
            text_append(text, sizeof text, isnan(entry.weight) ? " (NA)" : " (%g)", entry.weight);
    }
    if (*text)
        note_aloud(notes, "first links", "%s", text);
}

static stf_status audit_relations(const RawNetwork *raw, Notes *notes, stf_error *error) {
    Listing all = {0};
    for (int k = 0; k < raw->relations.count; k++)
        listing_add(&all, raw->relations.items[k]);
    if (raw->wanted_relation && !raw->found_relation)
        return FAIL(error, STF_BAD_INPUT,
                    "data.relation = %.80s is not in the file, which names %s",
                    raw->wanted_relation, *all.text ? all.text : "no relations");
    if (!raw->wanted_relation && raw->relations.count > 1)
        note_doubt(notes, "relations merged", "%s; data.relation picks one", all.text);
    return STF_OK;
}

typedef struct {
    size_t links, sent; /* of one node */
} Uses;

/* A header or a line of counts, taken for a link, joins two nodes that nothing else mentions, or
 * has a number far beyond the others. Or it is the 0, 1 of pandas, and no link of 0 or 1 follows.
 */
static void audit_first_row(const RawNetwork *raw, const Uses *uses, Notes *notes) {
    enum {
        FEWEST_LINKS = 4, /* among so few, any link may stand alone */
        RARELY = 100, /* if more than one link in so many stands alone, the first is no exception */
    };
    const Entry first = raw->entries[0], second = raw->entries[raw->count > 1];
    size_t lone_links = 0, first_is_lone = 0;
    for (size_t k = raw->count; k-- > 0; lone_links += first_is_lone)
        first_is_lone = uses[raw->entries[k].from].links + uses[raw->entries[k].to].links == 2;
    long long last = 0, largest = 0, number;
    for (int k = 0; k < raw->names.count; k++)
        if (parse_count(raw->names.items[k], k == first.to ? &last : &number) && k != first.to)
            largest = number > largest ? number : largest;
    const char *from = raw->names.items[first.from], *to = raw->names.items[first.to];
    const bool beyond = uses[first.to].links == 1 && largest > 0 && largest <= raw->names.count &&
                        last > largest + 1;
    const bool ordinals =
        raw->may_be_headed && strcmp(from, "0") == 0 && last == 1 && raw->count > 2 &&
        (!raw->weighted || first.weight == 2) &&
        (uses[first.from].links == 1 || (second.from != first.from && second.from != first.to));
    if (ordinals || (raw->count > FEWEST_LINKS &&
                     (beyond || (first_is_lone &&
                                 (lone_links <= 1 + raw->count / RARELY || are_twins(from, to))))))
        note_doubt(
            notes, "first link unlike the others",
            "%.60s - %.60s may be a header or a line of counts; if so, set data.header = true",
            from, to);
}

/* For a list of links among one set of nodes. */
static stf_status audit_ends(const RawNetwork *raw, Notes *notes, stf_error *error) {
    Arena scratch = {0};
    Uses *uses = NEW(&scratch, Uses, raw->names.count);
    TRY(arena_check(&scratch, error));
    for (size_t k = 0; k < raw->count; k++) {
        uses[raw->entries[k].from].sent++;
        uses[raw->entries[k].from].links++;
        uses[raw->entries[k].to].links++;
    }
    size_t senders = 0, receivers = 0, both = 0;
    for (int k = 0; k < raw->names.count; k++) {
        senders += uses[k].sent > 0;
        receivers += uses[k].links > uses[k].sent;
        both += uses[k].sent > 0 && uses[k].links > uses[k].sent;
    }
    if (both == 0 && senders > 1 && receivers > 1 && raw->count > senders && raw->count > receivers)
        note_doubt(notes, "the two ends share no node",
                   "if they are two sets, set data.kind = two-mode; if either column is not of "
                   "nodes, see data.columns");
    audit_first_row(raw, uses, notes);
    arena_release(&scratch);
    return STF_OK;
}

stf_status audit_entries(const RawNetwork *raw, Notes *notes, stf_error *error) {
    TRY(audit_relations(raw, notes, error));
    show_first_links(raw, notes);
    const Names *second = &raw->second_set;
    if (!raw->declares_nodes && second->count <= 3 && names_find(second, "0") >= 0 &&
        names_find(second, "1") >= 0)
        note_doubt(notes, "edge list assumed",
                   "its second set is little but 0 and 1; if those are cells of a matrix, set "
                   "data.format = matrix");
    return raw->declares_nodes || raw_is_two_mode(raw) || raw->count == 0
               ? STF_OK
               : audit_ends(raw, notes, error);
}

static void audit_kind(const RawNetwork *raw, Merged merged, Notes *notes) {
    enum { RARELY = 100 }; /* an undirected list has a few pairs twice by accident */
    const bool some_mutual = merged.mutual * RARELY >= raw->count && merged.mutual > 0;
    const bool has_arcs = raw->direction == LISTED_EITHER_WAY && merged.mutual < raw->count &&
                          (some_mutual || raw->declared == SHAPE_DIRECTED);
    if (raw->declared == SHAPE_RECTANGULAR && !raw_is_two_mode(raw))
        note_doubt(
            notes, "two sets read as one",
            "the file marks two sets of nodes; set data.kind = two-mode to fit them as such");
    else if (raw->shape == SHAPE_SYMMETRIC && has_arcs)
        note_doubt(notes, "directions dropped",
                   "%zu of %zu pairs are listed one way only; set data.kind = directed to keep "
                   "that, or data.symmetrize to either or both",
                   raw->count - merged.mutual, raw->count);
    else if (raw->shape == SHAPE_DIRECTED && raw->direction == LISTED_ONCE && raw->count > 0)
        note_doubt(notes, "no directions",
                   "each link of the file became an arc both ways; see data.kind");
}

void audit_merged(const RawNetwork *raw, Merged merged, const DataSettings *settings,
                  Notes *notes) {
    const size_t rows = raw->count + merged.repeats + raw->self_links;
    const size_t lost = merged.repeats -
                        (merged.mutual < merged.repeats ? merged.mutual : merged.repeats) +
                        raw->self_links;
    if (!settings->symmetrize || raw->declared == SHAPE_RECTANGULAR)
        audit_kind(raw, merged, notes);
    if (!raw->lists_events && !settings->columns.count && !raw->unnamed &&
        raw->relations.count < 2 && 2 * lost >= rows && rows > 0 &&
        raw->direction == LISTED_EITHER_WAY)
        note_doubt(notes, "most rows add no link",
                   "%zu of %zu are self-links or repeats; if the nodes are in other columns, see "
                   "data.columns, and if they are two sets, data.kind",
                   lost, rows);
}
