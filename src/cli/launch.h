/* Starting and ending the libraries beneath the program: BLAS, HDF5 and MPI. */
#ifndef STIEFEL_CLI_LAUNCH_H
#define STIEFEL_CLI_LAUNCH_H

#include "linalg/team.h"

/* This process's rank as its launcher gave it, or 0. It needs no MPI. */
int launch_rank(void);

/* Returns the world. Without a launcher MPI is never started, which saves half a second. */
Team launch_begin(void);

/* Collective. Ranks that come early sleep until the last one does. */
void launch_end(Team world);

#endif
