#include "run/progress.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/units.h"

enum { BAR_WIDTH = 16 };
static const double BAR_SECONDS = 0.2;
static const double FIRST_LINE_SECONDS = 2, LONGEST_SILENCE_SECONDS = 300;

/* mpirun hands its ranks a pipe, so what counts is where its own standard error goes. */
static bool mpirun_has_terminal(void) {
    char link[64], target[64] = "";
    snprintf(link, sizeof link, "/proc/%d/fd/2", (int)getppid());
    return getenv("OMPI_COMM_WORLD_SIZE") && readlink(link, target, sizeof target - 1) > 0 &&
           (strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target);
}

Progress progress_create(int rank) {
    const char *kind = getenv("TERM");
    const bool dumb = kind && strcmp(kind, "dumb") == 0;
    const bool terminal = !dumb && (isatty(STDERR_FILENO) || mpirun_has_terminal());
    const double now = clock_seconds();
    return (Progress){.silent = rank != 0,
                      .terminal = terminal,
                      .started = now,
                      .next_showing = now + (terminal ? 0 : FIRST_LINE_SECONDS)};
}

void progress_restart_pace(Progress *progress, double steps) {
    progress->paced_since = clock_seconds();
    progress->paced_from = steps;
}

bool progress_is_due(const Progress *progress, double now) {
    return !progress->silent && now >= progress->next_showing;
}

void progress_show(Progress *progress, Standing standing) {
    const double now = clock_seconds(), share = standing.steps / standing.all_steps;
    const double pace = (standing.steps - progress->paced_from) / (now - progress->paced_since);
    char left[64] = "", figures[64] = "";
    if (pace > 0)
        snprintf(left, sizeof left, ", %s left",
                 duration_text((standing.all_steps - standing.steps) / pace).text);
    if (isfinite(standing.worst.rhat) && isfinite(standing.worst.ess))
        snprintf(figures, sizeof figures, ", R-hat %.3f, ESS %.0f", standing.worst.rhat,
                 standing.worst.ess);

    if (progress->terminal) {
        char bar[BAR_WIDTH + 1] = "";
        for (int k = 0; k < BAR_WIDTH; k++)
            bar[k] = k < (int)(share * BAR_WIDTH) ? '#' : '-';
        fprintf(stderr, "\r[%s] %3d%% %s%s%s\033[K", bar, (int)(100 * share), standing.phase, left,
                figures);
        progress->bar_shown = true;
        progress->next_showing = now + BAR_SECONDS;
    } else {
        const double elapsed = now - progress->started;
        fprintf(stderr, "%s: %d%% of the run after %s%s%s\n", standing.phase, (int)(100 * share),
                duration_text(elapsed).text, left, figures);
        progress->next_showing = now + fmin(elapsed, LONGEST_SILENCE_SECONDS);
    }
}

void progress_clear(Progress *progress) {
    if (progress->bar_shown)
        fputs("\r\033[K", stderr);
    progress->bar_shown = false;
}

void progress_say(Progress *progress, const char *format, ...) {
    if (progress->silent)
        return;
    progress_clear(progress);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}
