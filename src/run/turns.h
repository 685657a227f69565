/* The sampling loop: a team's chains take turns until all ranks must meet. */
#ifndef STIEFEL_RUN_TURNS_H
#define STIEFEL_RUN_TURNS_H

#include "run/state.h"

/* For the sampler: cuts a long step short after a signal, or a failure on any rank. */
Interrupt turns_interrupt(Run *run);

/* Collective. Returns with every chain between two steps, and the same status on all ranks. */
stf_status turns_take(Run *run, stf_error *error);

/* Whether this team has chains short of the next milestone. */
bool turns_remain(const Run *run);

/* The steps that this team's chains have taken. */
double turns_steps(const Run *run);

#endif
