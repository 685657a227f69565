/* Which cells are summed by which polynomial.
 *
 * Each node has a length, such that |eta_ij| is at most the product of the two lengths, and nodes
 * fall into tiers whose lengths grow by a fixed ratio. So the cells between tiers s and t have
 * |eta| <= reach_of_range(s + t), and short nodes get by with a low degree. The cells of heavy
 * nodes, and those of the widest ranges, go through the pair kernel. */
#ifndef STIEFEL_LIKELIHOOD_MOMENTS_STAIRCASE_H
#define STIEFEL_LIKELIHOOD_MOMENTS_STAIRCASE_H

#include <stdint.h>

#include "likelihood/costs.h"
#include "likelihood/pairs/kernel.h"

/* The last tier has no bound, and is always heavy. */
enum { TIERS = 18, RANGES = 26 };

enum { ROW_SIDE, COLUMN_SIDE };

/* All that fixes a surrogate. It has no padding, so it can be archived whole. All zero, it leaves
 * every cell to the pair kernel. */
typedef struct {
    double log_balance;     /* the rows' factors are scaled up by this, and the columns' down */
    double offset_sizes[2]; /* typical ones, of the rows and the columns */
    int32_t heavy;          /* the first heavy tier */
    int32_t ranges;         /* how many have a polynomial */
    int32_t degrees[RANGES];
} Staircase;

double reach_of_range(int range);

/* The bound on a tier's lengths. */
double length_of_tier(int tier);

/* Tier s meets the tiers below this one through polynomials, and the others in the pair kernel. */
int first_direct_tier(const Staircase *staircase, int s);

/* The degree up to which a tier's moments are needed; 0 if they are not. */
int tier_degree(const Staircase *staircase, int s);

/* For a staircase that is not guaranteed. On a sparse network of 5,000 nodes, a quarter of this
 * gives HMC no longer steps. From about 1, the error shortens them by more than it saves. */
static const double USUAL_TOLERANCE = 0.4;

/* What a staircase is designed for. */
typedef struct {
    double nodes[2][TIERS]; /* of the rows and the columns */
    bool symmetric, offsets;
    int dimensions;
    Pass pass;
} Census;

/* Nominal, for one pass over all cells. */
double staircase_seconds(const Staircase *staircase, const Census *census);

typedef struct {
    /* If `guaranteed`, the errors of all cells sum to no more than this. Otherwise it is a rough
     * measure of how much their sum varies over a posterior. */
    double tolerance;
    bool guaranteed;
    int room;   /* for a tier's monomials */
    int degree; /* if not 0, every polynomial has it, and as many cells as may have a polynomial */
    double errors[RANGES][MOST_DEGREE + 1]; /* of a cell, by range and degree */
} Demands;

/* Sets the heavy tier, the ranges and the degrees of the cheapest staircase that meets `demands`.
 */
void staircase_design(const Census *census, const Demands *demands, Staircase *staircase);

/* No staircase for this census uses more ranges than this. */
int census_ranges(const Census *census);

#endif
