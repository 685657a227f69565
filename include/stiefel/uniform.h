/* The uniform distribution on the m x R frames. */
#ifndef STIEFEL_UNIFORM_H
#define STIEFEL_UNIFORM_H

#include <stiefel/rng.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct stf_uniform stf_uniform;

/* For 1 <= R <= m. Holds O(R) numbers. */
STF_API stf_status stf_uniform_create(int m, int R, stf_uniform **uniform, stf_error *error);

/* Accepts NULL. */
STF_API void stf_uniform_free(stf_uniform *uniform);

/* An independent draw from the one distribution that X -> Q X keeps for every orthogonal Q. Where
 * R = m, that is the Haar measure on the orthogonal group, with both determinants.
 * Source: Stewart, SIAM J. Numer. Anal. 17 (1980). Cost: O(m R^2). */
STF_API stf_status stf_uniform_draw(stf_uniform *uniform, stf_rng *rng, stf_matrix X,
                                    stf_error *error);

#ifdef __cplusplus
}
#endif
#endif
