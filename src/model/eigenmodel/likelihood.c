/* Each tile goes through the kernel as if all its pairs were non-links. Beforehand, its links are
 * lifted out to be treated by themselves, and every entry that is no observed non-link is hidden.
 */
#include "model/eigenmodel/likelihood.h"

#include <math.h>

#include "base/matrix.h"
#include "base/normal.h"
#include "base/vectorised.h"
#include "linalg/dense.h"
#include "model/eigenmodel/covariates.h"

/* An eta so low that a non-link there adds nothing. */
static const float HIDDEN = -100;

struct Likelihood {
    const Network *network;
    const Kernel *kernel;
    Tiling tiling;
    TiledPairs links, missing;
    TiledCovariates covariates;
    FloatFactors floats;
    DoubleFactors doubles;
    void *tile, *lifted; /* TILE_SIZE numbers each, of either precision */
    float *weighted_u;   /* -W U, where w_ij is the derivative by eta_ij */
    double *totals;      /* what the team sums: the gradient by cutpoints and beta, then W U */
};

Likelihood *likelihood_create(const Network *network, int rank, const Kernel *kernel, Team team,
                              Arena *arena) {
    Likelihood *likelihood = NEW(arena, Likelihood, 1);
    if (!likelihood)
        return NULL;
    const size_t stride = padded_nodes(network->nodes), size = stride * rank;
    const Tiling tiling = {network->nodes, kernel->lanes, team};
    *likelihood = (Likelihood){
        .network = network,
        .kernel = kernel,
        .tiling = tiling,
        .links = tiled_pairs_create(&tiling, network->links, arena),
        .missing = tiled_pairs_create(&tiling, network->missing, arena),
        .covariates = covariates_create(network, &tiling, arena),
        .floats = {NEW(arena, float, size), NEW(arena, float, rank), .stride = stride},
        .doubles = {NEW(arena, double, size), .stride = stride},
        .tile = NEW(arena, double, TILE_SIZE),
        .lifted = NEW(arena, double, TILE_SIZE),
        .weighted_u = NEW(arena, float, size),
        .totals = NEW(arena, double, scalar_count(network) + size),
    };
    return likelihood;
}

double likelihood_bytes(const Network *network, int rank, int team_size) {
    double listed = (double)network->links.count + (double)network->missing.count;
    for (int k = 0; k < network->covariate_count; k++)
        listed += (double)network->covariates[k].pairs.count;
    /* Sorting the lists takes as much again for a moment. */
    return 2 * listed * sizeof(TiledPair) / team_size +
           (double)padded_nodes(network->nodes) * rank * 2 * (sizeof(float) + sizeof(double)) +
           (2.0 + network->covariate_count) * TILE_SIZE * sizeof(double);
}

/* Sets to `value` the entries of a tile, of any type, that are no pair or a missing one. */
#define FILL_UNOBSERVED(likelihood, tile, entries, value)                                          \
    do {                                                                                           \
        const TiledPair *missing;                                                                  \
        for (int k = tiled_pairs_in(&(likelihood)->missing, tile, &missing); k-- > 0;)             \
            (entries)[missing[k].entry] = value;                                                   \
        for (int k = 0; k < TILE_ROWS; k++) {                                                      \
            const Span span = tile_span(&(likelihood)->tiling, tile, k);                           \
            for (int j = 0; j < span.first; j++)                                                   \
                (entries)[k * (tile).width + j] = value;                                           \
            for (int j = span.end; j < (tile).width; j++)                                          \
                (entries)[k * (tile).width + j] = value;                                           \
        }                                                                                          \
    } while (0)

static int whole_vectors(const Likelihood *likelihood, int count) {
    return (count + likelihood->kernel->lanes - 1) & -likelihood->kernel->lanes;
}

/* An ordinal link says that its standard normal noise lies between these. */
typedef struct {
    double lower, upper;
    int level;
} Interval;

static Interval link_interval(const Network *network, const double *cutpoints, TiledPair link,
                              double minus_eta) {
    const int level = network->link_level[link.index];
    const double shift = minus_eta - cutpoints[0];
    const double upper = level < network->levels - 1 ? cutpoints[level] : INFINITY;
    return (Interval){cutpoints[level - 1] + shift, upper + shift, level};
}

static double tile_value(Likelihood *likelihood, Eigenparameters at, Tile tile) {
    const Kernel *kernel = likelihood->kernel;
    double *eta = likelihood->tile, *lifted = likelihood->lifted;
    kernel->predict_doubles(&likelihood->doubles, tile, eta);
    if (likelihood->network->covariate_count > 0) {
        covariates_load(&likelihood->covariates, &likelihood->tiling, tile);
        covariates_add_doubles(&likelihood->covariates, at.beta, tile, eta);
    }
    const TiledPair *links;
    const int count = tiled_pairs_in(&likelihood->links, tile, &links);
    const int padded = whole_vectors(likelihood, count);
    for (int k = 0; k < count; k++) {
        lifted[k] = -eta[links[k].entry];
        eta[links[k].entry] = HIDDEN;
    }
    for (int k = count; k < padded; k++)
        lifted[k] = HIDDEN;
    FILL_UNOBSERVED(likelihood, tile, eta, HIDDEN);

    double sum = kernel->sum_log_tails(eta, TILE_ROWS * tile.width);
    if (likelihood->network->levels == 2)
        return sum + kernel->sum_log_tails(lifted, padded);
    for (int k = 0; k < count; k++) {
        const Interval noise =
            link_interval(likelihood->network, at.cutpoints, links[k], lifted[k]);
        sum += normal_log_interval(noise.lower, noise.upper);
    }
    return sum;
}

