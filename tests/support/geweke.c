#include "support/geweke.h"

#include "base/arena.h"
#include "base/matrix.h"
#include "support/check.h"

enum { WARMUP = 200 };

double geweke_discrepancy(Geweke test, int iterations, stf_rng *rng) {
    Arena arena = {0};
    const int count = test.statistic_count;
    const stf_matrix direct = arena_matrix(&arena, count, iterations);
    const stf_matrix chained = arena_matrix(&arena, count, iterations);
    assert_ok(arena_check(&arena, NULL));
    for (int t = 0; t < iterations; t++) {
        test.draw_prior(test.context, rng);
        test.draw_data(test.context, rng);
        test.measure(test.context, matrix_column(direct, t));
    }
    for (int t = -WARMUP; t < iterations; t++) {
        test.draw_data(test.context, rng);
        test.run_sampler(test.context, rng);
        test.measure(test.context, matrix_column(chained, t > 0 ? t : 0));
    }
    double worst = 0;
    for (int k = 0; k < count; k++) {
        const Estimate a = estimate_mean(direct.data + k, iterations, count);
        const Estimate b = estimate_mean(chained.data + k, iterations, count);
        const double distance = a.mean == b.mean ? 0 : fabs(a.mean - b.mean) / hypot(a.se, b.se);
        assert_false(isnan(distance));
        worst = fmax(worst, distance);
    }
    arena_release(&arena);
    return worst;
}
