/* Working longer to converge. When the file is full and the verdict asks for more, the thinning is
 * multiplied by a factor f: every f-th draw stays, and the chains go on until the file is full
 * again. Work is counted by the plan's cost model and never by the clock, so the decision is the
 * same on any machine, on any number of ranks, and after any interruption. */
#ifndef STIEFEL_RUN_PATIENCE_H
#define STIEFEL_RUN_PATIENCE_H

#include "run/state.h"

/* The largest factor that sampler.patience allows with this thinning. It may be below 1. A draw
 * that took more `gradients` than planned, as across a barrier, counts as that much dearer. */
double patience_room(const Fit *fit, int thin, double gradients);

/* The factor for a verdict that wants `more_work` times the iterations; 1 if there is no need or no
 * room. */
int patience_factor(double more_work, double room);

/* Thins the chains' timeline, writes a checkpoint, and only then replaces the closed file by the
 * thinned one, which it opens. After a kill in between, resuming repeats the last step. Collective.
 */
stf_status patience_thin(Run *run, int factor, stf_error *error);

/* Brings the settings up to a timeline that is ahead of a file of `draws` draws, and notes the
 * thinning that the file lacks. Collective. */
stf_status patience_follow_timeline(Run *run, int draws, stf_error *error);

#endif
