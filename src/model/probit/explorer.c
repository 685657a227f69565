#include "model/probit/explorer.h"

#include <math.h>

#include "base/matrix.h"
#include "base/status.h"
#include "linalg/thin.h"
#include "model/probit/format1.h"
#include "random/variates.h"

/* Of the surrogate. Its error is then at most a few units of lp, far less than the walk's own. */
static const double TOLERANCES[] = {[GAIT_ROAM] = 32, [GAIT_STEADY] = 2};

Explorer explorer_create(const Density *density, int rank, Arena *arena) {
    return (Explorer){{.anchor = NEW(arena, double, rank), .loose = NEW(arena, bool, rank)},
                      walker_create(dimension_at(density->places, rank), arena)};
}

void explorer_transfer(const Density *density, int rank, Explorer *explorer, Archive *archive) {
    ARCHIVE(archive, explorer->coordinates.rank);
    ARCHIVE_ARRAY(archive, explorer->coordinates.anchor, rank);
    if (archive->old_format != 1)
        ARCHIVE_ARRAY(archive, explorer->coordinates.loose, rank);
    position_transfer(density, rank, explorer->walker.position, archive);
    position_transfer(density, rank, explorer->walker.momentum, archive);
    position_transfer(density, rank, explorer->walker.force, archive);
}

void explorer_copy(const Density *density, const Explorer *from, Explorer *to) {
    const int rank = to->coordinates.rank = from->coordinates.rank;
    memcpy(to->coordinates.anchor, from->coordinates.anchor, rank * sizeof(double));
    walker_copy(&from->walker, &to->walker, dimension_at(density->places, rank));
}

void explorer_tie(Density *density, Explorer *explorer) {
    memset(explorer->coordinates.loose, 0, density->evaluation.job->model->rank * sizeof(bool));
    density_place(density, &explorer->coordinates, explorer->walker.position);
}

void explorer_begin(Density *density, Explorer *explorer) {
    explorer_tie(density, explorer);
    const size_t bytes = dimension_at(density->places, explorer->coordinates.rank) * sizeof(double);
    memset(explorer->walker.momentum, 0, bytes);
    memset(explorer->walker.force, 0, bytes);
}

/* Every rank of the team goes to the leader's position. */
static bool locate_walker(Density *density, const Target *target, Explorer *explorer) {
    follow_leader(target, explorer->walker.position, target->dimension);
    return leader_finds(target, density_locate(density, explorer->coordinates,
                                               explorer->walker.position)) != 0;
}

typedef struct {
    Target target;
    double temperature;
} Heated;

static bool heated_gradient(void *context, const double *position, double *gradient) {
    const Heated *heated = context;
    const bool found = heated->target.gradient(heated->target.context, position, gradient);
    if (heated->temperature != 1)
        vector_scale(1 / heated->temperature, gradient, heated->target.dimension);
    return found;
}

stf_status explorer_walk(Density *density, Walk walk, stf_rng *rng, double *work,
                         Explorer *explorer, stf_error *error) {
    Heated heated = {density_target(density, explorer->coordinates), walk.temperature};
    Target target = heated.target;
    target.gradient = heated_gradient;
    target.context = &heated;
    density_follow(density, TOLERANCES[walk.gait] * walk.temperature);
    const stf_status status =
        langevin_walk(&target, walk.gait, walk.steps, rng, work, &explorer->walker);
    if (status == STF_INTERRUPTED)
        return status;
    if (status != STF_OK || !locate_walker(density, &target, explorer))
        return FAIL(error, STF_NUMERICAL,
                    "the posterior overflowed before warm-up; check that the priors and the "
                    "covariates are of a reasonable size");
    density_place(density, &explorer->coordinates, explorer->walker.position);
    follow_leader(&target, explorer->coordinates.anchor, explorer->coordinates.rank);
    return STF_OK;
}

/* Makes the last column like the others, which density_place left orthogonal and sqrt(m) long. */
static void complete_frame(stf_matrix x) {
    const int m = x.rows;
    double *column = matrix_column(x, x.cols - 1);
    for (int r = 0; r < x.cols - 1; r++)
        thin_add(-thin_dot(matrix_column(x, r), column, m) / m, matrix_column(x, r), column, m);
    vector_scale(sqrt(m / thin_dot(column, column, m)), column, m);
}

void explorer_add_factor(const Density *density, double lambda, stf_rng *rng, Explorer *explorer) {
    const Walker walker = explorer->walker;
    const int m = density->places.nodes, last = explorer->coordinates.rank++;
    const stf_matrix x = density_x(density, last + 1, walker.position);
    const stf_matrix force = density_x(density, last + 1, walker.force);
    const stf_matrix momentum = density_x(density, last + 1, walker.momentum);
    explorer->coordinates.anchor[last] = lambda;
    random_normals(rng, matrix_block(momentum, 0, last, m, 1));
    random_normals(rng, matrix_block(x, 0, last, m, 1));

    const Relation *relation = density->evaluation.relation;
    for (int side = 0; side < side_count(relation); side++)
        complete_frame(side_block(relation, x, side));

    /* A node that is held tightly in the other columns will be in this one too. */
    memset(matrix_column(force, last), 0, m * sizeof(double));
    for (int r = 0; r < last; r++)
        thin_add(1.0 / last, matrix_column(force, r), matrix_column(force, last), m);
}

/* Lets each scale's first cutpoint take over what a factor adds to the mean of its eta. */
static void absorb_mean(const Density *density, int factor, Explorer *explorer) {
    const Relation *relation = density->evaluation.relation;
    const stf_matrix x =
        matrix_columns(density_x(density, factor + 1, explorer->walker.position), factor, 1);
    const stf_matrix left = side_block(relation, x, 0);
    const stf_matrix right = side_block(relation, x, side_count(relation) - 1);
    const double of_rows = explorer->coordinates.anchor[factor] * thin_sum(left.data, left.rows) /
                           left.rows / sqrt((double)left.rows * right.rows);
    const int columns = right.rows / relation_scales(relation);
    for (int s = 0; s < relation_scales(relation); s++)
        explorer->walker.position[s] -=
            of_rows * thin_sum(right.data + s, columns) / columns / density->units[s];
}

void explorer_drop_factor(const Density *density, int factor, Explorer *explorer) {
    const Walker walker = explorer->walker;
    double *const vectors[] = {walker.position, walker.momentum, walker.force};
    absorb_mean(density, factor, explorer);
    const int last = --explorer->coordinates.rank;
    explorer->coordinates.anchor[factor] = explorer->coordinates.anchor[last];
    for (size_t k = 0; k < COUNT_OF(vectors); k++) {
        const stf_matrix x = density_x(density, last + 1, vectors[k]);
        memmove(matrix_column(x, factor), matrix_column(x, last), x.rows * sizeof(double));
    }
}
