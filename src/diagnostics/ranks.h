/* Order statistics and normal scores of draws. */
#ifndef STIEFEL_DIAGNOSTICS_RANKS_H
#define STIEFEL_DIAGNOSTICS_RANKS_H

#include <stddef.h>

typedef struct {
    double value;    /* first, for compare_doubles */
    ptrdiff_t place; /* where its score goes */
} Ranked;

/* Sorts finite values upward, in linear time unless they cluster. `counts` has count + 1 places. */
void ranks_sort(const Ranked *items, size_t count, size_t *counts, Ranked *sorted);

/* Interpolates between order statistics, as R's type 7 does. */
double ranks_quantile(const Ranked *sorted, size_t count, double probability);

/* Writes |value - center| for each item, again in upward order. */
void ranks_fold(const Ranked *sorted, size_t count, double center, Ranked *folded);

/* Blom's Phi^-1((rank - 3/8) / (count + 1/4)) for the ranks 1, 1.5, 2, ..., count. */
void ranks_tabulate_scores(size_t count, double *table);

/* Gives each item the score of its rank. Ties share their mean rank. */
void ranks_score(const Ranked *sorted, size_t count, const double *table, double *scores);

#endif
