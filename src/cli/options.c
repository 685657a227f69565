#include "cli/options.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/status.h"
#include "base/text.h"

static bool is_named(const char *name, const char *argument, size_t length) {
    return name && strlen(name) == length && strncmp(name, argument, length) == 0;
}

static const Option *find_option(const Option *options, const char *argument, size_t length) {
    for (const Option *option = options; option->name; option++)
        if (is_named(option->name, argument, length) || is_named(option->alias, argument, length))
            return option;
    return NULL;
}

static stf_status refuse_unknown(const Option *options, const char *argument, stf_error *error) {
    char known[512] = "";
    for (const Option *option = options; option->name; option++)
        text_append(known, sizeof known, "%s, ", option->name);
    return FAIL(error, STF_BAD_INPUT, "unknown option %s; choose from: %s--help", argument, known);
}

static stf_status store_value(const Option *option, const char *value, stf_error *error) {
    if (option->text) {
        *option->text = value;
        return STF_OK;
    }
    char *end;
    bool in_range = true;
    const char *wanted = "a 64-bit whole number";
    errno = 0;
    if (option->count) {
        const long count = strtol(value, &end, 10);
        in_range = count >= 1 && count <= INT_MAX;
        wanted = "a whole number from 1 to 2147483647";
        *option->count = (int)count;
    } else if (option->real) {
        *option->real = strtod(value, &end);
        in_range = isfinite(*option->real);
        wanted = "a finite number";
    } else {
        *option->seed = strtoull(value, &end, 10);
    }
    if (errno != 0 || *end != '\0' || !in_range)
        return FAIL(error, STF_BAD_INPUT, "%s needs %s, not '%s'", option->name, wanted, value);
    return STF_OK;
}

/* Reads the option at *position, and moves past its value if that is the next argument. */
static stf_status read_option(Invocation invocation, const Option *options, int *position,
                              uint64_t *seen, stf_error *error) {
    const char *argument = invocation.arguments[*position];
    const size_t length = strcspn(argument, "=");
    const Option *option = find_option(options, argument, length);
    if (!option)
        return refuse_unknown(options, argument, error);
    const char *value = argument[length] == '=' ? argument + length + 1 : NULL;
    if (option->flag) {
        *option->flag = true;
        return value ? FAIL(error, STF_BAD_INPUT, "%s takes no value", option->name) : STF_OK;
    }
    const uint64_t bit = UINT64_C(1) << (option - options);
    if (*seen & bit)
        return FAIL(error, STF_BAD_INPUT, "%s is given twice; give it once", option->name);
    *seen |= bit;
    if (!value && *position + 1 < invocation.count)
        value = invocation.arguments[++*position];
    if (!value || *value == '\0')
        return FAIL(error, STF_BAD_INPUT, "%s needs a value; see --help", option->name);
    return store_value(option, value, error);
}

stf_status options_parse(Invocation invocation, const Option *options, Operands *operands,
                         stf_error *error) {
    *operands = (Operands){NEW(invocation.arena, const char *, invocation.count), 0};
    TRY(arena_check(invocation.arena, error));
    bool options_ended = false;
    uint64_t seen = 0;
    for (int k = 0; k < invocation.count; k++) {
        const char *argument = invocation.arguments[k];
        if (options_ended || argument[0] != '-' || argument[1] == '\0')
            operands->items[operands->count++] = argument;
        else if (strcmp(argument, "--") == 0)
            options_ended = true;
        else
            TRY(read_option(invocation, options, &k, &seen, error));
    }
    return STF_OK;
}

stf_status options_parse_with_file(Invocation invocation, const Option *options, const char **path,
                                   stf_error *error) {
    Operands operands;
    TRY(options_parse(invocation, options, &operands, error));
    if (operands.count == 0)
        return FAIL(error, STF_BAD_INPUT, "name a draws file, such as draws.h5; see --help");
    if (operands.count > 1)
        return FAIL(error, STF_BAD_INPUT, "name one draws file, not both %s and %s",
                    operands.items[0], operands.items[1]);
    *path = operands.items[0];
    return STF_OK;
}
