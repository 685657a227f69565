/* Starting and ending the libraries beneath the program: BLAS, HDF5 and MPI. */
#ifndef STIEFEL_CLI_LAUNCH_H
#define STIEFEL_CLI_LAUNCH_H

#include "linalg/team.h"

/* This process's rank as its launcher gave it, or 0. It needs no MPI. */
int launch_rank(void);

/* Starts MPI only for a `parallel` command with several processes, since that takes half a second.
 * Otherwise the world is this process alone. */
stf_status launch_begin(bool parallel, Team *world, stf_error *error);

/* Collective. Ranks that come early sleep until the last one does. */
void launch_end(Team world);

#endif
