/* The bmf model at R = 3 and its default settings: effective draws of the exponent per CPU second,
 * by auto and by gibbs. Give an m as the argument to run that size alone. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/matrix.h"
#include "base/status.h"
#include "diagnostics/convergence.h"
#include "linalg/dense.h"
#include "support/bmf_cases.h"

enum { R = 3, FEWEST_FOR_ESS = 100 };

typedef struct {
    int m, gibbs_draws;
    double target;
} Size;

typedef struct {
    const char *name;
    double a_size, spike, c_size; /* three eigenvalues of A are (1, 2, 3) m times `spike` */
} Scenario;

typedef struct {
    double set_up, warm_up, ess_rate;
} Timing;

static double lap(clock_t *since) {
    const clock_t before = *since;
    *since = clock();
    return (double)(*since - before) / CLOCKS_PER_SEC;
}

static BmfCase make_case(Arena *arena, stf_rng *rng, int m, Scenario scenario) {
    const BmfCase parameters =
        bmf_case_random(arena, rng, m, R, scenario.a_size / sqrt(m), scenario.c_size);
    const double spike = scenario.spike * m;
    const stf_matrix spikes = matrix_with_spectrum(arena, random_frame(arena, rng, m, R),
                                                   (double[]){spike, 2 * spike, 3 * spike});
    vector_add(1, spikes.data, parameters.A.data, m * m);
    for (int r = 0; r < R; r++)
        parameters.B.data[r] = R - r;
    return parameters;
}

/* Draws that are too few to judge count as independent. */
static double exponent_ess(Fit *fit, stf_matrix draws) {
    if (draws.cols < FEWEST_FOR_ESS)
        return draws.cols;
    const stf_matrix lp = arena_matrix(&fit->arena, draws.cols, 1);
    matrix_transpose(matrix_block(draws, (int)fit_offset(fit, "lp"), 0, 1, draws.cols), lp);
    return fmin(diagnose(diagnoser_create(1, draws.cols, &fit->arena), lp).ess_bulk, draws.cols);
}

static Timing time_method(const Method *method, BmfCase parameters, stf_rng *rng, int count) {
    Fit *fit = bmf_fit(method, parameters);
    if (method == &bmf_gibbs)
        fit->sampling.warmup = count / 10; /* the search has done most of it */
    Timing timing;
    clock_t since = clock();
    assert_ok(fit_open(fit, NULL));
    timing.set_up = lap(&since);
    fit_warm_up(fit, rng, INIT_SEARCH);
    timing.warm_up = lap(&since);
    const stf_matrix draws = fit_draws(fit, rng, count);
    const double seconds = lap(&since);
    timing.ess_rate = exponent_ess(fit, draws) / seconds;
    fit_free(fit);
    return timing;
}

static void race(Size size, stf_rng *rng) {
    const Scenario scenarios[] = {{"weak A and C", 1, 0, 1},
                                  {"three strong eigenvalues", 1, 10, 1},
                                  {"C near 40", 1, 0, 40},
                                  {"a wide spectrum", 1e4, 0, 1}};
    for (size_t k = 0; k < COUNT_OF(scenarios); k++) {
        Arena arena = {0};
        const BmfCase parameters = make_case(&arena, rng, size.m, scenarios[k]);
        const Timing fast = time_method(&bmf_auto, parameters, rng, 2000);
        const Timing paper = time_method(&bmf_gibbs, parameters, rng, size.gibbs_draws);
        printf("%5d %-25s %9.3f %9.3f %9.0f %9.2f %7.0f %7.0f\n", size.m, scenarios[k].name,
               fast.set_up, fast.warm_up, fast.ess_rate, paper.ess_rate,
               fast.ess_rate / paper.ess_rate, size.target);
        fflush(stdout);
        arena_release(&arena);
    }
}

int main(int argc, char **argv) {
    const Size sizes[] = {{200, 300, 50}, {2000, 1, 1000}};
    stf_rng *rng = test_rng(0);
    printf("%5s %-25s %9s %9s %9s %9s %7s %7s\n", "m", "", "set-up s", "warm-up s", "auto", "gibbs",
           "ratio", "target");
    for (size_t k = 0; k < COUNT_OF(sizes); k++)
        if (argc < 2 || strtol(argv[1], NULL, 10) == sizes[k].m)
            race(sizes[k], rng);
    puts("At m = 2000 every Gibbs sweep counts as one effective draw, which flatters it.");
    stf_rng_free(rng);
    return 0;
}
