/* The second step in reading an edge list: the general rule for what no setting and no dialect
 * decides. Headings choose the ends and the weight; without them, places do. */
#ifndef STIEFEL_INPUT_DETECT_EDGE_LAYOUT_H
#define STIEFEL_INPUT_DETECT_EDGE_LAYOUT_H

#include "base/text/words.h"
#include "input/detect/dialects.h"

typedef enum { BY_USER, BY_DIALECT, BY_HEADING, BY_PLACE } Grounds;

/* A column that the file does not have is -1. */
typedef struct {
    Sheet *sheet;
    const Dialect *dialect;
    Row header;    /* aligned with the rows below; a count of 0 if there is none */
    int first_row; /* in the sample */
    int width;
    int ends[2], weight, relation;
    Grounds ends_by, weight_by;
} EdgeLayout;

/* `known` holds all the nodes where they are known, or is NULL. */
stf_status edge_layout_find(Sheet *sheet, const DataSettings *settings, const Names *known,
                            EdgeLayout *layout, stf_error *error);

static inline Rows layout_rows(const EdgeLayout *layout) {
    return sample_from(layout->sheet, layout->first_row);
}

/* Whether a column has something in it, and is neither an end, the weight nor the row numbers. */
bool layout_ignores(const EdgeLayout *layout, int column);

/* Its heading, or else its number after some words. */
Keyword layout_column_name(const EdgeLayout *layout, int column, const char *before_number);

#endif
