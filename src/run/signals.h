/* SIGUSR1, SIGTERM and SIGINT ask a run to write a checkpoint and stop. */
#ifndef STIEFEL_RUN_SIGNALS_H
#define STIEFEL_RUN_SIGNALS_H

#include <stdbool.h>

#include <stiefel/core.h>

/* Until signals_end_setup there is no work to lose, so if the set-up is still going on a few
 * seconds after a signal, the process just exits. */
void signals_catch(void);
void signals_end_setup(void);

/* Gives the signals their usual effect again. */
void signals_release(void);

bool signal_received(void);

/* A call to LAPACK can take minutes, and never asks whether to stop. So if `work` is still going on
 * a moment after a signal, it is left where it stands and the result is STF_INTERRUPTED. It must be
 * plain computation whose results can be thrown away. Anything else, such as MPI or stdio, belongs
 * between signals_hold(true) and signals_hold(false). */
stf_status signals_call_abandonable(stf_status (*work)(void *context), void *context);
void signals_hold(bool hold);

#endif
