/* The autocovariance of chains, averaged over them. Chains that mix well need a few lags, which are
 * summed directly; once many are asked for, a Fourier transform gives them all in O(n log n). */
#ifndef STIEFEL_DIAGNOSTICS_AUTOCOVARIANCE_H
#define STIEFEL_DIAGNOSTICS_AUTOCOVARIANCE_H

#include "base/arena.h"

typedef struct Autocovariance Autocovariance;

/* For chains of up to `length` draws. The caller checks the arena. */
Autocovariance *autocovariance_create(int length, Arena *arena);

/* Turns to new chains: columns with mean 0, which must stay as they are while lags are read. */
void autocovariance_begin(Autocovariance *series, stf_matrix centered);

/* The mean over the chains of sum_t x_t x_(t + lag) / n. */
double autocovariance_at(Autocovariance *series, int lag);

#endif
