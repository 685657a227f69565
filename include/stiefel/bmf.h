/* Markov chains for the Bingham-von Mises-Fisher distribution etr(C'X + B X'AX), B = diag(b).
 * R = 1 gives the vector distribution, and C = 0 the Bingham distribution. */
#ifndef STIEFEL_BMF_H
#define STIEFEL_BMF_H

#include <stiefel/rng.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    /* Moves rows and columns in the eigenbasis of A, and crosses between peaks. A sweep costs
     * O(m R^2), and each call of stf_bmf_sweep O(m^2 R) more to change the basis. */
    STF_BMF_AUTO,
    /* Hoff, sections 3.1 to 3.3. A sweep costs R eigendecompositions, O(R m^3); where R = 1 it
     * needs none, and costs O(m^2). */
    STF_BMF_GIBBS,
} stf_bmf_method;

typedef struct stf_bmf stf_bmf;

/* For 1 <= R <= m <= 32,766. Holds about 4 m^2 numbers. */
STF_API stf_status stf_bmf_create(int m, int R, stf_bmf_method method, stf_bmf **bmf,
                                  stf_error *error);

/* Accepts NULL. */
STF_API void stf_bmf_free(stf_bmf *bmf);

/* Sets the parameters, which must come before the functions below. They are not kept. A is m x m
 * and is symmetrised. b has R entries, in any order and of any sign. C is m x R, or has NULL data
 * if it is zero. Cost: one eigendecomposition, O(m^3). */
STF_API stf_status stf_bmf_set(stf_bmf *bmf, stf_matrix A, const double *b, stf_matrix C,
                               stf_error *error);

/* Searches for the main peak, warms up there, and writes the frame at which a chain can begin. It
 * also tunes STF_BMF_AUTO, which without that is exact but may mix more slowly.
 * Cost: some hundreds of O(m R^2) sweeps, under either method. */
STF_API stf_status stf_bmf_start(stf_bmf *bmf, stf_rng *rng, stf_matrix X, stf_error *error);

/* Moves the frame X by `sweeps` >= 1 sweeps, each of which leaves the distribution exactly
 * invariant. The method gives their source and cost. */
STF_API stf_status stf_bmf_sweep(stf_bmf *bmf, stf_rng *rng, int sweeps, stf_matrix X,
                                 stf_error *error);

/* The exponent tr(C'X + B X'AX) at the frame X. Cost: O(m^2 R). */
STF_API stf_status stf_bmf_exponent(stf_bmf *bmf, stf_matrix X, double *exponent, stf_error *error);

#ifdef __cplusplus
}
#endif
#endif
