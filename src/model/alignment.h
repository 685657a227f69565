/* Makes saved frames comparable: columns in order of their weights, with agreed signs. */
#ifndef STIEFEL_MODEL_ALIGNMENT_H
#define STIEFEL_MODEL_ALIGNMENT_H

#include <stiefel/core.h>

/* Sorts `weights` downward into `sorted`; sorted[k] is weights[order[k]]. */
void sort_weights(const double *weights, int count, int *order, double *sorted);

/* Sets signs[k] to +1 or -1, whichever turns column order[k] of `frame` toward column k of
 * `reference`, a frame as write_frame saves it. With no reference, all are +1. */
void align_signs(stf_matrix frame, const int *order, const double *reference, double *signs);

/* Saves signs[k] times column order[k] as column k, row by row. */
void write_frame(stf_matrix frame, const int *order, const double *signs, double *saved);

#endif
