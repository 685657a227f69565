#include "model/probit/rotation.h"

#include <math.h>

#include "linalg/thin.h"
#include "random/variates.h"

/* A factor within this many sds of 0 holds its nodes so loosely that HMC turns it well enough. */
static const double WEAKEST = 8;

/* HMC takes about (weight / gap)^2 paths to forget the angle, and a proposal costs a third of one.
 */
static const double WIDEST_GAP = 0.2;

/* Across a gap of more sds, the angle varies too little to matter beside the nodes' own spread. */
static const double WIDEST_GAP_IN_SDS = 10;

/* The angle has an sd of about sd(weight) / gap, and a random walk does best with twice that. A
 * quarter turn swaps the factors, so no larger step helps. */
static const double STEP_IN_SDS = 2, LARGEST_STEP = M_PI_2;

/* With two sides, the signs of the weights mean nothing. */
static double gap_between(const Evaluation *evaluation, int r, int s) {
    const double *w = evaluation->at.predictor.weights;
    return fabs(relation_has_two_sides(evaluation->relation) ? fabs(w[r]) - fabs(w[s])
                                                             : w[r] - w[s]);
}

/* Picks one of the close pairs at random, and returns their number. A turn changes no weight, so
 * the way back has the same choice. */
static int pick_pair(const Evaluation *evaluation, stf_rng *rng, Pair *picked) {
    const double *w = evaluation->at.predictor.weights;
    const double sd = weight_sd(evaluation->job);
    int count = 0;
    for (int r = 0; r < evaluation->coordinates.rank; r++)
        for (int s = 0; s < r; s++) {
            const double size = fmin(fabs(w[r]), fabs(w[s]));
            const double widest = fmin(WIDEST_GAP * size, WIDEST_GAP_IN_SDS * sd);
            const bool close = size > WEAKEST * sd && gap_between(evaluation, r, s) < widest;
            if (close && random_index(rng, ++count) == 0)
                *picked = (Pair){r, s};
        }
    return count;
}

/* Turns each column of x by `angle` in the plane of the orthonormal u and v. */
static void turn(const double *u, const double *v, double angle, stf_matrix x) {
    const double shrink = cos(angle) - 1, sine = sin(angle);
    for (int k = 0; k < x.cols; k++) {
        double *column = matrix_column(x, k);
        const double along_u = thin_dot(u, column, x.rows), along_v = thin_dot(v, column, x.rows);
        thin_add(shrink * along_u - sine * along_v, u, column, x.rows);
        thin_add(shrink * along_v + sine * along_u, v, column, x.rows);
    }
}

int propose_rotation(void *context, stf_rng *rng, const double *position, double *proposal) {
    Density *density = context;
    const Evaluation *evaluation = &density->evaluation;
    const int rank = evaluation->coordinates.rank;
    density_locate(density, evaluation->coordinates, position);
    const Predictor at = evaluation->at.predictor;
    team_broadcast(density->ranks.team, at.weights, rank * sizeof *at.weights, 0);
    Pair pair = {0};
    const int count = pick_pair(evaluation, rng, &pair);
    if (count == 0)
        return 0;

    const double sd = weight_sd(evaluation->job) / gap_between(evaluation, pair.a, pair.b);
    const double angle = fmin(STEP_IN_SDS * sd, LARGEST_STEP) * stf_rng_normal(rng);
    memcpy(proposal, position, dimension_at(density->places, rank) * sizeof *proposal);
    for (int side = 0; side < side_count(evaluation->relation); side++) {
        const stf_matrix frame = side_frame(at, side);
        const bool mirrored = side == 1 && at.weights[pair.a] * at.weights[pair.b] < 0;
        turn(matrix_column(frame, pair.a), matrix_column(frame, pair.b), mirrored ? -angle : angle,
             side_block(evaluation->relation, density_x(density, rank, proposal), side));
    }
    return count;
}
