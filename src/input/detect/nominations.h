/* A survey: one row for each node, and several columns for the partners whom it names. */
#ifndef STIEFEL_INPUT_DETECT_NOMINATIONS_H
#define STIEFEL_INPUT_DETECT_NOMINATIONS_H

#include "input/text/header.h"

/* Such as "friend", "best_friend" or "nominee_id": a node of the same kind as the one that names
 * it. */
bool is_partner_heading(const char *heading);

typedef struct {
    int owner; /* of the columns with a new name in each row, the likest to them; or -1 */
    /* A family of two or more, or none: their headings differ only by a number, as pick1 and pick2
     * do, or all name a partner, as best_friend and second_friend do. */
    int columns[PROBED_COLUMNS], count;
    bool of_partners; /* such a family wins over an earlier one */
} Nominations;

Nominations find_nominations(Row header, Rows rows);

bool lists_nominations(const Sheet *sheet);

#endif
