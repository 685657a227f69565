/* A network as its file lists it, which is what the reader of each format produces. */
#ifndef STIEFEL_INPUT_FORMATS_RAW_NETWORK_H
#define STIEFEL_INPUT_FORMATS_RAW_NETWORK_H

#include "input/basics/names.h"
#include "input/basics/notes.h"
#include "settings/settings.h"

typedef struct {
    int32_t from, to;
    double weight; /* NaN: not observed */
} Entry;

typedef enum {
    LISTED_EITHER_WAY, /* an edge list: one direction is enough */
    LISTED_ONCE,       /* a triangle, or a graph that says it is undirected */
    LISTED_BOTH_WAYS,  /* a full matrix, whose two directions must agree */
} Direction;

/* Starts as raw_empty makes it. */
typedef struct {
    RelationShape shape; /* that the user asked for */
    Names names;         /* of the nodes, or of a two-mode network's first set */
    Names second_set;
    Entry *entries; /* without self-links */
    size_t count, capacity;
    size_t self_links;
    Direction direction;
    bool weighted;
    bool declares_nodes;    /* the file lists all nodes in an order of its own */
    bool unnamed;           /* it only numbers them */
    RelationShape declared; /* what the file says of itself */
    bool may_be_headed;     /* its first link could be a header as pandas writes one */
    bool lists_events;      /* so repeats are no surprise */

    Names relations;             /* that the file holds, where it names any */
    const char *wanted_relation; /* data.relation */
    bool found_relation;
} RawNetwork;

static inline RawNetwork raw_empty(RelationShape shape, bool exact_names) {
    return (RawNetwork){shape, {.exact = exact_names}, {.exact = exact_names}, .entries = NULL};
}

static inline bool raw_is_two_mode(const RawNetwork *raw) {
    return raw->shape == SHAPE_RECTANGULAR;
}

/* The names that `from` (end 0) or `to` (end 1) counts in. */
#define RAW_NAMES(raw, end) ((end) && raw_is_two_mode(raw) ? &(raw)->second_set : &(raw)->names)

stf_status raw_add(RawNetwork *raw, int from, int to, double weight, stf_error *error);

/* Refuses a header that claims more nodes than the limit, or far more than a file of this many rows
 * could give a link, before any memory is spent on them. */
stf_status check_declared_nodes(double nodes, size_t rows, stf_error *error);

/* At each end, node k becomes place[end][k], or stays if that array is NULL. An entry with a place
 * of -1 is dropped. The names are left alone. */
void raw_renumber(RawNetwork *raw, const int *const place[2]);

/* Whether to read the links of this relation: all do, unless data.relation picks one. */
stf_status raw_meet_relation(RawNetwork *raw, const char *name, bool *wanted, stf_error *error);

typedef struct {
    size_t repeats;    /* entries for a pair that an earlier one has, in either direction */
    size_t conflicts;  /* pairs listed with different weights */
    Entry conflict;    /* the first of those */
    size_t asymmetric; /* pairs that `symmetrize` had to settle */
    size_t mutual;     /* pairs of an undirected network that are listed both ways */
} Merged;

/* Leaves one entry per cell, in sorted order, in linear time. Of several weights the largest
 * stands, and any stands over NA. The entries count in the names of `nodes`. */
stf_status raw_merge(RawNetwork *raw, const RawNetwork *nodes, Symmetrize symmetrize,
                     Merged *merged, stf_error *error);

/* What stands between the names of a pair in a message. */
static inline const char *raw_joint(const RawNetwork *raw) {
    return raw->shape == SHAPE_DIRECTED ? "->" : "-";
}

void raw_free(RawNetwork *raw);

#endif
