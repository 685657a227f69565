/* Sorted lists of pairs. */
#ifndef STIEFEL_IO_NETWORK_PAIRS_H
#define STIEFEL_IO_NETWORK_PAIRS_H

#include "model/data.h"

static inline bool pair_before(Pair x, Pair y) {
    return x.a < y.a || (x.a == y.a && x.b < y.b);
}

/* Whether `list` has `pair`. Ask in ascending order, with `*cursor` starting at 0. */
static inline bool advance_to(PairList list, Pair pair, size_t *cursor) {
    while (*cursor < list.count && pair_before(list.pairs[*cursor], pair))
        ++*cursor;
    return *cursor < list.count && !pair_before(pair, list.pairs[*cursor]);
}

static inline int64_t all_pairs(int nodes) {
    return (int64_t)nodes * (nodes - 1) / 2;
}

#endif
