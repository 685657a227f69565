#include "likelihood/moments/moments.h"

#include <math.h>

#include "base/matrix.h"
#include "base/order.h"
#include "likelihood/moments/design.h"
#include "likelihood/moments/direct.h"
#include "likelihood/moments/fields.h"
#include "likelihood/moments/groups.h"
#include "likelihood/moments/listed.h"
#include "likelihood/moments/monomials.h"

/* Leaves every cell to the pair kernel. */
static const Staircase ALL_DIRECT;

struct Moments {
    const Relation *relation;
    const Kernel *kernel;
    Team team;
    Groups groups;
    Listed *listed;
    Fields *fields;
    Tiers tiers[2];
    Sides sides;
    Totals totals;
    double *signs;
    Chebyshev chebyshev;
    Polynomial polynomials[RANGES];
};

static int side_count(const Relation *relation) {
    return relation_has_two_sides(relation) ? 2 : 1;
}

Moments *moments_create(const Relation *relation, int rank, const Kernel *kernel, Team team,
                        Arena *arena) {
    Moments *moments = NEW(arena, Moments, 1);
    if (!moments)
        return NULL;
    *moments = (Moments){
        .relation = relation,
        .kernel = kernel,
        .team = team,
        .groups = groups_create(relation, arena),
        .listed = listed_create(relation, rank, kernel, team, arena),
        .fields = fields_create(monomial_room(relation), side_count(relation) == 1, arena),
        .sides = sides_create(relation, rank, arena),
        .totals = totals_create(relation, rank, arena),
        .signs = NEW(arena, double, rank),
    };
    for (int side = ROW_SIDE; side < side_count(relation); side++)
        moments->tiers[side] =
            tiers_create(side == ROW_SIDE ? relation->rows : relation->columns, rank, arena);
    chebyshev_prepare(&moments->chebyshev);
    return moments;
}

double moments_bytes(const Relation *relation, int rank, int team_size) {
    return groups_bytes(relation) + listed_bytes(relation, rank, team_size) +
           fields_bytes(monomial_room(relation), side_count(relation) == 1) +
           sides_bytes(relation, rank) +
           ((double)relation->rows + relation->columns) * (sizeof(int32_t) + sizeof(uint8_t));
}

static Tiers *tiers_of(Moments *moments, int side) {
    return &moments->tiers[side % side_count(moments->relation)];
}

static void assign_tiers(Moments *moments, const Staircase *staircase, Predictor at) {
    for (int side = ROW_SIDE; side < side_count(moments->relation); side++)
        tiers_assign(&moments->tiers[side], side, staircase, at);
    for (int r = 0; r < at.left.cols; r++)
        moments->signs[r] = copysign(1, at.weights[r]);
}

static void sort_group(Moments *moments, const Group *group) {
    for (int side = ROW_SIDE; side < side_count(moments->relation); side++)
        tiers_sort(&moments->tiers[side], group->nodes[side], group->counts[side]);
}

static Census take_census(Moments *moments, const Staircase *units, Predictor at, Pass pass) {
    Census census = empty_census(moments->relation, at.left.cols, at.row_effects, pass);
    assign_tiers(moments, units, at);
    sort_group(moments, &moments->groups.groups[0]);
    for (int side = ROW_SIDE; side <= COLUMN_SIDE; side++)
        for (int t = 0; t < TIERS; t++)
            census.nodes[side][t] =
                tiers_of(moments, side)->from[t] - tiers_of(moments, side)->from[t + 1];
    return census;
}

/* The first rank's design rules, since another processor's libm might tip a choice. */
static Staircase design(Moments *moments, Predictor at, Pass pass, Demands *demands) {
    Staircase staircase = {0};
    if (moments->team.rank == 0) {
        choose_units(moments->relation, at, &staircase);
        const Census census = take_census(moments, &staircase, at, pass);
        double cutpoints[1 << MOST_CATEGORIES];
        const int sets = 1 << moments->groups.categories;
        for (int set = 0; set < sets; set++)
            cutpoints[set] = at.cutpoints[0] - shift_of_set(&moments->groups, set, at.beta);
        design_for_cutpoints(&moments->chebyshev, &census, cutpoints, sets, demands, &staircase);
    }
    team_broadcast(moments->team, &staircase, sizeof staircase, 0);
    return staircase;
}

Staircase moments_design(Moments *moments, Predictor at, double tolerance, int degree) {
    Demands demands = surrogate_demands(moments->relation, tolerance, degree);
    return design(moments, at, PASS_GRADIENT, &demands);
}

static Staircase design_exact(Moments *moments, Predictor at) {
    Demands demands = exact_demands(moments->relation);
    return design(moments, at, PASS_VALUE, &demands);
}

PassSeconds moments_seconds(Moments *moments, const Staircase *staircase, Predictor at) {
    const Staircase exact = design_exact(moments, at);
    PassSeconds seconds = pass_seconds(moments->relation, staircase, &exact,
                                       take_census(moments, &exact, at, PASS_GRADIENT));
    team_broadcast(moments->team, &seconds, sizeof seconds, 0);
    return seconds;
}

double moments_gradient_seconds(Moments *moments, const Staircase *staircase, Predictor at) {
    double seconds = seconds_of_pass(moments->relation, staircase,
                                     take_census(moments, staircase, at, PASS_GRADIENT));
    team_broadcast(moments->team, &seconds, sizeof seconds, 0);
    return seconds;
}

