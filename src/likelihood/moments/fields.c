#include "likelihood/moments/fields.h"

#include <string.h>

#include "base/order.h"
#include "base/vectorised.h"
#include "likelihood/moments/monomials.h"

/* Sums in single precision are moved to double precision after this many nodes. */
enum { RUN = 4096 };

struct Fields {
    Monomials monomials[TIERS - 1]; /* of each tier */
    int dimensions;
    bool offsets;
    double signs[MOST_DIMENSIONS];

    size_t start[2][TIERS], total; /* of each tier's moments */
    double *moments;               /* in nested order */
    double *weighted;              /* S^alpha M_alpha / alpha!, in graded order */
    double *field;                 /* in graded order */
    float *coefficients;           /* in nested order */
    void *lanes;                   /* the kernel's workspace */
};

static size_t all_tiers(int room, bool symmetric) {
    return (size_t)room * (TIERS - 1) * (symmetric ? 1 : 2);
}

Fields *fields_create(int room, bool symmetric, Arena *arena) {
    Fields *fields = NEW(arena, Fields, 1);
    if (!fields)
        return NULL;
    for (int s = 0; s < TIERS - 1; s++)
        monomials_create(room, arena, &fields->monomials[s]);
    fields->moments = NEW(arena, double, all_tiers(room, symmetric));
    fields->weighted = NEW(arena, double, all_tiers(room, symmetric));
    fields->field = NEW(arena, double, room);
    fields->coefficients = NEW(arena, float, room);
    fields->lanes = NEW(arena, float, ((size_t)room * MOST_LANES));
    return fields;
}

double fields_bytes(int room, bool symmetric) {
    return sizeof(double) * (2.0 * (double)all_tiers(room, symmetric) + 1.5 * room * TIERS) +
           sizeof(float) * (double)room * MOST_LANES;
}

static int last_side(const Block *block) {
    return block->symmetric ? ROW_SIDE : COLUMN_SIDE;
}

static bool is_summed(const Block *block, int side, int s) {
    const int *from = block->tiers[side]->from;
    return from[s] > from[s + 1] && tier_degree(block->staircase, s) > 0;
}

static Share tier_share(const Block *block, int side, int s) {
    return share_of(block->team, block->tiers[side]->from[s + 1], block->tiers[side]->from[s]);
}

/* Empty tiers have their room too, so that the staircase alone fixes what a team sums. */
static void lay_out(Fields *fields, const Block *block, Pass pass) {
    const FloatFactors *floats = &block->sides->floats;
    const DoubleFactors *doubles = &block->sides->doubles;
    const int rank = pass == PASS_GRADIENT ? floats->rank : doubles->rank;
    fields->offsets =
        pass == PASS_GRADIENT ? floats->row_offsets != NULL : doubles->row_offsets != NULL;
    fields->dimensions = rank + fields->offsets;
    for (int r = 0; r < fields->dimensions; r++)
        fields->signs[r] = r == rank               ? 1
                           : pass == PASS_GRADIENT ? floats->weights[r]
                                                   : doubles->weights[r];
    fields->total = 0;
    for (int side = ROW_SIDE; side <= last_side(block); side++)
        for (int s = 0; s < block->staircase->heavy; s++) {
            fields->start[side][s] = fields->total;
            monomials_list(&fields->monomials[s], fields->dimensions,
                           tier_degree(block->staircase, s), fields->signs);
            fields->total += fields->monomials[s].count;
        }
    memset(fields->moments, 0, fields->total * sizeof(double));
}

/* The ones lie between a side's factors and its offsets. */
#define VARIABLE(factors, side, r)                                                                 \
    ((side) == ROW_SIDE                                                                            \
         ? (factors).left + ((r) + ((r) == (factors).rank)) * (factors).left_stride                \
         : (factors).right + ((r) + ((r) == (factors).rank)) * (factors).right_stride)

static Points points_of(const Fields *fields, const Block *block, Pass pass, int side,
                        Share nodes) {
    Points points = {.dimensions = fields->dimensions, .count = nodes.count};
    for (int r = 0; r < points.dimensions; r++)
        if (pass == PASS_GRADIENT)
            points.variables[r] = VARIABLE(block->sides->floats, side, r) + nodes.first;
        else
            points.variables[r] = VARIABLE(block->sides->doubles, side, r) + nodes.first;
    return points;
}

static void add_moments(Fields *fields, const Block *block, Pass pass, int side, int s) {
    const Share share = tier_share(block, side, s);
    const Monomials *monomials = &fields->monomials[s];
    for (int done = 0; done < share.count; done += RUN) {
        const Share run = {share.first + done, smaller(RUN, share.count - done)};
        const Points points = points_of(fields, block, pass, side, run);
        (pass == PASS_GRADIENT ? block->kernel->add_moments_floats
                               : block->kernel->add_moments_doubles)(
            &points, monomials->degree, monomials->count, fields->lanes,
            fields->moments + fields->start[side][s]);
    }
}

static void weigh_moments(Fields *fields, int side, int s) {
    const Monomials *monomials = &fields->monomials[s];
    const size_t start = fields->start[side][s];
    for (int k = 0; k < monomials->count; k++)
        fields->weighted[start + monomials->places[k]] =
            monomials->weights[k] * fields->moments[start + k];
}

