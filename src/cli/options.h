/* The options and operands of a command. */
#ifndef STIEFEL_CLI_OPTIONS_H
#define STIEFEL_CLI_OPTIONS_H

#include <stdint.h>

#include "cli/command.h"

/* Set one target. It keeps its value unless the option is given, as "--top 5" or "--top=5". */
typedef struct {
    const char *name;  /* "--top" */
    const char *alias; /* "-o", or NULL */
    bool *flag;        /* takes no value */
    const char **text;
    int *count;   /* a whole number from 1 */
    double *real; /* finite */
    uint64_t *seed;
} Option;

/* The arguments that are not options, in order. Everything after "--" is one. */
typedef struct {
    const char **items;
    int count;
} Operands;

/* `options` ends with {0}. An option that is unknown, repeated or ill-formed is an error. */
stf_status options_parse(Invocation invocation, const Option *options, Operands *operands,
                         stf_error *error);

/* The same, for a command whose only operand is a draws file. */
stf_status options_parse_with_file(Invocation invocation, const Option *options, const char **path,
                                   stf_error *error);

#endif
