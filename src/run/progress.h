/* What a run tells its user on standard error: a bar on a terminal, occasional lines in a log. */
#ifndef STIEFEL_RUN_PROGRESS_H
#define STIEFEL_RUN_PROGRESS_H

#include "run/monitor.h"

typedef struct {
    const char *phase;
    double steps, all_steps; /* of all chains */
    Worst worst;
} Standing;

typedef struct {
    bool silent, terminal;
    bool bar_shown;
    double started, next_showing;
    double paced_since, paced_from; /* the time and the steps from which the pace is measured */
} Progress;

/* Only rank 0 speaks. */
Progress progress_create(int rank);

/* Measures the pace afresh from here, as when a phase begins. */
void progress_restart_pace(Progress *progress, double steps);

/* Whether it is time to show the standing again. */
bool progress_is_due(const Progress *progress, double now);
void progress_show(Progress *progress, Standing standing);

/* Prints a line in place of the bar. */
__attribute__((format(printf, 2, 3))) void progress_say(Progress *progress, const char *format,
                                                        ...);

void progress_clear(Progress *progress);

#endif