/* Whether a group within a category is better left to the pair kernel, on one rank. */
static bool is_small(const Group *group, const Staircase *staircase, int dimensions) {
    const double rows = group->counts[ROW_SIDE], columns = group->counts[COLUMN_SIDE];
    const double monomials = monomial_work(dimensions, tier_degree(staircase, 0));
    return group->set != 0 && rows * columns * cell_seconds(PASS_GRADIENT, dimensions) <
                                  monomials * monomial_seconds(PASS_GRADIENT) *
                                      (rows + columns + 2 * TIER_NODES * staircase->heavy);
}

/* The sums of Sides are negated, and hold the other side's scales. */
static void add_sums_to_totals(Moments *moments, int rank, double sign) {
    for (int side = ROW_SIDE; side < side_count(moments->relation); side++) {
        const stf_matrix totals = side == ROW_SIDE ? moments->totals.rows : moments->totals.columns;
        const float *sums = side == ROW_SIDE ? moments->sides.row_sums : moments->sides.column_sums;
        const int32_t *order = moments->tiers[side].order;
        const int count = moments->tiers[side].from[0];
        for (int r = 0; r < totals.cols; r++, sums += totals.stride) {
            const double factor = -sign / (r < rank ? tiers_of(moments, !side)->scales[r] : 1);
            double *column = matrix_column(totals, r);
            for (int k = 0; k < count; k++)
                column[order[k]] += factor * sums[k];
        }
    }
}

/* This rank's share of the value of a group's cells, or of its derivative by c. */
static double sum_group(Moments *moments, const Staircase *staircase, Predictor at, Pass pass,
                        int index, double sign) {
    const Group *group = &moments->groups.groups[index];
    const bool small = is_small(group, staircase, summed_columns(at));
    if (small && index % moments->team.size != moments->team.rank)
        return 0;
    sort_group(moments, group);
    const Block block = {.kernel = moments->kernel,
                         .team = small ? team_alone() : moments->team,
                         .staircase = small ? &ALL_DIRECT : staircase,
                         .symmetric = side_count(moments->relation) == 1,
                         .tiers = {tiers_of(moments, ROW_SIDE), tiers_of(moments, COLUMN_SIDE)},
                         .sides = &moments->sides};
    Selection selections[2];
    for (int side = ROW_SIDE; side <= COLUMN_SIDE; side++)
        selections[side] =
            (Selection){block.tiers[side]->order, group->counts[side], block.tiers[side]->scales};
    at.weights = moments->signs;
    if (pass == PASS_VALUE) {
        sides_load_doubles(&moments->sides, at, selections);
        return sign *
               (fields_value(moments->fields, &block, moments->polynomials) + direct_value(&block));
    }
    sides_load_floats(&moments->sides, at, selections);
    double by_c = fields_gradient(moments->fields, &block, moments->polynomials);
    by_c += direct_gradient(&block);
    add_sums_to_totals(moments, at.left.cols, sign);
    return sign * by_c;
}

/* The terms of moments/groups.h that have beta_B for this set B. */
static double sum_set(Moments *moments, const Staircase *staircase, Predictor at, Pass pass,
                      unsigned set) {
    double c = at.cutpoints[0] - shift_of_set(&moments->groups, set, at.beta), sum = 0;
    at.cutpoints = &c;
    for (int range = 0; range < staircase->ranges; range++)
        polynomial_fit(&moments->chebyshev, c, reach_of_range(range), staircase->degrees[range],
                       &moments->polynomials[range]);
    for (int index = 0; index < moments->groups.count; index++) {
        const unsigned shared = moments->groups.groups[index].set;
        if ((shared & set) == set)
            sum += sum_group(moments, staircase, at, pass, index,
                             __builtin_parity(shared ^ set) ? -1 : 1);
    }
    return sum;
}

/* A staircase that was designed at a lower rank may need more monomials than there is room for. */
static const Staircase *within_room(const Moments *moments, const Staircase *staircase,
                                    Predictor at) {
    const int highest = highest_degree(summed_columns(at), monomial_room(moments->relation));
    const bool fits =
        staircase->ranges == 0 || staircase->degrees[staircase->ranges - 1] <= highest;
    return fits ? staircase : &ALL_DIRECT;
}

double moments_surrogate_value(Moments *moments, const Staircase *staircase, Predictor at) {
    staircase = within_room(moments, staircase, at);
    assign_tiers(moments, staircase, at);
    double sum = listed_value(moments->listed, at);
    for (unsigned set = 0; set < 1U << moments->groups.categories; set++)
        sum += sum_set(moments, staircase, at, PASS_VALUE, set);
    team_sum(moments->team, &sum, 1);
    return sum;
}

double moments_value(Moments *moments, Predictor at) {
    const Staircase exact = design_exact(moments, at);
    return moments_surrogate_value(moments, &exact, at);
}

void moments_gradient(Moments *moments, const Staircase *staircase, Predictor at,
                      Predictor gradient) {
    const Groups *groups = &moments->groups;
    Totals *totals = &moments->totals;
    staircase = within_room(moments, staircase, at);
    assign_tiers(moments, staircase, at);
    totals_begin(totals, at);
    listed_gradient(moments->listed, at, totals);
    for (unsigned set = 0; set < 1U << groups->categories; set++) {
        const double by_c = sum_set(moments, staircase, at, PASS_GRADIENT, set);
        totals->by_cutpoints[0] += by_c;
        for (int k = 0; k < groups->categories; k++)
            totals->by_beta[groups->covariate[k]] -= set >> k & 1 ? by_c : 0;
    }
    totals_write(totals, moments->team, at, gradient);
}
