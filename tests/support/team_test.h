/* The start and the end of a cmocka program that runs on several ranks. */
#ifndef STIEFEL_TESTS_TEAM_TEST_H
#define STIEFEL_TESTS_TEAM_TEST_H

#include "linalg/team.h"

/* Starts MPI. Only rank 0 reports progress, and an assertion that fails on any rank ends them all,
 * since the others would wait for it for ever. */
Team team_test_begin(void);

/* Ends MPI, and returns the program's exit status. */
int team_test_end(int failures);

#endif
