/* The scale of a table, from which the default priors of svd and pca follow. */
#ifndef STIEFEL_MODEL_TABLE_SCALE_H
#define STIEFEL_MODEL_TABLE_SCALE_H

#include <math.h>

#include "model/data.h"

/* Mean squares of the observed cells. */
typedef struct {
    double overall;
    double smallest_column; /* among those that are not all 0 */
    size_t observed;        /* the count of cells */
} TableScale;

/* Refuses a table that is all 0, or whose squares come near the limits of a double. */
stf_status table_scale(const Table *table, TableScale *scale, stf_error *error);

/* Gives a real setting its default, unless the user has set it. */
static inline void default_to(double *setting, double value) {
    if (isnan(*setting))
        *setting = value;
}

#endif
