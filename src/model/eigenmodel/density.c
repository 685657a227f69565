#include "model/eigenmodel/density.h"

#include <math.h>

#include "base/matrix.h"
#include "base/normal.h"
#include "base/status.h"
#include "linalg/dense.h"
#include "model/eigenmodel/covariates.h"
#include "model/pair_list.h"

double share_at_or_above(const Network *network, int level) {
    size_t count = level == 1 ? network->links.count : 0;
    for (size_t k = 0; level > 1 && k < network->links.count; k++)
        count += network->link_level[k] >= level;
    return ((double)count + 1.0 / (level + 1)) / ((double)observed_pairs(network) + 1);
}

/* What a typical pair tells about its eta: phi^2 / (Phi (1 - Phi)) at the network's density. */
static double pair_information(const Network *network) {
    const double share = share_at_or_above(network, 1);
    return exp(2 * normal_log_density(normal_quantile(share))) / (share * (1 - share));
}

/* Roughly the mean of x_ij^2 over all pairs. */
static double covariate_mean_square(const Covariate *covariate, int nodes) {
    if (covariate->kind == COVARIATE_PAIR_VALUES)
        return 2 * vector_dot(covariate->values, covariate->values, (int)covariate->pairs.count) /
               nodes / nodes;
    double sum = 0;
    for (int i = 0; i < nodes / 2; i++)
        sum += pow(covariate_value(covariate, (Pair){i, i + 1}), 2) +
               pow(covariate_value(covariate, (Pair){i, i + (nodes + 1) / 2}), 2);
    return sum / nodes;
}

static void set_units(Density *density) {
    const Network *network = &density->job->data->network;
    const ModelSettings *model = density->job->model;
    const double information = pair_information(network) * (double)observed_pairs(network);
    double *unit = density->units;
    *unit++ = 1 / hypot(sqrt(information), 1 / model->c_sd);
    for (int level = 2; level < network->levels; level++)
        *unit++ = 1;
    for (int k = 0; k < network->covariate_count; k++) {
        const double size = covariate_mean_square(&network->covariates[k], network->nodes);
        *unit++ = 1 / hypot(sqrt(information * size), 1 / model->beta_sd);
    }
}

static Eigenparameters parameters_create(const Network *network, int rank, Arena *arena) {
    return (Eigenparameters){arena_matrix(arena, network->nodes, rank), NEW(arena, double, rank),
                             NEW(arena, double, network->levels - 1),
                             NEW(arena, double, network->covariate_count)};
}

stf_status density_create(const Job *job, int rank, Ranks ranks, Arena *arena, Density *density,
                          stf_error *error) {
    const Network *network = &job->data->network;
    const Kernel *kernel;
    TRY(kernel_find(job->parallel->kernel, &kernel, error));
    /* The squares of u_i u_j sum to 1/2 over the pairs. */
    const double lambda_precision = 1 / job->model->lambda_variance + pair_information(network) / 2;
    *density = (Density){
        .job = job,
        .interrupt = ranks.interrupt,
        .likelihood = likelihood_create(network, rank, kernel, ranks.team, arena),
        .chart = chart_create(network->nodes, rank, 1 / sqrt(lambda_precision), arena),
        .nodes = network->nodes,
        .scalars = scalar_count(network),
        .units = NEW(arena, double, scalar_count(network)),
        .at = parameters_create(network, rank, arena),
        .gradient = parameters_create(network, rank, arena),
    };
    TRY(arena_check(arena, error));
    set_units(density);
    return STF_OK;
}

int density_dimension(const Density *density, int rank) {
    return density->scalars + density->nodes * rank;
}

stf_matrix density_x(const Density *density, int rank, const double *position) {
    return stf_matrix_view((double *)position + density->scalars, density->nodes, rank);
}

static int cutpoint_count(const Density *density) {
    return density->job->data->network.levels - 1;
}

