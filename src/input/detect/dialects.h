/* The first step in reading an edge list: the layouts that collections and programs are known to
 * write. */
#ifndef STIEFEL_INPUT_DETECT_DIALECTS_H
#define STIEFEL_INPUT_DETECT_DIALECTS_H

#include "input/text/header.h"
#include "settings/settings.h"

/* Columns are given by the keywords of their headings, or by their numbers. */
typedef struct {
    const char *name;
    /* The signature: each of these that is set must hold, and the ends must exist. */
    const char *first_line; /* a regular expression */
    const char *column;     /* a further heading */
    bool (*fits)(Rows rows);

    const char *ends[2];
    const char *weight; /* "0" for none, or NULL for the general rule */
    const char *nobody; /* an end that stands for no node */
    const char *denial; /* a column whose "true" makes the row no link */
    const char *way;    /* a column whose "undirected" makes the row an arc each way */
    const char *sizes;  /* how a comment announces rows (1) and nodes (2, 3), for sscanf */
    bool lacks_header;
    bool declares_nodes; /* they are numbered from 1 up to those sizes */
    bool lists_events;   /* so repeats are no surprise */
    RelationShape shape;
} Dialect;

/* The first that fits, which is at last one that says nothing. `header` may be empty. */
const Dialect *find_dialect(const Sheet *sheet, Row header, Rows rows);

bool has_headerless_dialect(const Sheet *sheet);

/* -1 if `wanted` is NULL, or there is no such column. */
int dialect_column(const Sheet *sheet, Row header, const char *wanted);

#endif
