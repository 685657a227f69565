#include "model/probit/geometry.h"

#include <math.h>

#include "model/probit/information.h"
#include "model/probit/rotation.h"

/* In conditional sds from 0. On real networks, factors at up to 17 traded places with weak ones. */
static const double WEAKEST_TIED = 20;

/* When a weak factor grows, it takes over nodes from the others, whose metric then no longer fits.
 * So beside one, a factor must be this many times as strong to be tied. */
static const double BESIDE_A_WEAK_ONE = 3;

/* A factor switches off across a barrier just inside the noise's weight. On real networks, that is
 * low enough to be filled in up to about this weight, in conditional sds. */
static const double REACH_IN_EDGES = 1.3, REACH_BEYOND = 4.5;

/* A longer way takes too long to learn, and so does any on more nodes. */
static const double LONGEST_REACH = 32, MOST_NODES_TO_FILL = 2000;

enum { LEAST_WARMUP = 400, MOST_WARMUP = 1600, MOST_THIN = 5 };

/* Below this many nodes, the default lengths grow as the network shrinks. */
static const double SMALL_NODES = 200;

/* Paths grow as this power of the nodes. */
static const double PATH_GROWTH = 0.15;

/* Larger blocks cost more in each step than they gain, and a window has too few draws for them. */
enum { LARGEST_NODE_BLOCK = 6, LARGEST_COLUMN_BLOCK = 12 };

/* The scalars that belong to the columns of a table. */
static int column_scalars(const Relation *relation) {
    return relation->column_levels ? cutpoint_count(relation) : 0;
}

BlockShape geometry_blocks(const Job *job) {
    const Relation *relation = &job->data->relation;
    const Places places = places_of(job);
    const int first = column_scalars(relation), each = first / relation->columns;
    const int width = places.first_factor + job->model->rank;
    return (BlockShape){{{0, first > 0 ? relation->columns : 0, each, each > LARGEST_COLUMN_BLOCK},
                         {first, 1, places.scalars - first, false},
                         {places.scalars, places.nodes, width, width > LARGEST_NODE_BLOCK}}};
}

static void add(Direction *directions, int *count, Direction direction) {
    if (directions)
        directions[*count] = direction;
    ++*count;
}

/* A stretch or a shift of a column of X trades off against c and the weights. A shift also adds to
 * each eta something like a node effect, in proportion to that column. */
int geometry_directions(const Job *job, Direction *directions) {
    const Relation *relation = &job->data->relation;
    const Places places = places_of(job);
    int count = 0;
    for (int k = column_scalars(relation); k < places.scalars; k++)
        add(directions, &count, (Direction){k, 1, EVENLY});
    for (int side = 0; side < side_count(relation); side++) {
        const int top = places.scalars + side * relation->rows,
                  length = side_length(relation, side);
        for (int column = 0; column < places.first_factor + job->model->rank; column++) {
            const int first = top + column * places.nodes;
            add(directions, &count, (Direction){first, length, first});
            add(directions, &count, (Direction){first, length, EVENLY});
            if (places.first_factor > 0 && column >= places.first_factor)
                add(directions, &count, (Direction){top, length, first});
        }
    }
    return count;
}

/* Noise alone supports a weight of up to (rows columns)^(1/4) / sqrt(information), where the top of
 * its spectrum is, unless the prior rules that out. */
static double noise_weight(const Job *job) {
    const Relation *relation = &job->data->relation;
    return fmin(sqrt(sqrt((double)relation->rows * relation->columns) / cell_information(relation)),
                3 * sqrt(job->model->lambda_variance));
}

static double weakest_tied(const Job *job) {
    return fmax(WEAKEST_TIED * weight_sd(job), noise_weight(job));
}

void geometry_loosen(const Job *job, const double *weights, bool *loose) {
    double limit = weakest_tied(job);
    bool any_weak = false;
    for (int r = 0; r < job->model->rank; r++)
        any_weak |= fabs(weights[r]) < limit;
    limit *= any_weak ? BESIDE_A_WEAK_ONE : 1;
    for (int r = 0; r < job->model->rank; r++)
        loose[r] = fabs(weights[r]) < limit;
}

/* The coordinates suit a tied factor only while its columns keep about their length: within a
 * fifth, beyond four sds of what chance gives. */
bool geometry_has_strayed(const Density *density) {
    const Evaluation *evaluation = &density->evaluation;
    const double allowed = 0.4 + 4 * factor_chart_rho_sd(evaluation->chart);
    bool strayed = false;
    for (int r = 0; r < evaluation->coordinates.rank; r++)
        strayed |= !evaluation->coordinates.loose[r] &&
                   fabs(factor_chart_rho(evaluation->chart, r)) > allowed;
    return strayed;
}

/* In units where a normal target has the period 2 pi. Nearly half of one for small networks, and
 * longer for large ones, where whole groups of nodes move slowly. */
static double path_length(const Job *job) {
    const double growth = pow(stacked_length(&job->data->relation) / 250.0, PATH_GROWTH);
    return 2.7 * fmin(fmax(growth, 1), 1.45);
}

Geometry geometry_create(const Job *job, Arena *arena) {
    const Geometry geometry = {NEW(arena, Direction, geometry_directions(job, NULL)),
                               NEW(arena, bool, places_of(job).scalars),
                               NEW(arena, bool, places_of(job).first_factor + job->model->rank),
                               path_length(job), noise_weight(job) / weight_sd(job)};
    geometry_directions(job, geometry.directions);
    return geometry;
}

Terrain geometry_terrain(Geometry geometry, Density *density, Coordinates coordinates) {
    const Places places = density->places;
    const int first = places.first_scalar[TERM_FACTORS];
    memcpy(geometry.loose_scalars + first - column_scalars(density->evaluation.relation),
           coordinates.loose, coordinates.rank * sizeof(bool));
    memcpy(geometry.loose_columns + places.first_factor, coordinates.loose,
           coordinates.rank * sizeof(bool));
    const double reach = REACH_IN_EDGES * geometry.edge + REACH_BEYOND;
    const bool fills = reach <= LONGEST_REACH && places.nodes <= MOST_NODES_TO_FILL;
    return (Terrain){density_target(density, coordinates),
                     geometry.path_length,
                     {geometry.directions, {NULL, geometry.loose_scalars, geometry.loose_columns}},
                     {first, fills ? coordinates.rank : 0, coordinates.loose, geometry.edge, reach},
                     propose_rotation};
}

/* Measured at 800 coordinates. The step size falls as dimension^(-1/4), the path grows as above,
 * and weak factors keep a small network's steps short. */
double geometry_gradients_per_path(const Job *job) {
    const double at_800 = 7, fewest = 9, power = 0.25 + PATH_GROWTH;
    return fmax(fewest,
                at_800 * pow(dimension_at(places_of(job), job->model->rank) / 800.0, power));
}

/* A small network has weak factors, which change sign and swap only now and then. It is also cheap,
 * so it runs longer. */
void geometry_default_lengths(Job *job) {
    const Relation *relation = &job->data->relation;
    const double nodes = sqrt((double)side_count(relation) * relation->rows * relation->columns);
    const double stretch = fmax(1, SMALL_NODES / nodes);
    job_default_lengths(job, (int)fmin(LEAST_WARMUP * round(stretch), MOST_WARMUP),
                        (int)fmin(round(stretch), MOST_THIN));
}
