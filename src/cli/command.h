/* A command of the program. Each lives in a file named for it. */
#ifndef STIEFEL_CLI_COMMAND_H
#define STIEFEL_CLI_COMMAND_H

#include <stdio.h>

#include "base/arena.h"
#include "linalg/team.h"

typedef struct {
    int count; /* of the arguments after the command's name */
    const char *const *arguments;
    Team world;
    Arena *arena; /* released when the command returns */
} Invocation;

typedef struct {
    const char *name;
    const char *purpose; /* one line */
    void (*print_help)(FILE *out);
    bool parallel; /* runs on every rank of a launch; otherwise on rank 0 alone */
    /* main prints the error once and turns the status into the exit code. */
    stf_status (*run)(Invocation invocation, stf_error *error);
} Command;

extern const Command run_command, check_command, summary_command, predict_command,
    positions_command, compare_command, simulate_command;

#endif
