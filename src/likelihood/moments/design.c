#include "likelihood/moments/design.h"

#include <math.h>

#include "base/normal.h"
#include "base/order.h"
#include "likelihood/moments/groups.h"
#include "likelihood/moments/listed.h"

/* With more, a node is cheaper in the pair kernel, or the sums fall out of the cache. */
int monomial_room(const Relation *relation) {
    return (int)fmin(fmax(4.0 * smaller(relation->rows, relation->columns), 8192), 131072);
}

Census empty_census(const Relation *relation, int rank, bool offsets, Pass pass) {
    return (Census){.symmetric = !relation_has_two_sides(relation),
                    .offsets = offsets,
                    .dimensions = rank + offsets,
                    .pass = pass};
}

static double passes(const Relation *relation) {
    return pow(3, category_count(relation));
}

Demands surrogate_demands(const Relation *relation, double tolerance, int degree) {
    return (Demands){.tolerance = tolerance, .room = monomial_room(relation), .degree = degree};
}

Demands exact_demands(const Relation *relation) {
    const double allowed =
        3e-11 * (double)relation->links.count + 1e-15 * (double)relation_cells(relation);
    return (Demands){.tolerance = allowed / passes(relation),
                     .guaranteed = true,
                     .room = monomial_room(relation)};
}

void design_for_cutpoints(const Chebyshev *chebyshev, const Census *census, const double *cutpoints,
                          int count, Demands *demands, Staircase *staircase) {
    /* A surrogate's design serves for many passes, and an exact one's for only one. */
    const double served = demands->guaranteed ? 1 : 10;
    if (!demands->degree &&
        served * staircase_seconds(staircase, census) < 2 * DESIGN_SECONDS * count)
        return;
    for (int range = 0; range < census_ranges(census); range++)
        for (int k = 0; k < count; k++)
            polynomial_bound_errors(chebyshev, cutpoints[k], reach_of_range(range),
                                    demands->errors[range]);
    staircase_design(census, demands, staircase);
}

double seconds_of_pass(const Relation *relation, const Staircase *staircase, Census census) {
    const double nodes = relation->rows + (census.symmetric ? 0.0 : relation->columns);
    return passes(relation) *
               (staircase_seconds(staircase, &census) + nodes * node_seconds(census.dimensions)) +
           listed_cells(relation) * listed_seconds(census.pass, relation->levels);
}

PassSeconds pass_seconds(const Relation *relation, const Staircase *surrogate,
                         const Staircase *exact, Census census) {
    census.pass = PASS_GRADIENT;
    const double gradient = seconds_of_pass(relation, surrogate, census);
    census.pass = PASS_VALUE;
    return (PassSeconds){gradient, seconds_of_pass(relation, surrogate, census),
                         seconds_of_pass(relation, exact, census) +
                             (exact->ranges > 0 ? DESIGN_SECONDS : 0)};
}

/* Fitted networks have lengths that are about lognormal, and longer the more links a node has. */
static void guess_lengths(const Relation *relation, Census *census) {
    const double spread = 0.45;
    const double links = (double)relation->links.count * (census->symmetric ? 2 : 1) /
                         sqrt((double)relation->rows * relation->columns);
    const double median = 0.5 * pow((1 + links) * census->dimensions / 3, 0.25);
    double shorter = 0;
    for (int t = 0; t < TIERS; t++) {
        const double share = normal_cdf(log(length_of_tier(t) / median) / spread);
        const double up_to = t + 1 < TIERS ? share : 1;
        census->nodes[ROW_SIDE][t] = round((up_to - shorter) * relation->rows);
        census->nodes[COLUMN_SIDE][t] = round((up_to - shorter) * relation->columns);
        shorter = up_to;
    }
}

PassSeconds typical_pass_seconds(const Relation *relation, int rank, bool offsets) {
    Census census = empty_census(relation, rank, offsets, PASS_GRADIENT);
    guess_lengths(relation, &census);
    const double density =
        ((double)relation->links.count + 0.5) / ((double)relation_observed(relation) + 1);
    const double c = -1.1 * normal_quantile(density);
    Chebyshev chebyshev;
    chebyshev_prepare(&chebyshev);

    Staircase surrogate = {0}, exact = {0};
    Demands demands = surrogate_demands(relation, USUAL_TOLERANCE, 0);
    design_for_cutpoints(&chebyshev, &census, &c, 1, &demands, &surrogate);
    census.pass = PASS_VALUE;
    demands = exact_demands(relation);
    design_for_cutpoints(&chebyshev, &census, &c, 1, &demands, &exact);
    return pass_seconds(relation, &surrogate, &exact, census);
}
