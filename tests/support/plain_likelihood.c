#include "support/plain_likelihood.h"

#include "base/matrix.h"
#include "base/normal.h"
#include "linalg/dense.h"
#include "model/pair_list.h"
#include "random/variates.h"

enum { KINDS = 3 };

static void add_covariates(Network *network, stf_rng *rng, Arena *arena) {
    const int m = network->nodes;
    Covariate *covariates = network->covariates = NEW(arena, Covariate, KINDS);
    network->covariate_count = KINDS;
    covariates[0] = (Covariate){"listed",
                                COVARIATE_PAIR_VALUES,
                                {NEW(arena, Pair, (size_t)m * m), 0},
                                NEW(arena, double, ((size_t)m * m))};
    covariates[1] = (Covariate){"same", COVARIATE_SAME_CATEGORY, {0}, NEW(arena, double, m)};
    covariates[2] = (Covariate){"apart", COVARIATE_ABSOLUTE_DIFFERENCE, {0}, NEW(arena, double, m)};
    for (int a = 0; a < m; a++) {
        covariates[1].values[a] = random_index(rng, 2);
        covariates[2].values[a] = stf_rng_normal(rng);
        for (int b = a + 1; b < m; b++)
            if (stf_rng_uniform(rng) < 0.5) {
                covariates[0].values[covariates[0].pairs.count] = stf_rng_normal(rng);
                covariates[0].pairs.pairs[covariates[0].pairs.count++] = (Pair){a, b};
            }
    }
}

Network random_network(Shape shape, stf_rng *rng, Arena *arena) {
    const size_t room = (size_t)shape.nodes * shape.nodes / 2;
    Network network = {.nodes = shape.nodes,
                       .links = {NEW(arena, Pair, room), 0},
                       .missing = {NEW(arena, Pair, room), 0},
                       .levels = shape.levels,
                       .link_level = NEW(arena, int32_t, room)};
    for (int a = 0; a < shape.nodes; a++)
        for (int b = a + 1; b < shape.nodes; b++) {
            const int tenth = random_index(rng, 10);
            if (tenth < 2) {
                network.link_level[network.links.count] = 1 + random_index(rng, shape.levels - 1);
                network.links.pairs[network.links.count++] = (Pair){a, b};
            } else if (tenth == 2) {
                network.missing.pairs[network.missing.count++] = (Pair){a, b};
            }
        }
    if (shape.covariates)
        add_covariates(&network, rng, arena);
    return network;
}

Eigenparameters random_parameters(Shape shape, stf_rng *rng, Arena *arena) {
    const Eigenparameters at = {arena_matrix(arena, shape.nodes, shape.rank),
                                NEW(arena, double, shape.rank), NEW(arena, double, shape.levels),
                                NEW(arena, double, KINDS)};
    random_normals(rng, at.u);
    random_normals(rng, stf_matrix_view(at.beta, KINDS, 1));
    for (int r = 0; r < shape.rank; r++)
        at.lambda[r] = (r % 2 ? -1 : 1) * shape.reach / sqrt(shape.rank);
    for (int k = 0; k < shape.levels - 1; k++)
        at.cutpoints[k] = (k ? at.cutpoints[k - 1] : 0) + 0.2 + stf_rng_uniform(rng);
    return at;
}

static double plain_covariate(const Covariate *covariate, Pair pair) {
    const double *values = covariate->values;
    if (covariate->kind == COVARIATE_SAME_CATEGORY)
        return values[pair.a] == values[pair.b];
    if (covariate->kind == COVARIATE_ABSOLUTE_DIFFERENCE)
        return fabs(values[pair.a] - values[pair.b]);
    const Pair *found = pair_list_find(covariate->pairs, pair);
    return found ? values[found - covariate->pairs.pairs] : 0;
}

double plain_predictor(const Network *network, Eigenparameters at, Pair pair) {
    double predictor = 0;
    for (int r = 0; r < at.u.cols; r++)
        predictor += at.lambda[r] * AT(at.u, pair.a, r) * AT(at.u, pair.b, r);
    for (int k = 0; k < network->covariate_count; k++)
        predictor += at.beta[k] * plain_covariate(&network->covariates[k], pair);
    return predictor;
}

static double add_pair(const Network *network, Eigenparameters at, Pair pair,
                       Eigenparameters gradient) {
    const Pair *link = pair_list_find(network->links, pair);
    const int level = link ? network->link_level[link - network->links.pairs] : 0;
    const bool has_floor = level > 0, has_ceiling = level < network->levels - 1;
    const double predictor = plain_predictor(network, at, pair);
    const double lower = has_floor ? at.cutpoints[level - 1] - predictor : -INFINITY;
    const double upper = has_ceiling ? at.cutpoints[level] - predictor : INFINITY;
    const double term = normal_log_interval(lower, upper);
    const double at_lower = exp(normal_log_density(lower) - term);
    const double at_upper = exp(normal_log_density(upper) - term), slope = at_lower - at_upper;
    if (has_floor)
        gradient.cutpoints[level - 1] -= at_lower;
    if (has_ceiling)
        gradient.cutpoints[level] += at_upper;
    for (int r = 0; r < at.u.cols; r++) {
        gradient.lambda[r] += slope * AT(at.u, pair.a, r) * AT(at.u, pair.b, r);
        AT(gradient.u, pair.a, r) += slope * at.lambda[r] * AT(at.u, pair.b, r);
        AT(gradient.u, pair.b, r) += slope * at.lambda[r] * AT(at.u, pair.a, r);
    }
    for (int k = 0; k < network->covariate_count; k++)
        gradient.beta[k] += slope * plain_covariate(&network->covariates[k], pair);
    return term;
}

double plain_likelihood(const Network *network, Eigenparameters at, Eigenparameters gradient) {
    matrix_zero(gradient.u);
    vector_scale(0, gradient.lambda, at.u.cols);
    vector_scale(0, gradient.cutpoints, network->levels - 1);
    vector_scale(0, gradient.beta, network->covariate_count);
    double sum = 0;
    for (int a = 0; a < network->nodes; a++)
        for (int b = a + 1; b < network->nodes; b++)
            if (!pair_list_find(network->missing, (Pair){a, b}))
                sum += add_pair(network, at, (Pair){a, b}, gradient);
    return sum;
}

static double largest(const double *values, int count) {
    double peak = 0;
    for (int k = 0; k < count; k++)
        peak = fmax(peak, fabs(values[k]));
    return peak;
}

static void assert_same_part(const double *actual, const double *expected, int count,
                             double allowed) {
    for (int k = 0; k < count; k++)
        assert_close(actual[k], expected[k], allowed);
}

void assert_same_gradient(const Network *network, Eigenparameters actual, Eigenparameters expected,
                          double tolerance) {
    const int m = network->nodes, rank = expected.u.cols;
    const double by_node = tolerance * (1 + largest(expected.u.data, m * rank));
    assert_same_part(actual.u.data, expected.u.data, m * rank, by_node);
    assert_same_part(actual.lambda, expected.lambda, rank, m * by_node);
    assert_same_part(actual.cutpoints, expected.cutpoints, network->levels - 1, m * by_node);
    assert_same_part(actual.beta, expected.beta, network->covariate_count, m * by_node);
}
