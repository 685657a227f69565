#include "model/variables.h"

#include <assert.h>
#include <string.h>

void layout_add(Layout *layout, Variable variable) {
    assert(layout->count < MAX_VARIABLES);
    variable.offset = layout->row_length;
    variable.size = 1;
    for (int k = 0; k < 2 && variable.axes[k].name; k++)
        variable.size *= (size_t)variable.axes[k].length;
    layout->variables[layout->count++] = variable;
    layout->row_length += variable.size;
}

const Variable *layout_find(const Layout *layout, const char *name) {
    for (int k = 0; k < layout->count; k++)
        if (strcmp(layout->variables[k].name, name) == 0)
            return &layout->variables[k];
    return NULL;
}
