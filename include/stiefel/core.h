/* Statuses, errors and the matrix view that every function of the library shares. */
#ifndef STIEFEL_CORE_H
#define STIEFEL_CORE_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define STF_VERSION "1.0.0"
#define STF_API __attribute__((visibility("default")))

/* Samplers refuse larger parameters, since sums of them could overflow. */
#define STF_LARGEST_PARAMETER 1e300

typedef enum {
    STF_OK = 0,
    STF_BAD_INPUT,   /* an argument, a setting or a file is wrong */
    STF_NO_MEMORY,   /* an allocation failed */
    STF_NUMERICAL,   /* a computation broke down */
    STF_GAVE_UP,     /* a rejection sampler reached its limit of proposals */
    STF_IO,          /* a read or a write failed */
    STF_INTERRUPTED, /* the work stopped on request */
} stf_status;

/* A function that fails writes the cause and the remedy here. Callers may pass NULL. */
typedef struct {
    char message[1024];
} stf_error;

/* A column-major view that owns nothing: entry (i, j) is data[i + j * stride]. */
typedef struct {
    double *data;
    int rows, cols, stride;
} stf_matrix;

/* The view of rows * cols contiguous numbers. */
static inline stf_matrix stf_matrix_view(double *data, int rows, int cols) {
    stf_matrix view = {data, rows, cols, rows};
    return view;
}

/* A fixed phrase for each status. */
STF_API const char *stf_status_text(stf_status status);

/* The version of the library that is linked, to compare with STF_VERSION. */
STF_API const char *stf_version(void);

#ifdef __cplusplus
}
#endif
#endif