double likelihood_value(Likelihood *likelihood, Eigenparameters at) {
    DoubleFactors *factors = &likelihood->doubles;
    matrix_copy(at.u, (stf_matrix){factors->u, at.u.rows, at.u.cols, (int)factors->stride});
    factors->lambda = at.lambda;
    factors->c = at.cutpoints[0];
    factors->rank = at.u.cols;

    const Tiling *tiling = &likelihood->tiling;
    double sum = 0;
    for (Tile tile = tiling_first(tiling); tile.width > 0; tile = tiling_next(tiling, tile))
        sum += tile_value(likelihood, at, tile);
    team_sum(tiling->team, &sum, 1);
    return sum;
}

/* Both turn each link's -eta into its w, and add its share of the gradient by the cutpoints. */
static void weigh_binary_links(Likelihood *likelihood, int count) {
    float *lifted = likelihood->lifted;
    if (count > 0)
        likelihood->totals[0] -=
            likelihood->kernel->hazards(lifted, whole_vectors(likelihood, count));
}

static void weigh_ordinal_links(Likelihood *likelihood, const double *cutpoints,
                                const TiledPair *links, int count) {
    float *lifted = likelihood->lifted;
    for (int k = 0; k < count; k++) {
        const Interval noise = link_interval(likelihood->network, cutpoints, links[k], lifted[k]);
        const double log_mass = normal_log_interval(noise.lower, noise.upper);
        const double at_lower = exp(normal_log_density(noise.lower) - log_mass);
        const double at_upper = exp(normal_log_density(noise.upper) - log_mass);
        likelihood->totals[noise.level - 1] -= at_lower;
        if (isfinite(noise.upper))
            likelihood->totals[noise.level] += at_upper;
        lifted[k] = (float)(at_lower - at_upper);
    }
}

static void add_tile_gradient(Likelihood *likelihood, Eigenparameters at, Tile tile) {
    const Kernel *kernel = likelihood->kernel;
    const Network *network = likelihood->network;
    float *entries = likelihood->tile, *lifted = likelihood->lifted;
    kernel->predict_floats(&likelihood->floats, tile, entries);
    if (network->covariate_count > 0) {
        covariates_load(&likelihood->covariates, &likelihood->tiling, tile);
        covariates_add_floats(&likelihood->covariates, at.beta, tile, entries);
    }
    const TiledPair *links;
    const int count = tiled_pairs_in(&likelihood->links, tile, &links);
    for (int k = 0; k < MOST_LANES && count + k < TILE_SIZE; k++)
        lifted[count + k] = HIDDEN;
    for (int k = 0; k < count; k++) {
        lifted[k] = -entries[links[k].entry];
        entries[links[k].entry] = HIDDEN;
    }
    FILL_UNOBSERVED(likelihood, tile, entries, HIDDEN);

    /* From here on the tile holds -w. */
    likelihood->totals[0] += kernel->hazards(entries, TILE_ROWS * tile.width);
    if (network->levels == 2)
        weigh_binary_links(likelihood, count);
    else
        weigh_ordinal_links(likelihood, at.cutpoints, links, count);
    for (int k = 0; k < count; k++)
        entries[links[k].entry] = -lifted[k];

    kernel->accumulate(&likelihood->floats, tile, entries, likelihood->weighted_u);
    if (network->covariate_count > 0)
        covariates_accumulate(&likelihood->covariates, tile, entries,
                              likelihood->totals + network->levels - 1);
}

VECTORISED static void round_factors(Eigenparameters at, FloatFactors *factors) {
    factors->c = (float)at.cutpoints[0];
    factors->rank = at.u.cols;
    for (int r = 0; r < at.u.cols; r++) {
        const double *from = matrix_column(at.u, r);
        float *to = factors->u + r * factors->stride;
        factors->lambda[r] = (float)at.lambda[r];
#pragma omp simd
        for (int i = 0; i < at.u.rows; i++)
            to[i] = (float)from[i];
    }
}

VECTORISED static void widen_and_negate(const float *sums, size_t stride, stf_matrix wide) {
    for (int r = 0; r < wide.cols; r++) {
        const float *from = sums + r * stride;
        double *to = matrix_column(wide, r);
#pragma omp simd
        for (int i = 0; i < wide.rows; i++)
            to[i] = -from[i];
    }
}

void likelihood_gradient(Likelihood *likelihood, Eigenparameters at, Eigenparameters gradient) {
    const Network *network = likelihood->network;
    const Tiling *tiling = &likelihood->tiling;
    const int m = at.u.rows, rank = at.u.cols, scalars = scalar_count(network);
    const size_t stride = likelihood->floats.stride;
    double *totals = likelihood->totals;
    round_factors(at, &likelihood->floats);
    memset(likelihood->weighted_u, 0, stride * rank * sizeof(float));
    memset(totals, 0, scalars * sizeof *totals);

    for (Tile tile = tiling_first(tiling); tile.width > 0; tile = tiling_next(tiling, tile))
        add_tile_gradient(likelihood, at, tile);

    const stf_matrix weighted_u = stf_matrix_view(totals + scalars, m, rank);
    widen_and_negate(likelihood->weighted_u, stride, weighted_u);
    team_sum(tiling->team, totals, scalars + (size_t)m * rank);

    /* By U it is W U Lambda, and by lambda_r it is u_r' W u_r / 2. */
    memcpy(gradient.cutpoints, totals, (network->levels - 1) * sizeof *totals);
    for (int k = 0; k < network->covariate_count; k++)
        gradient.beta[k] = -totals[network->levels - 1 + k];
    matrix_copy(weighted_u, gradient.u);
    for (int r = 0; r < rank; r++) {
        double *column = matrix_column(gradient.u, r);
        gradient.lambda[r] = vector_dot(matrix_column(at.u, r), column, m) / 2;
        vector_scale(at.lambda[r], column, m);
    }
}
