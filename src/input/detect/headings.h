/* What the words of a header say about their columns. */
#ifndef STIEFEL_INPUT_DETECT_HEADINGS_H
#define STIEFEL_INPUT_DETECT_HEADINGS_H

#include "base/text/words.h"
#include "input/text/header.h"

/* Such as "gene" or "person_id". */
bool is_node_heading(const char *heading);

bool both_head_nodes(const char *first, const char *second);

/* 0 for "weight", more for words that suggest one less, and -1 for others. */
int weight_rank(const char *heading);

/* Such as "date" or "layer": neither a node nor a weight. */
bool is_circumstance(const char *heading);

/* The circumstances that often come before the nodes, such as "date". */
bool is_occasion(const char *heading);

/* A weight or a circumstance, in a word too long to be the name of a node. */
bool describes_link(const char *heading);

/* Whether two headings differ as u and v, or tribe_1 and tribe_2, do. */
bool are_twins(const char *first, const char *second);

/* How surely two headings name the ends of the links. The surest pair of a header wins. */
typedef enum {
    ENDS_NOT,
    ENDS_PARTLY,    /* source_type and target_type */
    ENDS_IF_HEADER, /* i and j, which could also be a link */
    ENDS_BY_NAME,   /* source_name and target_name, which two nodes might share */
    ENDS_EXACTLY,   /* source and target, from_id and to_id, gene1 and gene2 */
} EndsMatch;

/* Here and below, `ends` may be NULL. */
EndsMatch find_link_ends(Row header, int ends[2]);

/* Whether the words alone show that the row is the header of an edge list. */
bool names_link_ends(Row row, int ends[2]);

#endif
