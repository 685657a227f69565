/* What both methods of the eigenmodel share: the checks, the priors and the saved draw. */
#ifndef STIEFEL_MODEL_EIGENMODEL_DRAW_H
#define STIEFEL_MODEL_EIGENMODEL_DRAW_H

#include "model/model.h"

extern const Method eigenmodel_hmc, eigenmodel_gibbs;

/* P(level of i,j >= k) = Phi(u_i' Lambda u_j + beta' x_ij - cutpoints[k - 1]). */
typedef struct {
    stf_matrix u;
    double *lambda;
    double *cutpoints; /* levels - 1 of them, ascending; the first is c */
    double *beta;      /* one per covariate */
} Eigenparameters;

/* The cutpoints and beta together. */
static inline int scalar_count(const Network *network) {
    return network->levels - 1 + network->covariate_count;
}

/* Checks the rank, fills in the default priors, and declares the parameters, lp and loglik. */
stf_status eigenmodel_describe(Job *job, Plan *plan, Arena *arena, stf_error *error);

/* The terms that lp adds to the log-likelihood. */
double eigenmodel_log_prior(const Job *job, Eigenparameters parameters);

typedef struct {
    const Job *job;
    const Layout *layout;
    int *order;
    double *signs;
} Recorder;

Recorder recorder_create(const Job *job, const Plan *plan, Arena *arena);

/* Writes the variables that eigenmodel_describe declared. */
void recorder_write(const Recorder *recorder, Eigenparameters parameters, double loglik,
                    const double *reference, double *row);

#endif
