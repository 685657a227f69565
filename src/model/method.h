/* All that the run knows of a way to sample a model. */
#ifndef STIEFEL_MODEL_METHOD_H
#define STIEFEL_MODEL_METHOD_H

#include <stiefel/rng.h>

#include "base/archive.h"
#include "base/arena.h"
#include "base/interrupt.h"
#include "linalg/team.h"
#include "model/job.h"
#include "model/variables.h"

/* What a job will need and produce, known before any heavy work. Starts as {0}. */
typedef struct {
    Layout layout;
    const char *algorithm;  /* a few words for the user */
    const char *kernel;     /* NULL where no pair kernel is used */
    bool scalapack;         /* else LAPACK */
    int search_iterations;  /* 0 where the method has no search */
    double bytes_per_rank;  /* the sampler's peak, on the rank that needs most */
    double bytes_per_chain; /* more for each chain that a rank holds */
    /* What a step of sampling, and one of the search, take on one reference core. They come from a
     * cost model, never from the clock, so that decisions based on them can be repeated. */
    double step_seconds, search_step_seconds;
    double step_gradients;  /* that step_seconds assumes; 0 for a method without n_steps */
    const char *likelihood; /* "pairs" or "moments"; NULL for a model with neither */
} Plan;

/* The ranks around this one. All ranks of a team run the same chain on the same stream. */
typedef struct {
    Team world, team;
    Interrupt interrupt;
} Ranks;

typedef enum { PHASE_SEARCH, PHASE_WARMUP, PHASE_SAMPLING } Phase;

typedef struct {
    Phase phase;
    int64_t iteration; /* within the phase, from 0 */
} Moment;

/* Where a chain's search ended. It has missed the best mode if its mean lp lies more than the
 * best chain's `margin` below that chain's. */
typedef struct {
    double mean_lp, margin;
} SearchScore;

/* Consecutive saved draws of one chain. */
typedef struct {
    double *rows;
    int first_draw, count;
} DrawBlock;

/* One way to sample a model. A `sampler` holds what a rank's chains share, workspace included.
 * A `chain` holds what lasts from one step to the next, so that a step depends only on the chain,
 * its stream and the moment. */
typedef struct {
    const char *name; /* sampler.method */

    /* Checks the job, fills in the defaults of its settings (warmup and thin among them), and
     * describes it. Not collective, and cheap: `check` stops after it. */
    stf_status (*plan)(Job *job, Plan *plan, Arena *arena, stf_error *error);

    /* Collective over the world. `job` and `plan` outlive the sampler. */
    stf_status (*create)(const Job *job, const Plan *plan, Ranks ranks, Arena *arena,
                         void **sampler, stf_error *error);

    /* Optional, and collective over the world: frees what is not in the arena. */
    void (*destroy)(void *sampler);

    /* Allocates a chain, to be started or loaded. The caller checks the arena. */
    void *(*new_chain)(void *sampler, Arena *arena);

    /* Both are collective over the team. They may return STF_INTERRUPTED and leave the chain in any
     * state: the run then goes back to a saved one. Only chains started with INIT_SEARCH see
     * PHASE_SEARCH; a method without a search takes that as its best start. */
    stf_status (*start)(void *sampler, void *chain, stf_rng *rng, Init init, stf_error *error);
    stf_status (*step)(void *sampler, void *chain, stf_rng *rng, Moment moment, stf_error *error);

    /* Writes the current draw, with signs aligned to the row `reference` unless that is NULL.
     * Collective over the team; changes nothing in the chain. */
    void (*record)(void *sampler, const void *chain, const double *reference, double *row);

    /* Measures, saves or loads the whole chain. Its size never changes. */
    void (*transfer)(void *sampler, void *chain, Archive *archive);

    /* Needed where plan->search_iterations > 0. A chain that missed loads the best one's state. */
    SearchScore (*search_score)(void *sampler, const void *chain);

    /* Optional: completes recorded rows just before they are written. Collective over the world;
     * a rank with nothing to write passes an empty block. Where the blocks are cut has no effect
     * on the result. */
    stf_status (*finish_block)(void *sampler, DrawBlock block, stf_error *error);
} Method;

#endif
