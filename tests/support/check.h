/* cmocka, with assertions for numbers and statuses. */
#ifndef STIEFEL_TESTS_CHECK_H
#define STIEFEL_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <stiefel/rng.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_ok(call) assert_int_equal(call, STF_OK)

#define assert_close(actual, expected, tolerance)                                                  \
    check_close(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/* A Monte Carlo estimate lies within five standard errors of its target. */
#define assert_within_error(actual, expected, standard_error)                                      \
    check_close(actual, expected, 5 * (standard_error), #actual, __FILE__, __LINE__)

#define assert_mentions(error, text) check_mentions(&(error), text, __FILE__, __LINE__)

void check_close(double actual, double expected, double tolerance, const char *expression,
                 const char *file, int line);
void check_mentions(const stf_error *error, const char *text, const char *file, int line);

/* A stream of the seed in STIEFEL_TEST_SEED, or of seed 1. Tests must hold for any seed. */
stf_rng *test_rng(int stream);

typedef struct {
    double mean, se;
} Estimate;

/* The mean of a series, with a standard error from batch means, so that it may be a chain. */
Estimate estimate_mean(const double *series, size_t count, size_t stride);

#endif
