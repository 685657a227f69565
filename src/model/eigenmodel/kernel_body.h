/* The kernel, written once. Each kernel_*.c names an instruction set and includes this. */
#include "base/normal.h"
#include "base/status.h"
#include "model/eigenmodel/kernel.h"
#include "model/eigenmodel/kernel_fits.h"
#include "model/eigenmodel/kernel_vectors.h"

enum {
    GROUP = 4,        /* vectors in flight */
    FACTOR_CHUNK = 3, /* TILE_ROWS times this many weights fit in 16 registers */
};

#define Real float
#define Vector Floats
#define Factors FloatFactors
#define TYPED(name) name##_floats
#define BROADCAST floats
#include "model/eigenmodel/kernel_typed.h"

#define Real double
#define Vector Doubles
#define Factors DoubleFactors
#define TYPED(name) name##_doubles
#define BROADCAST doubles
#include "model/eigenmodel/kernel_typed.h" // NOLINT(readability-duplicate-include)

#define FIT(name) name##_P, COUNT_OF(name##_P), name##_Q, COUNT_OF(name##_Q)

/* The ends of the fitted ranges. Below the lowest, the functions are lost in rounding. */
static const float LOWEST_FLOAT = -6.5F, HIGHEST_EXCESS = 100;
static const double LOWEST_DOUBLE = -8.2, HIGHEST_DOUBLE = 9;
static const float HIGH_FROM = 1;

INLINE Floats high_hazard(Floats x) {
    const Floats bounded = min_floats(x, floats(HIGHEST_EXCESS));
    Floats excess;
    rational_floats(FIT(HIGH_HAZARD), &bounded, &excess, 1);
    /* Further out, the excess falls as 1 / x. */
    return x + excess * bounded / x;
}

/* Nearly all pairs of a sparse network lie below HIGH_FROM, so the other fit is seldom needed. */
INLINE Floats hazard_group(Floats *values, int count) {
    Floats x[GROUP], h[GROUP], highest = floats(LOWEST_FLOAT);
    UNROLLED
    for (int k = 0; k < count; k++) {
        x[k] = max_floats(floats(LOWEST_FLOAT), values[k]);
        highest = max_floats(highest, x[k]);
    }
    rational_floats(FIT(HAZARD), x, h, count);
    UNROLLED
    for (int k = 0; k < count; k++)
        h[k] = eighth_power_floats(h[k]);
    if (__builtin_expect(ANY_FLOAT_ABOVE(highest, floats(HIGH_FROM)) != 0, false)) {
        UNROLLED
        for (int k = 0; k < count; k++)
            h[k] = choose_floats(values[k] > HIGH_FROM, high_hazard(values[k]), h[k]);
    }
    Floats sum = {0};
    UNROLLED
    for (int k = 0; k < count; k++) {
        values[k] = h[k];
        sum += h[k];
    }
    return sum;
}

TARGET static float hazards(float *x, int count) {
    Floats *vectors = (Floats *)x, sum = {0};
    int left = count / FLOAT_LANES;
    for (; left >= GROUP; left -= GROUP, vectors += GROUP)
        sum += hazard_group(vectors, GROUP);
    for (; left > 0; left--, vectors++)
        sum += hazard_group(vectors, 1);
    return sum_floats(sum);
}

/* Replaces the lanes of `low` where x is above HIGH_FROM. */
TARGET static Doubles mend_high_log_tails(Doubles x, Doubles low) {
    Doubles high;
    rational_doubles(FIT(HIGH_LOG_TAIL), &x, &high, 1);
    if (ANY_DOUBLE_ABOVE(x, doubles(HIGHEST_DOUBLE)))
        for (int lane = 0; lane < DOUBLE_LANES; lane++)
            high[lane] = x[lane] > HIGHEST_DOUBLE ? -normal_log_cdf(-x[lane]) : high[lane];
    return choose_doubles(x > (double)HIGH_FROM, high, low);
}

