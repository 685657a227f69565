#include "support/reference.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/check.h"

cJSON *reference_load(const char *name) {
    char path[256];
    snprintf(path, sizeof path, "tests/reference/%s", name);
    char *text = NULL;
    size_t capacity = 0;
    FILE *file = fopen(path, "r");
    const bool read = file && getdelim(&text, &capacity, '\0', file) > 0;
    cJSON *parsed = read ? cJSON_Parse(text) : NULL;
    free(text);
    if (file)
        fclose(file);
    if (!parsed)
        fail_msg("cannot read %s; run the tests from the root of the checkout", path);
    return parsed;
}
