/* The log-likelihood of the eigenmodel with Z integrated out, in O(mR + links) memory:
 *
 *     sum over i < j of log Phi(-eta_ij) for a non-link and log Phi(eta_ij) for a link,
 *
 * where eta_ij = u_i' Lambda u_j + beta' x_ij - c. An ordinal link has the probability between its
 * two cutpoints instead, and a missing pair has no term. */
#ifndef STIEFEL_MODEL_EIGENMODEL_LIKELIHOOD_H
#define STIEFEL_MODEL_EIGENMODEL_LIKELIHOOD_H

#include "model/eigenmodel/draw.h"
#include "model/eigenmodel/kernel.h"

typedef struct Likelihood Likelihood;

/* For any rank up to `rank`. The caller checks the arena. */
Likelihood *likelihood_create(const Network *network, int rank, const Kernel *kernel, Team team,
                              Arena *arena);

double likelihood_bytes(const Network *network, int rank, int team_size);

/* In double precision. Collective over the team, as is the gradient. */
double likelihood_value(Likelihood *likelihood, Eigenparameters at);

/* In single precision, which is all that HMC's path needs. U is taken as unconstrained. */
void likelihood_gradient(Likelihood *likelihood, Eigenparameters at, Eigenparameters gradient);

#endif
