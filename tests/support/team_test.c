#include "support/team_test.h"

#include <stdio.h>
#include <stdlib.h>

#include "linalg/team_mpi.h"

Team team_test_begin(void) {
    MPI_Init(NULL, NULL);
    const Team world = team_of(MPI_COMM_WORLD);
    if (world.size > 1)
        setenv("CMOCKA_TEST_ABORT", "1", 1);
    if (world.rank > 0 && !freopen("/dev/null", "w", stdout))
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    return world;
}

int team_test_end(int failures) {
    MPI_Finalize();
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