static void find_moments(Fields *fields, const Block *block, Pass pass) {
    lay_out(fields, block, pass);
    for (int side = ROW_SIDE; side <= last_side(block); side++)
        for (int s = 0; s < TIERS; s++)
            if (is_summed(block, side, s))
                add_moments(fields, block, pass, side, s);
    team_sum(block->team, fields->moments, fields->total);
    for (int s = 0; s < TIERS; s++)
        for (int side = ROW_SIDE; side <= last_side(block); side++)
            if (is_summed(block, side, s))
                weigh_moments(fields, side, s);
}

VECTORISED static void add_plain(const int32_t *below, const double *derivatives, int degree,
                                 const double *weighted, double *field) {
    for (int k = 0; k <= degree; k++) {
        const double derivative = derivatives[k];
        const int end = below[k + 1];
#pragma omp simd
        for (int place = below[k]; place < end; place++)
            field[place] += derivative * weighted[place];
    }
}

/* The monomials with degree d in the factors and e in the offset lie together: from below[d + e],
 * at the places that they have among the monomials of the factors alone. */
VECTORISED static void add_with_offsets(const int32_t *below, const int32_t *below_in_factors,
                                        const double *derivatives, int degree,
                                        const double *weighted, double *field) {
    double inverse_factorial = 1;
    for (int e = 0; e <= degree; inverse_factorial /= ++e)
        for (int d = 0; d + e <= degree; d++) {
            const int first = below_in_factors[d], end = below_in_factors[d + 1];
            double *to = field + below[d + e];
            for (int other = 0; d + e + other <= degree; other++) {
                const double factor = derivatives[d + e + other] * inverse_factorial;
                const double *from = weighted + below[d + other];
#pragma omp simd
                for (int place = first; place < end; place++)
                    to[place] += factor * from[place];
            }
        }
}

/* Of P, or of P' if `order` is 1. */
static void find_field(Fields *fields, const Block *block, const Polynomial *polynomials, int order,
                       int side, int s) {
    const int other = block->symmetric ? ROW_SIDE : !side;
    const Monomials *monomials = &fields->monomials[s];
    const int32_t *below = monomials->below[fields->dimensions];
    memset(fields->field, 0, monomials->count * sizeof(double));
    for (int t = 0; t < first_direct_tier(block->staircase, s); t++) {
        if (!is_summed(block, other, t))
            continue;
        const double *derivatives = polynomials[s + t].derivatives + order;
        const double *weighted = fields->weighted + fields->start[other][t];
        const int degree = polynomials[s + t].degree - order;
        if (fields->offsets)
            add_with_offsets(below, monomials->below[fields->dimensions - 1], derivatives, degree,
                             weighted, fields->field);
        else
            add_plain(below, derivatives, degree, weighted, fields->field);
    }
}

/* Of P or P' over the cells of the tiers of rows that are dealt to this rank. */
static double sum_cells(Fields *fields, const Block *block, const Polynomial *polynomials,
                        int order) {
    double sum = 0;
    for (int s = block->team.rank; s < TIERS; s += block->team.size) {
        if (!is_summed(block, ROW_SIDE, s))
            continue;
        find_field(fields, block, polynomials, order, ROW_SIDE, s);
        const double *moments = fields->moments + fields->start[ROW_SIDE][s];
        for (int k = 0; k < fields->monomials[s].count; k++)
            sum += moments[k] * fields->field[fields->monomials[s].places[k]];
    }
    return block->symmetric ? sum / 2 : sum;
}

double fields_value(Fields *fields, const Block *block, const Polynomial *polynomials) {
    if (block->staircase->ranges == 0)
        return 0;
    find_moments(fields, block, PASS_VALUE);
    return sum_cells(fields, block, polynomials, 0);
}

/* The sums of Sides leave out the signs, and are negated. */
static void add_field_gradient(Fields *fields, const Block *block, int side, int s) {
    const Sides *sides = block->sides;
    const Share share = tier_share(block, side, s);
    const Points points = points_of(fields, block, PASS_GRADIENT, side, share);
    const Monomials *monomials = &fields->monomials[s];
    float factors[MOST_DIMENSIONS];
    for (int r = 0; r < fields->dimensions; r++)
        factors[r] = (float)-fields->signs[r];
    for (int k = 0; k < monomials->count; k++)
        fields->coefficients[k] = (float)fields->field[monomials->places[k]];
    block->kernel->add_gradients(
        &points, monomials->degree, fields->coefficients + monomials->count, factors,
        (side == ROW_SIDE ? sides->row_sums : sides->column_sums) + share.first,
        side == ROW_SIDE ? sides->floats.left_stride : sides->floats.right_stride);
}

double fields_gradient(Fields *fields, const Block *block, const Polynomial *polynomials) {
    if (block->staircase->ranges == 0)
        return 0;
    find_moments(fields, block, PASS_GRADIENT);
    for (int s = 0; s < TIERS; s++)
        for (int side = ROW_SIDE; side <= last_side(block); side++)
            if (is_summed(block, side, s)) {
                find_field(fields, block, polynomials, 0, side, s);
                add_field_gradient(fields, block, side, s);
            }
    return -sum_cells(fields, block, polynomials, 1);
}