bool density_locate(Density *density, Coordinates coordinates, const double *position) {
    Eigenparameters *at = &density->at;
    const int cutpoints = cutpoint_count(density);
    double total = at->cutpoints[0] = position[0] * density->units[0];
    for (int k = 1; k < cutpoints; k++)
        total += at->cutpoints[k] = at->cutpoints[k - 1] + exp(position[k]);
    for (int k = cutpoints; k < density->scalars; k++)
        total += at->beta[k - cutpoints] = position[k] * density->units[k];
    at->u.cols = density->gradient.u.cols = coordinates.rank;
    return isfinite(total) && chart_map(density->chart, coordinates.anchor,
                                        density_x(density, coordinates.rank, position), at->u,
                                        at->lambda, &density->chart_term);
}

void density_place(const Density *density, Coordinates *coordinates, double *position) {
    const Eigenparameters at = density->at;
    const int cutpoints = cutpoint_count(density), rank = at.u.cols;
    position[0] = at.cutpoints[0] / density->units[0];
    for (int k = 1; k < cutpoints; k++)
        position[k] = log(at.cutpoints[k] - at.cutpoints[k - 1]);
    for (int k = cutpoints; k < density->scalars; k++)
        position[k] = at.beta[k - cutpoints] / density->units[k];
    const stf_matrix x = density_x(density, rank, position);
    matrix_copy(at.u, x);
    vector_scale(sqrt(density->nodes), x.data, density->nodes * rank);
    coordinates->rank = rank;
    memcpy(coordinates->anchor, at.lambda, rank * sizeof *at.lambda);
}

static double log_density(void *context, const double *position) {
    Density *density = context;
    if (!density_locate(density, density->coordinates, position))
        return -INFINITY;
    density->loglik = likelihood_value(density->likelihood, density->at);
    density->lp = density->loglik + eigenmodel_log_prior(density->job, density->at);
    double log_jacobian = 0;
    for (int k = 1; k < cutpoint_count(density); k++)
        log_jacobian += position[k];
    return density->lp + density->chart_term + log_jacobian;
}

/* Adds the priors to the likelihood's gradient by the scalars, and turns it into coordinates. */
static void pull_back_scalars(const Density *density, const double *position, double *gradient) {
    const ModelSettings *model = density->job->model;
    const Eigenparameters at = density->at, by = density->gradient;
    const int cutpoints = cutpoint_count(density);
    double by_all_above = 0;
    for (int k = cutpoints - 1; k > 0; k--) {
        const double gap = exp(position[k]);
        by_all_above += by.cutpoints[k];
        gradient[k] = gap * (by_all_above - gap / model->cutpoint_sd / model->cutpoint_sd) + 1;
    }
    by_all_above += by.cutpoints[0];
    gradient[0] = density->units[0] * (by_all_above - at.cutpoints[0] / model->c_sd / model->c_sd);
    for (int k = cutpoints; k < density->scalars; k++) {
        const double by_prior = -at.beta[k - cutpoints] / model->beta_sd / model->beta_sd;
        gradient[k] = density->units[k] * (by.beta[k - cutpoints] + by_prior);
    }
}

static bool log_density_gradient(void *context, const double *position, double *gradient) {
    Density *density = context;
    const int rank = density->coordinates.rank;
    if (!density_locate(density, density->coordinates, position))
        return false;
    const Eigenparameters at = density->at, by = density->gradient;
    likelihood_gradient(density->likelihood, at, by);
    pull_back_scalars(density, position, gradient);
    for (int r = 0; r < rank; r++)
        by.lambda[r] -= at.lambda[r] / density->job->model->lambda_variance;
    chart_pull_back(density->chart, density_x(density, rank, position), by.u, by.lambda,
                    density_x(density, rank, gradient));
    /* A term that overflows does so in the gradient by c too. */
    return isfinite(gradient[0]);
}

Target density_target(Density *density, Coordinates coordinates) {
    density->coordinates = coordinates;
    return (Target){density_dimension(density, coordinates.rank), log_density_gradient, log_density,
                    density, density->interrupt};
}
