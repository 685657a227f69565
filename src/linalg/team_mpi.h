/* Between teams and MPI communicators. */
#ifndef STIEFEL_LINALG_TEAM_MPI_H
#define STIEFEL_LINALG_TEAM_MPI_H

#include <mpi.h>

#include "linalg/team.h"

Team team_of(MPI_Comm communicator);
MPI_Comm team_communicator(Team team);

#endif
