/* The log-likelihood of a Predictor on a Relation, with the latent normals integrated out, in
 * O(nodes R + links) memory: the sum over the observed cells of the log probability of each one's
 * level. For a binary network that is log Phi(c - eta_ij) without a link and log Phi(eta_ij - c)
 * with one.
 *
 * The back end `pairs` visits every cell. The back end `moments` takes linear time. Its value is as
 * exact, but its gradient is that of a surrogate: a fixed function of the parameters, given a
 * Staircase. */
#ifndef STIEFEL_LIKELIHOOD_LIKELIHOOD_H
#define STIEFEL_LIKELIHOOD_LIKELIHOOD_H

#include "likelihood/moments/staircase.h"
#include "likelihood/pairs/kernel.h"
#include "likelihood/predictor.h"
#include "linalg/team.h"

/* What a model asks of its likelihood. */
typedef struct {
    const Relation *relation;
    int rank;
    bool node_effects;
} Workload;

/* Replaces BACK_END_AUTO by the cheaper one. Refuses moments where a covariate does not factorise.
 */
stf_status likelihood_choose(Workload workload, BackEnd *back_end, stf_error *error);

/* As the setting parallel.likelihood spells it. */
const char *back_end_name(BackEnd back_end);

/* Nominal, on one core, before any position is known. */
PassSeconds likelihood_expected_seconds(Workload workload, BackEnd back_end);

double likelihood_bytes(BackEnd back_end, const Relation *relation, int rank, int team_size);

typedef struct Likelihood Likelihood;

/* For any rank up to `rank`, with node effects or without. The first takes `pairs`. The caller
 * checks the arena. */
Likelihood *likelihood_create(const Relation *relation, int rank, const Kernel *kernel, Team team,
                              Arena *arena);
Likelihood *likelihood_create_for(BackEnd back_end, const Relation *relation, int rank,
                                  const Kernel *kernel, Team team, Arena *arena);

/* In double precision. Collective over the team, as is the gradient. */
double likelihood_value(Likelihood *likelihood, Predictor at);

/* In single precision, which is all that HMC's path needs. The two sides are taken as
 * unconstrained. On a symmetric relation the gradient is by what both sides share. */
void likelihood_gradient(Likelihood *likelihood, Predictor at, Predictor gradient);

/* Until the first call, the surrogate visits every cell. It has no effect on `pairs`. */
void likelihood_use(Likelihood *likelihood, const Staircase *staircase);

/* The rest are for `moments` alone, and collective. */

/* The cheapest surrogate near `at`. See Demands for `tolerance` and `degree`. */
Staircase likelihood_design(Likelihood *likelihood, Predictor at, double tolerance, int degree);

/* For a walk that need not be exact, until the next likelihood_use: each gradient first designs the
 * surrogate anew if the nodes have outgrown it, since heavy nodes take quadratic time. */
void likelihood_follow(Likelihood *likelihood, double tolerance, int degree);

double likelihood_surrogate_value(Likelihood *likelihood, Predictor at);

/* Nominal, on one core, near `at`. */
PassSeconds likelihood_seconds(Likelihood *likelihood, Predictor at);

#endif
