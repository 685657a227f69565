/* Counting pairs, and looking them up in a PairList. */
#ifndef STIEFEL_MODEL_PAIR_LIST_H
#define STIEFEL_MODEL_PAIR_LIST_H

#include <stdlib.h>

#include "model/data.h"

static inline int64_t all_pairs(int nodes) {
    return (int64_t)nodes * (nodes - 1) / 2;
}

/* With a link or without. */
static inline int64_t observed_pairs(const Network *network) {
    return all_pairs(network->nodes) - (int64_t)network->missing.count;
}

/* The order of a PairList, for qsort and bsearch. */
static inline int pair_order(const void *left, const void *right) {
    const Pair *p = left, *q = right;
    return p->a != q->a ? p->a - q->a : p->b - q->b;
}

static inline bool pair_before(Pair x, Pair y) {
    return pair_order(&x, &y) < 0;
}

/* NULL if the pair is not listed. */
static inline const Pair *pair_list_find(PairList list, Pair pair) {
    return list.count ? bsearch(&pair, list.pairs, list.count, sizeof pair, pair_order) : NULL;
}

/* Whether `list` has `pair`. Ask in ascending order, with `*cursor` starting at 0. */
static inline bool advance_to(PairList list, Pair pair, size_t *cursor) {
    while (*cursor < list.count && pair_before(list.pairs[*cursor], pair))
        ++*cursor;
    return *cursor < list.count && !pair_before(pair, list.pairs[*cursor]);
}

#endif
