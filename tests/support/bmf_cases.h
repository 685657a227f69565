/* Parameters for the bmf model, and the reference moments of its small cases. */
#ifndef STIEFEL_TESTS_BMF_CASES_H
#define STIEFEL_TESTS_BMF_CASES_H

#include "model/bmf/bmf.h"
#include "support/fit.h"
#include "support/reference.h"

/* A matrix without data is left out. B is a column or a square. */
typedef struct {
    stf_matrix A, B, C;
} BmfCase;

/* Normal entries of standard deviation `scale`. */
stf_matrix random_matrix(Arena *arena, stf_rng *rng, int rows, int cols, double scale);

stf_matrix random_frame(Arena *arena, stf_rng *rng, int m, int R);

/* E diag(values) E', for the first E.cols values. */
stf_matrix matrix_with_spectrum(Arena *arena, stf_matrix E, const double *values);

/* A and C have normal entries of the given sizes, and A is not symmetric. B falls from 1 by 0.7. */
BmfCase bmf_case_random(Arena *arena, stf_rng *rng, int m, int R, double a_size, double c_size);

/* From an entry of bmf-moments.json. */
BmfCase bmf_case_load(Arena *arena, const cJSON *reference);

/* An unopened fit. The matrices' entries must outlive it. */
Fit *bmf_fit(const Method *method, BmfCase parameters);

/* Warms the fit up and takes `count` draws, on the given stream of the test's seed. */
stf_matrix bmf_run(Fit *fit, int stream, Init init, int count);

/* tr(C'X + B X'AX), summed from its definition. */
double bmf_case_exponent(BmfCase parameters, stf_matrix X);

/* Every X is a frame, and every lp its exponent, to 1e-11 of `scale`. */
void assert_draws_consistent(const Fit *fit, stf_matrix draws, BmfCase parameters, double scale);

/* The means of X, of its squares and of lp. Squares the draws in place. */
void assert_reference_moments(const Fit *fit, stf_matrix draws, const cJSON *reference);

/* The same means agree between two runs of one problem. Squares the draws in place. */
void assert_same_moments(stf_matrix draws, stf_matrix other_draws);

#endif
