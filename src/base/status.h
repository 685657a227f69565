/* Raising and passing on errors. */
#ifndef STIEFEL_BASE_STATUS_H
#define STIEFEL_BASE_STATUS_H

#include <stiefel/core.h>

__attribute__((format(printf, 2, 3))) void error_write(stf_error *error, const char *format, ...);

/* Puts "<context>: " before the message that `error` already holds. */
__attribute__((format(printf, 2, 3))) void error_prefix(stf_error *error, const char *format, ...);

/* return FAIL(error, STF_BAD_INPUT, "rank %d exceeds %d nodes", rank, nodes); */
#define FAIL(error, status, ...) (error_write(error, __VA_ARGS__), (status))

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const stf_status tried = (call);                                                           \
        if (tried != STF_OK)                                                                       \
            return tried;                                                                          \
    } while (0)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
