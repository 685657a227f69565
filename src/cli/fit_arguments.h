/* The arguments that `run` and `check` share: [CONFIG] [section.key=value ...]. */
#ifndef STIEFEL_CLI_FIT_ARGUMENTS_H
#define STIEFEL_CLI_FIT_ARGUMENTS_H

#include "cli/options.h"
#include "run/fit.h"

/* Collective. Parses `options` too. */
stf_status fit_from_arguments(Invocation invocation, const Option *options, Fit *fit,
                              stf_error *error);

#endif
