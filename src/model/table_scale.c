#include "model/table_scale.h"

#include <math.h>

#include "base/matrix.h"
#include "base/status.h"

/* Leaves room for fourth powers and for sums. */
static const double LARGEST_SIZE = 1e60;

static const double LARGEST_SHAPE = 1e15, FARTHEST_SCALE = 1e40; /* as a factor of the default */

stf_status table_scale(const Table *table, TableScale *scale, stf_error *error) {
    const stf_matrix y = table->values;
    *scale = (TableScale){.smallest_column = INFINITY};
    for (int j = 0; j < y.cols; j++) {
        double squares = 0, largest = 0;
        int observed = 0;
        for (int i = 0; i < y.rows; i++) {
            if (isnan(AT(y, i, j)))
                continue;
            squares += AT(y, i, j) * AT(y, i, j);
            largest = fmax(largest, fabs(AT(y, i, j)));
            observed++;
        }
        scale->observed += observed;
        if (largest == 0)
            continue;
        if (largest > LARGEST_SIZE || largest < 1 / LARGEST_SIZE)
            return FAIL(error, STF_BAD_INPUT,
                        "data.table: the largest value in column %s has size %g, outside %g to %g; "
                        "change its units, or scale the columns with data.scale",
                        table->column_names[j], largest, 1 / LARGEST_SIZE, LARGEST_SIZE);
        scale->overall += squares;
        scale->smallest_column = fmin(scale->smallest_column, squares / observed);
    }
    if (scale->overall == 0)
        return FAIL(error, STF_BAD_INPUT,
                    "data.table has nothing to fit: after any centring (data.center), every cell "
                    "is 0 or missing");
    scale->overall /= (double)scale->observed;
    return STF_OK;
}

stf_status resolve_inverse_gamma(const char *name, double *shape, double *scale,
                                 double default_scale, stf_error *error) {
    if (isnan(*shape))
        *shape = 1;
    if (isnan(*scale))
        *scale = default_scale;
    if (*shape > LARGEST_SHAPE)
        return FAIL(error, STF_BAD_INPUT, "model.%s_shape = %g is too large; use at most %g", name,
                    *shape, LARGEST_SHAPE);
    const double least = default_scale / FARTHEST_SCALE, most = default_scale * FARTHEST_SCALE;
    if (*scale < least || *scale > most)
        return FAIL(error, STF_BAD_INPUT,
                    "model.%s_scale = %g is out of all proportion to the table; use %.2g to %.2g",
                    name, *scale, least, most);
    return STF_OK;
}
