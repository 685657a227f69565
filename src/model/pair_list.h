/* Looking pairs up in a PairList. */
#ifndef STIEFEL_MODEL_PAIR_LIST_H
#define STIEFEL_MODEL_PAIR_LIST_H

#include <stdlib.h>

#include "model/data.h"

/* The order of a PairList, for qsort and bsearch. */
static inline int pair_order(const void *left, const void *right) {
    const Pair *p = left, *q = right;
    return p->a != q->a ? p->a - q->a : p->b - q->b;
}

/* NULL if the pair is not listed. */
static inline const Pair *pair_list_find(PairList list, Pair pair) {
    return list.count ? bsearch(&pair, list.pairs, list.count, sizeof pair, pair_order) : NULL;
}

#endif
