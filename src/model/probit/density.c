#include "model/probit/density.h"

#include <math.h>

#include "base/status.h"
#include "model/probit/draw.h"

Places places_of(const Job *job) {
    Places places = {.nodes = stacked_length(&job->data->relation),
                     .first_factor = term_of(job, TERM_NODE_EFFECTS) != NULL};
    for (int k = 0; k < TERM_COUNT; k++) {
        places.first_scalar[k] = places.scalars;
        places.scalars += term_of(job, k) ? term_of(job, k)->scalars(job) : 0;
    }
    return places;
}

stf_status density_create(const Job *job, int rank, Ranks ranks, Arena *arena, Density *density,
                          stf_error *error) {
    const Relation *relation = &job->data->relation;
    const bool effects = job->model->node_effects;
    const Places places = places_of(job);
    const Kernel *kernel;
    TRY(kernel_find(job->parallel->kernel, &kernel, error));
    *density = (Density){
        .evaluation = {.job = job,
                       .relation = relation,
                       .chart = factor_chart_create(job, rank, arena),
                       .at.predictor = predictor_create(relation, rank, effects, arena),
                       .by = predictor_create(relation, rank, effects, arena)},
        .places = places,
        .units = NEW(arena, double, places.scalars),
        .scalars = NEW(arena, double, places.scalars),
        .likelihood = likelihood_create_for(job->parallel->likelihood, relation, rank, kernel,
                                            ranks.team, arena),
        .ranks = ranks,
    };
    TRY(arena_check(arena, error));
    for (int k = 0; k < TERM_COUNT; k++)
        if ((density->terms[k] = term_of(job, k)))
            density->terms[k]->units(job, density->units + places.first_scalar[k]);
    return STF_OK;
}

double density_seconds(const Job *job) {
    const int rank = job->model->rank;
    return 0.5e-6 + 0.15e-6 * rank * rank + 25e-9 * dimension_at(places_of(job), rank);
}

bool density_has_surrogate(const Density *density) {
    return density->evaluation.job->parallel->likelihood == BACK_END_MOMENTS;
}

void density_use(Density *density, const Staircase *staircase, bool by_surrogate) {
    likelihood_use(density->likelihood, staircase);
    density->by_surrogate = by_surrogate && density_has_surrogate(density);
}

/* 0 leaves it free. */
static int fixed_degree(const Density *density) {
    const int degree = density->evaluation.job->parallel->moment_degree;
    return degree == UNSET ? 0 : degree;
}

Staircase density_design(Density *density, double tolerance) {
    const Staircase staircase = likelihood_design(
        density->likelihood, density->evaluation.at.predictor, tolerance, fixed_degree(density));
    likelihood_use(density->likelihood, &staircase);
    return staircase;
}

void density_follow(Density *density, double tolerance) {
    density->by_surrogate = density_has_surrogate(density);
    if (density->by_surrogate)
        likelihood_follow(density->likelihood, tolerance, fixed_degree(density));
}

stf_matrix density_x(const Density *density, int rank, const double *position) {
    return stf_matrix_view((double *)position + dimension_at(density->places, 0),
                           density->places.nodes, rank);
}

/* A term's share of `scalars`, and of the matrix in `vector`. */
static Part part_of(const Density *density, int term, double *scalars, const double *vector) {
    const Places places = density->places;
    const stf_matrix effects =
        stf_matrix_view((double *)vector + places.scalars, places.nodes, term == TERM_NODE_EFFECTS);
    return (Part){scalars + places.first_scalar[term],
                  term == TERM_FACTORS
                      ? density_x(density, density->evaluation.coordinates.rank, vector)
                      : effects};
}

bool density_locate(Density *density, Coordinates coordinates, const double *position) {
    density->evaluation.coordinates = coordinates;
    for (int k = 0; k < density->places.scalars; k++)
        density->scalars[k] = position[k] * density->units[k];
    bool found = true;
    for (int k = 0; found && k < TERM_COUNT; k++)
        found = !density->terms[k] ||
                density->terms[k]->locate(&density->evaluation,
                                          part_of(density, k, density->scalars, position));
    return found;
}

void density_place(Density *density, Coordinates *coordinates, double *position) {
    coordinates->rank = density->evaluation.at.predictor.left.cols;
    density->evaluation.coordinates = *coordinates;
    for (int k = 0; k < TERM_COUNT; k++)
        if (density->terms[k])
            density->terms[k]->place(&density->evaluation, part_of(density, k, position, position));
    for (int k = 0; k < density->places.scalars; k++)
        position[k] /= density->units[k];
}

static double log_volume(const Density *density, const double *position) {
    double sum = 0;
    for (int k = 0; k < TERM_COUNT; k++)
        if (density->terms[k] && density->terms[k]->log_volume)
            sum += density->terms[k]->log_volume(&density->evaluation,
                                                 part_of(density, k, density->scalars, position));
    return sum;
}

double density_beside_likelihood(const Density *density, const double *position) {
    return probit_log_prior(density->evaluation.job, &density->evaluation.at) +
           log_volume(density, position);
}

/* The likelihood is collective, so the whole team goes on to it or none does. */
static bool all_locate(Density *density, const double *position) {
    return !team_any(density->ranks.team,
                     !density_locate(density, density->evaluation.coordinates, position));
}

static double log_density(void *context, const double *position) {
    Density *density = context;
    const Evaluation *evaluation = &density->evaluation;
    if (!all_locate(density, position))
        return -INFINITY;
    density->lp = (density->by_surrogate ? likelihood_surrogate_value : likelihood_value)(
                      density->likelihood, evaluation->at.predictor) +
                  probit_log_prior(evaluation->job, &evaluation->at);
    return density->lp + log_volume(density, position);
}

static bool log_density_gradient(void *context, const double *position, double *gradient) {
    Density *density = context;
    Evaluation *evaluation = &density->evaluation;
    if (!all_locate(density, position))
        return false;
    evaluation->by.left.cols = evaluation->by.right.cols = evaluation->coordinates.rank;
    likelihood_gradient(density->likelihood, evaluation->at.predictor, evaluation->by);
    for (int k = 0; k < TERM_COUNT; k++)
        if (density->terms[k])
            density->terms[k]->pull_back(evaluation,
                                         part_of(density, k, density->scalars, position),
                                         part_of(density, k, gradient, gradient));
    /* A cell that overflows does so in the gradient by its cutpoint too. */
    double total = 0;
    for (int k = 0; k < density->places.scalars; k++)
        total += gradient[k] *= density->units[k];
    return isfinite(total);
}

Target density_target(Density *density, Coordinates coordinates) {
    density->evaluation.coordinates = coordinates;
    return (Target){dimension_at(density->places, coordinates.rank),
                    log_density_gradient,
                    log_density,
                    density,
                    density->ranks.interrupt,
                    density->ranks.team};
}
