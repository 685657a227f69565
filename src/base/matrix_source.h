/* A matrix that stays in its file, so that no rank has to hold the whole of it. */
#ifndef STIEFEL_BASE_MATRIX_SOURCE_H
#define STIEFEL_BASE_MATRIX_SOURCE_H

#include <stdint.h>

#include <stiefel/core.h>

/* Every rank can read it by itself. Its entries have been checked to be finite. */
typedef struct {
    int rows, cols;       /* 0 if the matrix was not given */
    const char *name;     /* the setting and the file, for messages */
    uint64_t fingerprint; /* of the entries */
    /* Reads row first + k into column k of `rows`. Ascending calls are the fast ones. */
    stf_status (*read_rows)(void *context, int first, stf_matrix rows, stf_error *error);
    void *context;
} MatrixSource;

#endif
