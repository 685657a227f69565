/* The files in tests/reference. Tests run from the root of the checkout. */
#ifndef STIEFEL_TESTS_REFERENCE_H
#define STIEFEL_TESTS_REFERENCE_H

#include <cjson/cJSON.h>

/* Parses tests/reference/<name>. Free the result with cJSON_Delete. */
cJSON *reference_load(const char *name);

#endif
