#include "diagnostics/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/normal.h"
#include "base/order.h"

enum { LARGEST_INSERTION_SORT = 32 };

static void insertion_sort(Ranked *items, size_t count) {
    for (size_t k = 1; k < count; k++) {
        const Ranked item = items[k];
        size_t place = k;
        for (; place > 0 && items[place - 1].value > item.value; place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}

static size_t bucket_of(double value, double lowest, double scale) {
    return scale > 0 ? (size_t)(ptrdiff_t)((value - lowest) * scale) : 0;
}

/* A bucket sort with as many buckets as items: several times faster than qsort on draws. */
void ranks_sort(const Ranked *items, size_t count, size_t *counts, Ranked *sorted) {
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        lowest = items[k].value < lowest ? items[k].value : lowest;
        highest = items[k].value > highest ? items[k].value : highest;
    }
    double scale = (double)(count - 1) / (highest - lowest);
    if (!isfinite(scale))
        scale = 0;

    memset(counts, 0, (count + 1) * sizeof *counts);
    for (size_t k = 0; k < count; k++)
        counts[bucket_of(items[k].value, lowest, scale) + 1]++;
    for (size_t b = 0; b < count; b++)
        counts[b + 1] += counts[b];
    for (size_t k = 0; k < count; k++)
        sorted[counts[bucket_of(items[k].value, lowest, scale)]++] = items[k];

    /* Now counts[b] is where bucket b ends. */
    for (size_t b = 0, begin = 0; b < count; begin = counts[b++])
        if (counts[b] - begin > LARGEST_INSERTION_SORT)
            qsort(sorted + begin, counts[b] - begin, sizeof *sorted, compare_doubles);
    insertion_sort(sorted, count);
}

double ranks_quantile(const Ranked *sorted, size_t count, double probability) {
    const double position = (double)(count - 1) * probability;
    const size_t below = (size_t)position;
    const double share = position - (double)below;
    if (share == 0 || sorted[below].value == sorted[below + 1].value)
        return sorted[below].value;
    return (1 - share) * sorted[below].value + share * sorted[below + 1].value;
}

/* Merges the two sides of the center, from the farthest items inward. */
void ranks_fold(const Ranked *sorted, size_t count, double center, Ranked *folded) {
    const Ranked *low = sorted, *high = sorted + count;
    for (size_t k = count; k-- > 0;) {
        const Ranked *farthest = center - low->value > high[-1].value - center ? low++ : --high;
        folded[k] = (Ranked){fabs(farthest->value - center), farthest->place};
    }
}

void ranks_tabulate_scores(size_t count, double *table) {
    for (size_t k = 0; k < count; k++) {
        const double rank = 1 + 0.5 * (double)k;
        table[k] = normal_quantile((rank - 0.375) / ((double)count + 0.25));
        table[2 * count - 2 - k] = -table[k];
    }
}

void ranks_score(const Ranked *sorted, size_t count, const double *table, double *scores) {
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && sorted[last + 1].value == sorted[first].value)
            last++;
        for (size_t k = first; k <= last; k++)
            scores[sorted[k].place] = table[first + last];
    }
}
