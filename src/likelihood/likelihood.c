#include "likelihood/likelihood.h"

#include "base/status.h"
#include "likelihood/moments/design.h"
#include "likelihood/moments/groups.h"
#include "likelihood/moments/moments.h"
#include "likelihood/offsets.h"
#include "likelihood/pairs/pairs.h"

/* `auto` takes moments if they promise less than this share of the time, since their corrections
 * also turn some trajectories down. */
static const double WORTHWHILE = 0.7;

/* Below this, the lengths of positions are too hard to guess, and there is little time to save. */
static const double LEAST_GRADIENT_SECONDS = 5e-4;

/* Gradients for each exact value, in that comparison. */
enum { TRAJECTORY = 20 };

/* A surrogate is outgrown when it costs this many times what it did as it was designed. */
static const double OUTGROWN = 1.25;

struct Likelihood {
    Offsets offsets;
    Pairs *pairs; /* one of these two is NULL */
    Moments *moments;
    Staircase staircase;
    struct {
        double tolerance; /* 0 if the staircase is fixed */
        int degree;
        double seconds; /* of a gradient, at the last design */
    } following;
};

const char *back_end_name(BackEnd back_end) {
    static const char *const NAMES[] = {"auto", "pairs", "moments"};
    return NAMES[back_end];
}

static stf_status check_factorises(const Relation *relation, stf_error *error) {
    int categories = 0;
    for (int k = 0; k < relation->covariate_count; k++) {
        const Covariate *covariate = &relation->covariates[k];
        const bool is_category = covariate->kind == COVARIATE_SAME_CATEGORY;
        if (is_category && ++categories > MOST_CATEGORIES)
            return FAIL(error, STF_BAD_INPUT,
                        "parallel.likelihood = moments takes at most %d \"same category\" "
                        "covariates, and %s is one more; use auto or pairs",
                        MOST_CATEGORIES, covariate->name);
        if (!is_category && covariate->kind != COVARIATE_PAIR_VALUES &&
            !covariate_is_offset(relation, covariate))
            return FAIL(error, STF_BAD_INPUT,
                        "parallel.likelihood = moments cannot take the covariate %s, since an "
                        "absolute difference does not factorise; use auto or pairs",
                        covariate->name);
    }
    return STF_OK;
}

PassSeconds likelihood_expected_seconds(Workload workload, BackEnd back_end) {
    const bool offsets = workload.node_effects || relation_has_offsets(workload.relation);
    return back_end == BACK_END_MOMENTS
               ? typical_pass_seconds(workload.relation, workload.rank, offsets)
               : pairs_seconds(workload.relation, workload.rank + offsets);
}

static double trajectory_seconds(Workload workload, BackEnd back_end) {
    const PassSeconds seconds = likelihood_expected_seconds(workload, back_end);
    return TRAJECTORY * seconds.gradient + seconds.value;
}

stf_status likelihood_choose(Workload workload, BackEnd *back_end, stf_error *error) {
    if (*back_end == BACK_END_MOMENTS)
        return check_factorises(workload.relation, error);
    if (*back_end == BACK_END_AUTO) {
        const bool cheaper = likelihood_expected_seconds(workload, BACK_END_PAIRS).gradient >
                                 LEAST_GRADIENT_SECONDS &&
                             check_factorises(workload.relation, NULL) == STF_OK &&
                             trajectory_seconds(workload, BACK_END_MOMENTS) <
                                 WORTHWHILE * trajectory_seconds(workload, BACK_END_PAIRS);
        *back_end = cheaper ? BACK_END_MOMENTS : BACK_END_PAIRS;
    }
    return STF_OK;
}

Likelihood *likelihood_create_for(BackEnd back_end, const Relation *relation, int rank,
                                  const Kernel *kernel, Team team, Arena *arena) {
    Likelihood *likelihood = NEW(arena, Likelihood, 1);
    if (!likelihood)
        return NULL;
    likelihood->offsets = offsets_create(relation, arena);
    if (back_end == BACK_END_MOMENTS)
        likelihood->moments = moments_create(&likelihood->offsets.rest, rank, kernel, team, arena);
    else
        likelihood->pairs = pairs_create(&likelihood->offsets.rest, rank, kernel, team, arena);
    return likelihood;
}

Likelihood *likelihood_create(const Relation *relation, int rank, const Kernel *kernel, Team team,
                              Arena *arena) {
    return likelihood_create_for(BACK_END_PAIRS, relation, rank, kernel, team, arena);
}

double likelihood_bytes(BackEnd back_end, const Relation *relation, int rank, int team_size) {
    return back_end == BACK_END_MOMENTS ? moments_bytes(relation, rank, team_size)
                                        : pairs_bytes(relation, rank, team_size);
}

double likelihood_value(Likelihood *likelihood, Predictor at) {
    at = offsets_fold(&likelihood->offsets, at);
    return likelihood->moments ? moments_value(likelihood->moments, at)
                               : pairs_value(likelihood->pairs, at);
}

static void keep_up(Likelihood *likelihood, Predictor at) {
    Moments *moments = likelihood->moments;
    Staircase *staircase = &likelihood->staircase;
    double *seconds = &likelihood->following.seconds;
    if (*seconds > 0 && moments_gradient_seconds(moments, staircase, at) < OUTGROWN * *seconds)
        return;
    *staircase =
        moments_design(moments, at, likelihood->following.tolerance, likelihood->following.degree);
    *seconds = moments_gradient_seconds(moments, staircase, at);
}

void likelihood_gradient(Likelihood *likelihood, Predictor at, Predictor gradient) {
    at = offsets_fold(&likelihood->offsets, at);
    if (likelihood->following.tolerance > 0)
        keep_up(likelihood, at);
    const Predictor folded = offsets_gradient(&likelihood->offsets, gradient);
    if (likelihood->moments)
        moments_gradient(likelihood->moments, &likelihood->staircase, at, folded);
    else
        pairs_gradient(likelihood->pairs, at, folded);
    offsets_unfold(&likelihood->offsets, gradient);
}

Staircase likelihood_design(Likelihood *likelihood, Predictor at, double tolerance, int degree) {
    return moments_design(likelihood->moments, offsets_fold(&likelihood->offsets, at), tolerance,
                          degree);
}

void likelihood_use(Likelihood *likelihood, const Staircase *staircase) {
    likelihood->staircase = *staircase;
    likelihood->following.tolerance = 0;
}

void likelihood_follow(Likelihood *likelihood, double tolerance, int degree) {
    likelihood->following.tolerance = tolerance;
    likelihood->following.degree = degree;
    likelihood->following.seconds = 0;
}

double likelihood_surrogate_value(Likelihood *likelihood, Predictor at) {
    return moments_surrogate_value(likelihood->moments, &likelihood->staircase,
                                   offsets_fold(&likelihood->offsets, at));
}

PassSeconds likelihood_seconds(Likelihood *likelihood, Predictor at) {
    return moments_seconds(likelihood->moments, &likelihood->staircase,
                           offsets_fold(&likelihood->offsets, at));
}
