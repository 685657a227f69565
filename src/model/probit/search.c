#include "model/probit/search.h"

#include <math.h>

#include "base/order.h"
#include "base/status.h"
#include "random/variates.h"

enum { STEPS = 5 /* Langevin steps in an iteration */, ROUNDS = 13 /* at the default effort */ };

/* The iterations of a round: it roams with the extra factor, then without, and then is scored. */
enum { SHRINK_AT = 30, STEADY_AT = 60, SCORE_AT = 64, ROUND = 80 };

/* In sds of lp. The final score's standard error is about 0.15 of one. */
static const double CLEARLY_BELOW = 0.7;

/* The first rounds only relax a start each. Then the moves take turns. */
enum { STARTS = 2 };
typedef enum { MORE_POSITIVE, MORE_NEGATIVE, REDRAW, LEND_ONLY, MOVE_COUNT } Move;

/* Annealing is for networks with this many nodes, and links for each. */
enum { ANNEALED_NODES = 2000, ANNEALED_LINKS = 20, ANNEALING_STEPS = 70 /* in an iteration */ };

/* A cooling's first temperature, for each link that a node has. On Facebook the largest groups melt
 * at 0.6, and less heat than that finds no better mode. */
static const double HEAT_PER_LINK = 0.7;

enum { NO_FACTOR = -1 };

int search_rank(const Job *job) {
    const int rank = job->model->rank;
    return rank < highest_rank(&job->data->relation) ? rank + 1 : rank;
}

static int rounds(const Job *job) {
    const double effort = job->sampler->search_effort;
    return effort > 0 ? (int)fmin(fmax(ceil(ROUNDS * effort), STARTS), 1e7) : 0;
}

int search_iterations(const Job *job) {
    return rounds(job) > 0 ? (rounds(job) + 1) * ROUND : 0;
}

static double links_per_node(const Relation *relation) {
    return 2 * (double)relation->links.count / relation_nodes(relation);
}

/* The last rounds. They need the surrogate to make their many steps cheap. */
static int coolings(const Job *job) {
    const Relation *relation = &job->data->relation;
    const bool helps = job->parallel->likelihood == BACK_END_MOMENTS &&
                       relation_nodes(relation) >= ANNEALED_NODES &&
                       links_per_node(relation) >= ANNEALED_LINKS;
    return helps ? smaller(2 * rounds(job) / 3, larger(rounds(job) - STARTS, 0)) : 0;
}

double search_gradients_per_iteration(const Job *job) {
    const double heated = (double)coolings(job) * STEADY_AT;
    return STEPS + 1 + (ANNEALING_STEPS - STEPS) * heated / fmax(search_iterations(job), 1);
}

/* It falls evenly to 1 while a cooling roams, and is 0 at other times. */
static double temperature_at(const Job *job, int round, int beat) {
    const int left = rounds(job) - round;
    if (left <= 0 || left > coolings(job) || beat >= STEADY_AT)
        return 0;
    const double hottest = HEAT_PER_LINK * links_per_node(&job->data->relation);
    return hottest - (hottest - 1) * (beat + 1) / STEADY_AT;
}

bool search_takes_second_start(int iteration) {
    return iteration == ROUND;
}

Search search_create(const Density *density, Arena *arena) {
    return (Search){.best = explorer_create(density, density->evaluation.job->model->rank, arena)};
}

void search_transfer(const Density *density, Search *search, Archive *archive) {
    explorer_transfer(density, density->evaluation.job->model->rank, &search->best, archive);
    ARCHIVE(archive, search->best_lp);
    ARCHIVE(archive, search->trial_lp);
    ARCHIVE(archive, search->sign);
}

static void measure_lp(Density *density, const Explorer *explorer, RunningMean *seen) {
    const Target target = density_target(density, explorer->coordinates);
    target.log_density(target.context, explorer->walker.position);
    const double lp = leaders(&target, density->lp), deviation = lp - seen->mean;
    seen->mean += deviation / ++seen->count;
    seen->squares += deviation * (lp - seen->mean);
}

