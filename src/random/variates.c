#include "random/variates.h"

#include <math.h>

#include "base/matrix.h"

int random_index(stf_rng *rng, int count) {
    const int index = (int)(stf_rng_uniform(rng) * count);
    return index < count ? index : count - 1;
}

void random_permutation(stf_rng *rng, int *order, int count) {
    for (int i = 0; i < count; i++) {
        const int j = random_index(rng, i + 1);
        order[i] = j < i ? order[j] : i;
        order[j] = i;
    }
}

void random_normals(stf_rng *rng, stf_matrix matrix) {
    for (int j = 0; j < matrix.cols; j++)
        for (int i = 0; i < matrix.rows; i++)
            AT(matrix, i, j) = stf_rng_normal(rng);
}

double random_exponential(stf_rng *rng) {
    return -log(stf_rng_uniform(rng));
}

/* Marsaglia and Tsang (2000), for shape >= 1: d (1 + z / sqrt(9 d))^3 is nearly gamma. */
static double gamma_from_normal(stf_rng *rng, double shape) {
    const double d = shape - 1.0 / 3;
    const double spread = 1 / sqrt(9 * d);
    for (;;) {
        const double z = stf_rng_normal(rng);
        const double t = spread * z;
        if (t <= -1)
            continue;
        const double excess = t * (3 + t * (3 + t)); /* (1 + t)^3 - 1 */
        const double u = stf_rng_uniform(rng);
        if (u < 1 - 0.0331 * z * z * z * z || log(u) < 0.5 * z * z + d * (3 * log1p(t) - excess))
            return d * (1 + t) * (1 + t) * (1 + t);
    }
}

double random_gamma(stf_rng *rng, double shape) {
    if (!(shape > 0) || isinf(shape))
        return NAN;
    if (shape >= 1)
        return gamma_from_normal(rng, shape);
    const double boosted = gamma_from_normal(rng, shape + 1);
    return boosted * pow(stf_rng_uniform(rng), 1 / shape);
}

double random_normal_above(stf_rng *rng, double lower) {
    if (isnan(lower) || lower == INFINITY)
        return lower;
    while (lower < 0.5) {
        const double z = lower < 0 ? stf_rng_normal(rng) : fabs(stf_rng_normal(rng));
        if (z > lower)
            return z;
    }
    /* Robert (1995): an exponential proposal at the rate that accepts most often. */
    const double peak = 2 / (lower + hypot(lower, 2)); /* rate - lower */
    for (;;) {
        const double excess = random_exponential(rng) / (lower + peak);
        if (2 * random_exponential(rng) > (excess - peak) * (excess - peak))
            return lower + excess;
    }
}
