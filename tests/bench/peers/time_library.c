/* time_library vmf|uniform M COUNT [KAPPA]: prints the seconds per draw, at best of three tries. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <stiefel/stiefel.h>

#include "base/arena.h"
#include "base/clock.h"
#include "base/status.h"

typedef struct {
    bool uniform;
    int m, count;
    double kappa;
} Task;

static stf_status draw_orthogonal(Task task, stf_rng *rng, stf_matrix x, stf_error *error) {
    stf_uniform *uniform;
    TRY(stf_uniform_create(task.m, task.m, &uniform, error));
    stf_status status = STF_OK;
    for (int k = 0; status == STF_OK && k < task.count; k++)
        status = stf_uniform_draw(uniform, rng, x, error);
    stf_uniform_free(uniform);
    return status;
}

static stf_status time_task(Task task, stf_rng *rng, Arena *arena, stf_error *error) {
    const stf_matrix draws = arena_matrix(arena, task.m, task.uniform ? task.m : task.count);
    double *c = NEW(arena, double, task.m);
    TRY(arena_check(arena, error));
    for (int i = 0; i < task.m; i++)
        c[i] = task.kappa / sqrt(task.m);
    double best = INFINITY;
    for (int attempt = 0; attempt < 3; attempt++) {
        const double began = clock_seconds();
        TRY(task.uniform ? draw_orthogonal(task, rng, draws, error)
                         : stf_vector_mf_draw(rng, c, draws, error));
        best = fmin(best, clock_seconds() - began);
    }
    printf("%g\n", best / task.count);
    return STF_OK;
}

int main(int argc, char **argv) {
    if (argc < 4) {
        fputs("usage: time_library vmf|uniform M COUNT [KAPPA]\n", stderr);
        return 2;
    }
    const Task task = {strcmp(argv[1], "uniform") == 0, atoi(argv[2]), atoi(argv[3]),
                       argc > 4 ? atof(argv[4]) : 0};
    Arena arena = {0};
    stf_error error;
    stf_rng *rng = NULL;
    const bool failed = stf_rng_create(1, 0, &rng, &error) != STF_OK ||
                        time_task(task, rng, &arena, &error) != STF_OK;
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    stf_rng_free(rng);
    arena_release(&arena);
    return failed;
}
