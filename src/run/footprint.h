/* The memory and the disk space that a fit takes, and whether the memory is there. */
#ifndef STIEFEL_RUN_FOOTPRINT_H
#define STIEFEL_RUN_FOOTPRINT_H

#include "run/fit.h"

/* At its peak, on the rank that needs most. */
double footprint_memory(const Fit *fit);

/* Of a draws file with this many draws a chain. */
double footprint_file(const Fit *fit, int draws);

/* Refuses a fit that passes the memory of the node, or a limit of the control group, of SLURM or
 * of the process. Collective. */
stf_status footprint_check_memory(const Fit *fit, stf_error *error);

#endif