/* Among those of a sign; of either, if `sign` is 0 or there are two sides. Sizes of unlike sign do
 * not compare: a large negative eigenvalue with a flat vector may do little but offset c. */
static int weakest_factor(const Density *density, const Explorer *explorer, double sign) {
    if (relation_has_two_sides(density->evaluation.relation))
        sign = 0;
    const double *lambda = explorer->coordinates.anchor;
    int weakest = NO_FACTOR;
    for (int r = 0; r < explorer->coordinates.rank; r++)
        if (lambda[r] * sign >= 0 &&
            (weakest == NO_FACTOR || fabs(lambda[r]) < fabs(lambda[weakest])))
            weakest = r;
    return weakest;
}

static void make_move(const Density *density, Move move, stf_rng *rng, Search *search,
                      Explorer *explorer) {
    const int rank = explorer->coordinates.rank;
    const double *lambda = explorer->coordinates.anchor;
    double size = 0;
    for (int r = 0; r < rank; r++)
        size += fabs(lambda[r]) / rank;

    int replaced = random_index(rng, rank);
    search->sign = copysign(1, lambda[replaced]);
    if (move == MORE_POSITIVE || move == MORE_NEGATIVE) {
        search->sign = move == MORE_POSITIVE ? 1 : -1;
        replaced = weakest_factor(density, explorer, -search->sign);
    }
    if (move != LEND_ONLY && replaced != NO_FACTOR)
        explorer_drop_factor(density, replaced, explorer);
    while (explorer->coordinates.rank < search_rank(density->evaluation.job))
        explorer_add_factor(density, search->sign * size, rng, explorer);
}

static void drop_extra_factor(const Density *density, const Search *search, Explorer *explorer) {
    if (explorer->coordinates.rank == density->evaluation.job->model->rank)
        return;
    const int alike = weakest_factor(density, explorer, search->sign);
    explorer_drop_factor(density, alike != NO_FACTOR ? alike : weakest_factor(density, explorer, 0),
                         explorer);
}

static void keep_the_better(const Density *density, bool first, Search *search,
                            Explorer *explorer) {
    if (first || search->trial_lp.mean > search->best_lp.mean) {
        search->best_lp = search->trial_lp;
        explorer_copy(density, explorer, &search->best);
    } else {
        explorer_copy(density, &search->best, explorer);
    }
}

stf_status search_step(Density *density, int iteration, stf_rng *rng, double *work, Search *search,
                       Explorer *explorer, stf_error *error) {
    const Job *job = density->evaluation.job;
    const int round = iteration / ROUND, beat = iteration % ROUND;
    /* One more round scores the best state afresh, since the best of noisy scores is too high. */
    const bool final = round == rounds(job);
    if (beat == 0)
        search->trial_lp = (RunningMean){0};
    const Walk heated = {GAIT_ROAM, ANNEALING_STEPS, temperature_at(job, round, beat)};
    if (heated.temperature > 0)
        return explorer_walk(density, heated, rng, work, explorer, error);
    if (beat == 0 && round >= STARTS && !final)
        make_move(density, (round - STARTS) % MOVE_COUNT, rng, search, explorer);
    if (beat == SHRINK_AT)
        drop_extra_factor(density, search, explorer);

    const Walk walk = {final || beat >= STEADY_AT ? GAIT_STEADY : GAIT_ROAM, STEPS, 1};
    TRY(explorer_walk(density, walk, rng, work, explorer, error));
    if (final || beat >= SCORE_AT)
        measure_lp(density, explorer, &search->trial_lp);
    if (beat == ROUND - 1 && !final)
        keep_the_better(density, round == 0, search, explorer);
    return STF_OK;
}

SearchScore search_result(const Search *search) {
    const RunningMean lp = search->trial_lp;
    return (SearchScore){lp.mean, CLEARLY_BELOW * sqrt(lp.squares / (lp.count - 1))};
}
