#include "posterior/fit/noise.h"

#include <math.h>

#include "base/normal.h"
#include "base/order.h"
#include "base/status.h"
#include "posterior/fit/scattered_cell.h"

enum { DRAWS = 8, FEWEST_CELLS = 2048 /* of each draw */ };

/* The sum over the levels of (dP / d eta)^2 / P. */
static double cell_information(const Relation *relation, Predictor draw, Pair cell) {
    const double eta = predictor_at(relation, draw, cell);
    const int levels = relation_scale_levels(relation, relation_scale_of(relation, cell.b));
    double sum = 0;
    for (int level = 0; level < levels; level++) {
        const Bounds bounds = level_bounds(relation, draw, cell.b, level);
        const double lower = bounds.lower - eta, upper = bounds.upper - eta;
        const double slope = exp(normal_log_density(lower)) - exp(normal_log_density(upper));
        const double probability = exp(normal_log_interval(lower, upper));
        sum += probability > 0 ? slope * slope / probability : 0;
    }
    return sum;
}

stf_status find_noise_weight(RelationFit *fit, double *weight, stf_error *error) {
    const Relation *relation = &fit->relation;
    const Pool pool = pool_thinned(fit->file, DRAWS);
    const int64_t cells = larger(FEWEST_CELLS, relation_nodes(relation));
    double sum = 0;
    for (int s = 0; s < DRAWS; s++) {
        Predictor draw;
        TRY(relation_fit_draw(fit, pool, s * pool.count / DRAWS, &draw, error));
        for (int64_t k = s * cells; k < (s + 1) * cells; k++)
            sum += cell_information(relation, draw, scattered_cell(relation, k));
    }
    const double observed = (double)relation_observed(relation) / (double)relation_cells(relation);
    const double information = observed * sum / ((double)cells * DRAWS);
    *weight = sqrt(sqrt((double)relation->rows * relation->columns) / information);
    return STF_OK;
}
