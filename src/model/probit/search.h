/* The search over modes, in rounds. Each round starts from the best state so far, changes its
 * factors, lets it relax, and keeps the result if its mean lp is higher.
 *
 * Modes differ in how many eigenvalues are positive, and in how groups of nodes lie around each
 * other. So a round swaps a factor for one of a chosen sign, and lends the state one more dimension
 * of that sign, through which groups can pass each other. A new factor starts with a random vector
 * but a large eigenvalue: the dynamics then amplify the leading eigenvector of the residual.
 *
 * Dense groups in a large network are held too tightly for that. There, each of the later rounds
 * heats the best state and cools it again. Many quick coolings do better than a few slow ones. */
#ifndef STIEFEL_MODEL_PROBIT_SEARCH_H
#define STIEFEL_MODEL_PROBIT_SEARCH_H

#include "model/probit/explorer.h"

/* Of lp. Holds only doubles, so it can be archived whole. */
typedef struct {
    double count, mean, squares;
} RunningMean;

typedef struct {
    Explorer best;
    RunningMean best_lp, trial_lp;
    double sign; /* of the factors that this round added */
} Search;

/* The highest rank that the search will try. */
int search_rank(const Job *job);

int search_iterations(const Job *job);

/* On average, with a log density counted as one. */
double search_gradients_per_iteration(const Job *job);

/* Whether the caller should put the explorer at another start before this iteration. */
bool search_takes_second_start(int iteration);

/* The caller checks the arena. */
Search search_create(const Density *density, Arena *arena);

void search_transfer(const Density *density, Search *search, Archive *archive);

/* After the last iteration, `explorer` is in the best mode found. `work` is that of langevin_walk.
 */
stf_status search_step(Density *density, int iteration, stf_rng *rng, double *work, Search *search,
                       Explorer *explorer, stf_error *error);

SearchScore search_result(const Search *search);

#endif
