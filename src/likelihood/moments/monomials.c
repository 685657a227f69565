#include "likelihood/moments/monomials.h"

#include <math.h>

double monomial_count(int dimensions, int degree) {
    double count = 1;
    for (int d = 1; d <= dimensions; d++)
        count = count * (degree + d) / d;
    return count;
}

double monomial_work(int dimensions, int degree) {
    return monomial_count(dimensions, degree) + 1.5 * monomial_count(dimensions - 1, degree) +
           dimensions * monomial_count(dimensions - 2, degree);
}

int highest_degree(int dimensions, int room) {
    int degree = 0;
    while (dimensions <= MOST_DIMENSIONS && degree < MOST_DEGREE &&
           monomial_count(dimensions, degree + 1) <= room)
        degree++;
    return degree;
}

void monomials_create(int room, Arena *arena, Monomials *monomials) {
    *monomials =
        (Monomials){.places = NEW(arena, int32_t, room), .weights = NEW(arena, double, room)};
    for (int d = 0; d <= MOST_DIMENSIONS; d++)
        for (int k = 1; k <= MOST_DEGREE + 1; k++)
            monomials->below[d][k] = (int32_t)fmin(monomial_count(d, k - 1), room);
}

/* A monomial in the first few variables. */
typedef struct {
    int variables, degree, place;
    double weight;
} Prefix;

// NOLINTNEXTLINE(misc-no-recursion): one level for each variable
static void extend(Monomials *monomials, Prefix prefix) {
    Prefix next = {prefix.variables + 1, .weight = prefix.weight};
    for (next.degree = prefix.degree; next.degree <= monomials->degree; next.degree++) {
        next.place = monomials->below[next.variables][next.degree] + prefix.place;
        if (next.variables < monomials->dimensions) {
            extend(monomials, next);
        } else {
            monomials->places[monomials->count] = next.place;
            monomials->weights[monomials->count++] = next.weight;
        }
        next.weight *= monomials->signs[prefix.variables] / (next.degree - prefix.degree + 1);
    }
}

void monomials_list(Monomials *monomials, int dimensions, int degree, const double *signs) {
    bool listed = monomials->dimensions == dimensions && monomials->degree == degree;
    for (int r = 0; r < dimensions; r++) {
        listed &= monomials->signs[r] == signs[r];
        monomials->signs[r] = signs[r];
    }
    if (listed)
        return;
    monomials->dimensions = dimensions;
    monomials->degree = degree;
    monomials->count = 0;
    extend(monomials, (Prefix){.weight = 1});
}
