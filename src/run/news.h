/* How teams hear of each other without waiting. Their leaders keep one non-blocking sum going, and
 * work on while it travels. All see the same sequence of sums, so all agree on when to meet. */
#ifndef STIEFEL_RUN_NEWS_H
#define STIEFEL_RUN_NEWS_H

#include <mpi.h>

#include "linalg/team.h"

/* Summed over the teams, so each wish counts those that have it. */
typedef struct {
    double stop;    /* after a signal or a failure */
    double meeting; /* for a checkpoint, or to finish blocks of draws together */
    double busy;    /* with chains short of the next milestone */
    double steps;   /* taken so far */
} Report;

typedef struct {
    Team leaders;
    MPI_Request request;
    bool travelling;
    Report in_transit;
    Report latest;    /* the last sum to arrive */
    bool meeting_due; /* then nothing more is sent until the caller clears it */
} News;

/* Looks for a sum that has arrived, or sends `report` off in the next one. */
void news_exchange(News *news, Report report);

#endif
