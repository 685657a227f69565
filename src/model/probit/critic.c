/* The critic of the probit model, on networks of every shape and on ordinal tables. */
#include "model/critic.h"

#include <math.h>

#include "base/matrix.h"
#include "base/order.h"

/* The prior puts a weight beyond this many sds once in 20 times. For the posterior to do so 19
 * times in 20, the data must favour it by a factor of several hundred. */
static const double PRIOR_REACH = 2;

/* In a network of finite size, luck now and then lifts a surplus weight a little above the limit
 * that holds for large ones. */
static const double MARGIN = 1.4;

/* Below the noise's weight the likelihood is flat, so a surplus weight roams up to that under a
 * weak prior, and as far as the prior lets it under a tight one. */
static double surplus_limit(const Fitted *fit) {
    return fmin(MARGIN * fit->noise_weight,
                PRIOR_REACH * sqrt(fit->setting(fit->file, "model.lambda_variance")));
}

/* Of a symmetric matrix, whose lower triangle is overwritten. By Sylvester's law of inertia they
 * are as many as the positive pivots of its elimination. */
static int count_positive_eigenvalues(stf_matrix a) {
    int count = 0;
    for (int k = 0; k < a.cols; k++) {
        count += AT(a, k, k) > 0;
        for (int j = k + 1; j < a.cols; j++)
            for (int i = j; i < a.rows; i++)
                AT(a, i, j) -= AT(a, i, k) * AT(a, j, k) / AT(a, k, k);
    }
    return count;
}

/* A table's column has its own cutpoints. So a factor that lies along it alone only widens its
 * scale, and can grow without any support from the data (a Heywood case). Such a column has a
 * leverage h_j = |v_j|^2 near 1. This counts the singular values of diag(1 - h)^(1/2) V D that
 * exceed the limit, over the first `factors` factors. */
static int count_shared(const Fitted *fit, size_t draw, int factors, double limit) {
    const stf_matrix v = fit->loadings, gram = matrix_block(fit->square, 0, 0, factors, factors);
    const double *d = &AT(fit->weights, 0, draw);
    for (int r = 0; r < factors; r++)
        for (int s = r; s < factors; s++)
            AT(gram, s, r) = r == s ? -limit * limit : 0;
    for (int j = 0; j < v.rows; j++) {
        double leverage = 0;
        for (int r = 0; r < factors; r++)
            leverage += AT(v, j, r) * AT(v, j, r);
        for (int r = 0; r < factors; r++)
            for (int s = r; s < factors; s++)
                AT(gram, s, r) += (1 - leverage) * AT(v, j, r) * d[r] * AT(v, j, s) * d[s];
    }
    return count_positive_eigenvalues(gram);
}

static int strong_factors(const Fitted *fit, size_t draw) {
    const double limit = surplus_limit(fit);
    int count = 0;
    for (int r = 0; r < fit->weights.rows; r++)
        count += fabs(AT(fit->weights, r, draw)) > limit;
    return fit->loadings.data ? count_shared(fit, draw, count, limit) : count;
}

/* A higher rank cannot help while a factor lies idle. */
static const char *remedies(const Fitted *fit, int clear_factors, Arena *arena) {
    const Relation *relation = &fit->data->relation;
    const int rank = fit->weights.rows, highest = smaller(relation->rows, relation->columns);
    const double weak_variance = (double)relation->rows * relation->columns;
    const char *items[3];
    int count = 0;
    if (clear_factors == rank && rank < highest)
        items[count++] =
            arena_printf(arena, "a higher rank (model.rank=%d)", smaller(rank + 2, highest));
    if (!layout_find(fit->layout, "a")) /* only HMC, which counts divergences, covers them */
        items[count++] = layout_find(fit->layout, "diverging")
                             ? "node effects (model.node_effects=true)"
                             : "node effects (model.node_effects=true sampler.method=auto)";
    if (fit->setting(fit->file, "model.lambda_variance") < weak_variance)
        items[count++] =
            arena_printf(arena, "a weaker prior (model.lambda_variance=%.0f)", weak_variance);
    if (count == 3)
        return arena_printf(arena, "%s, %s or %s", items[0], items[1], items[2]);
    if (count == 2)
        return arena_printf(arena, "%s or %s", items[0], items[1]);
    return count == 1 ? items[0] : NULL;
}

const Critic probit_critic = {
    .priors = {{"Lambda", PRIOR_NORMAL_VARIANCE, .scale = "model.lambda_variance"},
               {"D", PRIOR_NORMAL_VARIANCE, .scale = "model.lambda_variance"},
               {"c", PRIOR_NORMAL_SD, .scale = "model.c_sd"},
               {"beta", PRIOR_NORMAL_SD, .scale = "model.beta_sd"},
               {"a_sd", PRIOR_NORMAL_SD, .scale = "model.effect_scale"},
               {"b_sd", PRIOR_NORMAL_SD, .scale = "model.effect_scale"}},
    .strong_factors = strong_factors,
    .remedies = remedies,
};
