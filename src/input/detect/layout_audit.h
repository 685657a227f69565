/* The third step, as far as the first rows show it: would another choice of columns be as good?
 * input/network/audit.h asks the same of the whole result. */
#ifndef STIEFEL_INPUT_DETECT_LAYOUT_AUDIT_H
#define STIEFEL_INPUT_DETECT_LAYOUT_AUDIT_H

#include "input/detect/edge_layout.h"

/* Refuses ends or a weight that were guessed and are implausible, and warns of doubtful ones. */
stf_status audit_layout(const EdgeLayout *layout, const DataSettings *settings, stf_error *error);

/* Where no weight was found: an ignored column that says "no tie" is refused if it is the only
 * such column, or if every pair has a row. */
stf_status audit_ties(const EdgeLayout *layout, bool lists_every_pair, stf_error *error);

#endif
