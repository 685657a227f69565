#include "support/check.h"

#include <stdlib.h>
#include <string.h>

void check_close(double actual, double expected, double tolerance, const char *expression,
                 const char *file, int line) {
    if (actual == expected || fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.12g, not within %.3g of %.12g\n", expression, actual, tolerance, expected);
    _fail(file, line);
}

void check_mentions(const stf_error *error, const char *text, const char *file, int line) {
    if (strstr(error->message, text))
        return;
    print_error("\"%s\" does not mention \"%s\"\n", error->message, text);
    _fail(file, line);
}

stf_rng *test_rng(int stream) {
    const char *seed = getenv("STIEFEL_TEST_SEED");
    stf_rng *rng = NULL;
    assert_ok(stf_rng_create(seed ? strtoull(seed, NULL, 10) : 1, stream, &rng, NULL));
    return rng;
}

Estimate estimate_mean(const double *series, size_t count, size_t stride) {
    enum { BATCHES = 100 };
    const size_t length = count / BATCHES;
    assert_true(length > 0);
    double batch[BATCHES] = {0};
    double mean = 0, squares = 0;
    for (size_t b = 0; b < BATCHES; b++) {
        for (size_t t = 0; t < length; t++)
            batch[b] += series[(b * length + t) * stride] / (double)length;
        mean += batch[b] / BATCHES;
    }
    for (size_t b = 0; b < BATCHES; b++)
        squares += (batch[b] - mean) * (batch[b] - mean);
    return (Estimate){mean, sqrt(squares / (BATCHES - 1) / BATCHES)};
}