/* The sum of -log Phi(-x), lane by lane. */
INLINE Doubles log_tail_group(const Doubles *values, int count) {
    Doubles x[GROUP], roots[GROUP], highest = doubles(LOWEST_DOUBLE), sum = {0};
    UNROLLED
    for (int k = 0; k < count; k++) {
        x[k] = max_doubles(doubles(LOWEST_DOUBLE), values[k]);
        highest = max_doubles(highest, x[k]);
    }
    rational_doubles(FIT(LOG_TAIL), x, roots, count);
    const bool any_high = ANY_DOUBLE_ABOVE(highest, doubles(HIGH_FROM));
    UNROLLED
    for (int k = 0; k < count; k++) {
        const Doubles low = eighth_power_doubles(roots[k]);
        sum += __builtin_expect(any_high, false) ? mend_high_log_tails(values[k], low) : low;
    }
    return sum;
}

TARGET static double sum_log_tails(const double *x, int count) {
    const Doubles *vectors = (const Doubles *)x;
    Doubles sums = {0};
    int left = count / DOUBLE_LANES;
    for (; left >= GROUP; left -= GROUP, vectors += GROUP)
        sums += log_tail_group(vectors, GROUP);
    for (; left > 0; left--, vectors++)
        sums += log_tail_group(vectors, 1);
    double sum = 0;
    for (int lane = 0; lane < DOUBLE_LANES; lane++)
        sum -= sums[lane];
    return sum;
}

INLINE void probability_group(const Floats *values, Floats *sums, int count) {
    Floats x[GROUP], roots[GROUP];
    UNROLLED
    for (int k = 0; k < count; k++) {
        const Floats lower = min_floats(values[k], -values[k]);
        x[k] = max_floats(floats(LOWEST_FLOAT), lower);
    }
    rational_floats(FIT(CDF), x, roots, count);
    UNROLLED
    for (int k = 0; k < count; k++) {
        const Floats tail = eighth_power_floats(roots[k]);
        sums[k] += choose_floats(values[k] > 0, 1 - tail, tail);
    }
}

TARGET static void add_probabilities(const float *x, float *sums, int count) {
    int j = 0;
    for (; j + GROUP * FLOAT_LANES <= count; j += GROUP * FLOAT_LANES)
        probability_group((const Floats *)&x[j], (Floats *)&sums[j], GROUP);
    for (; j < count; j += FLOAT_LANES)
        probability_group((const Floats *)&x[j], (Floats *)&sums[j], 1);
}

TARGET static void accumulate(const FloatFactors *factors, Tile tile, const float *w, float *sums) {
    for (int r = 0; r < factors->rank; r++) {
        const float *u = factors->u + r * factors->stride;
        float *sum = sums + r * factors->stride;
        Floats u_row[TILE_ROWS], row_sums[TILE_ROWS];
        UNROLLED
        for (int k = 0; k < TILE_ROWS; k++) {
            u_row[k] = floats(u[tile.row + k]);
            row_sums[k] = floats(0);
        }
        for (int j = 0; j < tile.width; j += FLOAT_LANES) {
            const Floats u_column = *(const Floats *)&u[tile.column + j];
            Floats column_sum = *(Floats *)&sum[tile.column + j];
            UNROLLED
            for (int k = 0; k < TILE_ROWS; k++) {
                Floats weight = *(const Floats *)&w[k * tile.width + j];
                KEEP_IN_REGISTER(weight);
                row_sums[k] = fma_floats(weight, u_column, row_sums[k]);
                column_sum = fma_floats(weight, u_row[k], column_sum);
            }
            *(Floats *)&sum[tile.column + j] = column_sum;
        }
        *(FourFloats *)&sum[tile.row] += sum_each(row_sums);
    }
}

const Kernel KERNEL = {
    .lanes = FLOAT_LANES,
    .predict_floats = predict_floats,
    .predict_doubles = predict_doubles,
    .hazards = hazards,
    .sum_log_tails = sum_log_tails,
    .add_probabilities = add_probabilities,
    .accumulate = accumulate,
};
