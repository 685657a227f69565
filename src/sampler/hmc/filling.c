#include "sampler/hmc/filling.h"

#include <math.h>
#include <string.h>

/* The knot at 0, and how many knots from it the reach ends. The spline needs two more. */
enum { MIDDLE = KNOTS / 2, SPAN = MIDDLE - 2 };

/* A lower filling is not worth its cost. */
static const double LOWEST = 2;
/* A mode behind a higher one has too little mass to matter. */
static const double HIGHEST = 8;

/* What rho is raised to. The first is that of a mode's top, and the second, over a length of
 * 40, doubles the work for a draw. */
static const double EXPLORING_LEVEL = 0.3, SAMPLING_LEVEL = 0.025;

/* The level is at most this times the mass that lies further out, which spares the outer tails. */
static const double LEVEL_PER_MASS = 2;

/* A barrier shows by this height at the exploring level, no more than FOOT beyond the edge. That is
 * 2 sds down a mode's inner slope, and no outer tail gets so high. */
static const double SIGN_OF_BARRIER = 2.5, FOOT = 2;

static double spacing(Barriers barriers) {
    return barriers.reach / SPAN;
}

/* Coordinate k's j, and its place in knots from the first. */
typedef struct {
    int order;
    double place;
} Spot;

/* False unless it is marked, and among the knots. */
static bool find_spot(Barriers barriers, const double *position, int k, Spot *spot) {
    const double *t = position + barriers.first;
    if (!barriers.marked[k])
        return false;
    *spot = (Spot){0, MIDDLE + t[k] / spacing(barriers)};
    for (int other = 0; other < barriers.count; other++)
        spot->order += barriers.marked[other] && t[other] > t[k];
    return spot->place > 1 && spot->place < KNOTS - 2;
}

/* W ends at 0, since nothing is seen at the outer knots. */
double filling_at(Barriers barriers, const Filling *fillings, const double *position, double factor,
                  double *gradient) {
    double w = 0;
    Spot spot;
    for (int k = 0; k < barriers.count; k++) {
        if (!find_spot(barriers, position, k, &spot))
            continue;
        const double *h = fillings[spot.order].heights + lround(spot.place);
        const double offset = spot.place - round(spot.place);
        const double slope = (h[1] - h[-1]) / 2, bend = h[1] - 2 * h[0] + h[-1];
        w += h[0] + slope * offset + bend * (offset * offset + 0.25) / 2;
        if (gradient)
            gradient[barriers.first + k] += factor * (slope + bend * offset) / spacing(barriers);
    }
    return w;
}

static bool is_seen(const Filling *filling, int knot) {
    return knot > 0 && knot < KNOTS - 1 && filling->counts[knot - 1] > 0 &&
           filling->counts[knot] > 0;
}

/* Each mean gradient is shrunk as if by one more of 0, so rho is flat where nothing was seen.
 * Returns the mass of the knots that were seen. */
static double estimate_density(Barriers barriers, const Filling *filling, double rho[KNOTS]) {
    double log_rho = 0, mass = 0;
    for (int k = 0; k < KNOTS; k++) {
        if (k > 0)
            log_rho += spacing(barriers) * filling->sums[k - 1] / (filling->counts[k - 1] + 1);
        rho[k] = exp(log_rho);
        mass += is_seen(filling, k) ? rho[k] * spacing(barriers) : 0;
    }
    return mass;
}

static double height(double level, double rho, double mass_beyond) {
    level = fmin(level, LEVEL_PER_MASS * mass_beyond);
    return level > rho ? fmin(log(level / rho), HIGHEST) : 0;
}

/* `mirrored` counts the mass beyond -t as beyond t too. */
static void find_heights(Barriers barriers, const Filling *filling, double level, bool mirrored,
                         double heights[KNOTS]) {
    double rho[KNOTS], below = 0, above = 0;
    const double mass = estimate_density(barriers, filling, rho);
    memset(heights, 0, KNOTS * sizeof *heights);
    for (int low = 0, high = KNOTS - 1; low <= high && isnormal(mass); low++, high--) {
        below += is_seen(filling, low) ? rho[low] * spacing(barriers) / mass : 0;
        above += is_seen(filling, high) ? rho[high] * spacing(barriers) / mass : 0;
        const bool both = mirrored || low == high;
        heights[low] = height(level, rho[low] / mass, both ? below + above : below);
        heights[high] = height(level, rho[high] / mass, both ? below + above : above);
    }
}

void filling_learn(Barriers barriers, const double *position, const double *gradient,
                   Filling *fillings) {
    Spot spot;
    for (int k = 0; k < barriers.count; k++) {
        if (!find_spot(barriers, position, k, &spot) || fabs(spot.place - MIDDLE) >= SPAN)
            continue;
        Filling *filling = &fillings[spot.order];
        filling->sums[(int)spot.place] += gradient[barriers.first + k];
        filling->counts[(int)spot.place]++;
        find_heights(barriers, filling, EXPLORING_LEVEL, true, filling->heights);
    }
}

/* The way from 0 to some point. */
typedef struct {
    double top; /* the height of the highest knot that was seen */
    bool all_seen;
} Way;

static Way survey(Barriers barriers, const Filling *filling, const double *heights, double end) {
    Way way = {0, true};
    for (int k = 0; k < SPAN && k * spacing(barriers) <= fabs(end); k++) {
        const int knot = end < 0 ? MIDDLE - k : MIDDLE + k;
        way.top = fmax(way.top, is_seen(filling, knot) ? heights[knot] : 0);
        way.all_seen &= is_seen(filling, knot);
    }
    return way;
}

bool filling_has_found_barrier(Barriers barriers, const Filling *fillings) {
    double heights[KNOTS], top = 0;
    for (const Filling *filling = fillings; filling < fillings + barriers.count; filling++) {
        find_heights(barriers, filling, EXPLORING_LEVEL, false, heights);
        for (int sign = -1; sign <= 1; sign += 2)
            top = fmax(top, survey(barriers, filling, heights, sign * (barriers.edge + FOOT)).top);
    }
    return top > SIGN_OF_BARRIER;
}

void filling_settle(Barriers barriers, Filling *fillings) {
    for (Filling *filling = fillings; filling < fillings + barriers.count; filling++) {
        find_heights(barriers, filling, SAMPLING_LEVEL, false, filling->heights);
        bool helps = false;
        for (int sign = -1; sign <= 1; sign += 2) {
            const Way way = survey(barriers, filling, filling->heights, sign * barriers.edge);
            helps |= way.all_seen && way.top > LOWEST;
        }
        if (!helps)
            memset(filling->heights, 0, sizeof filling->heights);
    }
}
