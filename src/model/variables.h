/* The layout of one saved draw: a row of doubles in which the variables follow each other. */
#ifndef STIEFEL_MODEL_VARIABLES_H
#define STIEFEL_MODEL_VARIABLES_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { GROUP_POSTERIOR, GROUP_SAMPLE_STATS } Group;

typedef struct {
    const char *name; /* NULL if the variable lacks this axis */
    int length;
    const char **labels; /* NULL: numbered from 1 */
} Axis;

typedef struct {
    const char *name;
    Group group;
    Axis axes[2];    /* entry (i, j) is at offset + i * axes[1].length + j, as in the file */
    bool summarised; /* each entry is diagnosed and gets a row in the summary */
    /* An orthonormal frame F is diagnosed through F diag(w^power) F', which ignores signs and
     * rotations. `weights` names w; NULL means w = 1. Power 0 means that this is no frame. */
    const char *weights;
    int weight_power;
    size_t offset, size; /* set by layout_add */
} Variable;

enum { MAX_VARIABLES = 24 };

typedef struct {
    Variable variables[MAX_VARIABLES];
    int count;
    size_t row_length;
} Layout;

/* Appends a variable to the row. */
void layout_add(Layout *layout, Variable variable);

/* NULL if there is none of that name. */
const Variable *layout_find(const Layout *layout, const char *name);

#endif
