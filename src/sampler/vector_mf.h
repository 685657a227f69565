/* The vector von Mises-Fisher distribution, exp(c'x) on the unit sphere (Wood 1994). */
#ifndef STIEFEL_SAMPLER_VECTOR_MF_H
#define STIEFEL_SAMPLER_VECTOR_MF_H

#include <stiefel/rng.h>

/* An independent draw of length m >= 1, in O(m). x must not overlap c. */
void vector_mf_draw(stf_rng *rng, int m, const double *c, double *x);

/* Redraws column r of the frame X from exp(c'x), given that it is orthogonal to the other columns.
 * Costs O(m R), and overwrites c. Returns the length of the part of c in their null space. */
double vector_mf_draw_column(stf_rng *rng, double *c, stf_matrix X, int r);

#endif
