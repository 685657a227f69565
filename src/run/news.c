#include "run/news.h"

#include "linalg/team_mpi.h"

/* The analyser does not know that MPI_Test completes a request. */
/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker) */
void news_exchange(News *news, Report report) {
    if (news->meeting_due)
        return;
    if (!news->travelling)
        news->in_transit = report;
    if (news->leaders.size > 1) {
        if (!news->travelling)
            MPI_Iallreduce(MPI_IN_PLACE, &news->in_transit, sizeof report / sizeof(double),
                           MPI_DOUBLE, MPI_SUM, team_communicator(news->leaders), &news->request);
        int arrived;
        MPI_Test(&news->request, &arrived, MPI_STATUS_IGNORE);
        news->travelling = !arrived;
        if (news->travelling)
            return;
    }
    news->latest = news->in_transit;
    news->meeting_due = news->latest.stop > 0 || news->latest.meeting > 0 || news->latest.busy == 0;
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */
