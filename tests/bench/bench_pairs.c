/* The cost of a gradient over all pairs: by kernel, size, rank and shape, and on a team.
 *
 * With the argument NODES, it prints only the seconds of one at rank 3, on the team. */
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/status.h"
#include "likelihood/likelihood.h"
#include "linalg/dense.h"
#include "support/check.h"
#include "support/plain_gradient.h"
#include "support/plain_likelihood.h"
#include "support/team_test.h"

/* The best of many tries. */
static double seconds(const Relation *relation, Predictor at, Predictor gradient,
                      KernelChoice choice, Team team) {
    Arena arena = {0};
    const Kernel *kernel;
    assert_ok(kernel_find(choice, &kernel, NULL));
    Likelihood *likelihood = likelihood_create(relation, at.left.cols, kernel, team, &arena);
    const double work = (double)relation_cells(relation) + 10.0 * (double)relation->links.count;
    double least = INFINITY;
    for (int tries = (work < 1e9 ? 3 : 1) + (int)fmin(2e9 / work / (at.left.cols + 3), 2000);
         tries > 0; tries--) {
        const double started = clock_seconds();
        likelihood_gradient(likelihood, at, gradient);
        least = fmin(least, clock_seconds() - started);
    }
    arena_release(&arena);
    return least;
}

/* In nanoseconds a pair. */
static double cost(int nodes, int rank, KernelChoice choice, Team team) {
    Arena arena = {0};
    const SparseCase sparse = sparse_case(nodes, rank, &arena);
    const double least = seconds(&sparse.network, sparse.at, sparse.gradient, choice, team);
    arena_release(&arena);
    return 1e9 * least / (nodes * (nodes - 1.0) / 2);
}

/* A sparse network's links, read as those of another shape or model. */
static double shape_seconds(int nodes, RelationShape kind, bool node_effects) {
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    Relation network = sparse_case(nodes, 3, &arena).network;
    network.shape = kind;
    const Shape shape = {nodes, 3, 2, false, 0.6, kind, .node_effects = node_effects};
    const Predictor at = random_parameters(shape, rng, &arena);
    at.cutpoints[0] = 3;
    if (node_effects) {
        vector_scale(0.3, at.row_effects, nodes);
        vector_scale(kind == SHAPE_SYMMETRIC ? 1 : 0.3, at.column_effects, nodes);
    }
    const double least =
        seconds(&network, at, random_parameters(shape, rng, &arena), KERNEL_AUTO, team_alone());
    stf_rng_free(rng);
    arena_release(&arena);
    return least;
}

static double table_seconds(int rows, int columns, int levels) {
    Arena arena = {0};
    stf_rng *rng = test_rng(0);
    const Shape shape = {
        rows, 3, levels, false, 1, SHAPE_RECTANGULAR, columns, .table = true, .link_tenths = 9};
    const Relation table = random_network(shape, rng, &arena);
    const double least = seconds(&table, random_parameters(shape, rng, &arena),
                                 random_parameters(shape, rng, &arena), KERNEL_AUTO, team_alone());
    stf_rng_free(rng);
    arena_release(&arena);
    return least;
}

static void compare_shapes(void) {
    const int sizes[] = {34, 270, 2000};
    for (size_t k = 0; k < COUNT_OF(sizes); k++) {
        const double undirected = shape_seconds(sizes[k], SHAPE_SYMMETRIC, false);
        printf("%4d nodes: %7.2f us; directed, %.2f times that (target: at most 2.3); "
               "with node effects, %.2f times\n",
               sizes[k], 1e6 * undirected,
               shape_seconds(sizes[k], SHAPE_DIRECTED, false) / undirected,
               shape_seconds(sizes[k], SHAPE_SYMMETRIC, true) / undirected);
    }
    printf("an ordinal table of 2,800 x 25 with up to six levels: %.0f us\n",
           1e6 * table_seconds(2800, 25, 6));
}

static void compare_kernels(void) {
    const double plain = 1e9 * plain_seconds_per_pair();
    printf("plain libm loop: %.1f ns a pair\n", plain);
    for (KernelChoice choice = kernel_best_available(); choice <= KERNEL_PORTABLE; choice++) {
        const double small = cost(5000, 3, choice, team_alone());
        const double large = cost(37700, 3, choice, team_alone());
        printf("%-8s 5,000 nodes: %.2f ns a pair, 1/%.0f of libm; 37,700 nodes: %.2f ns, 1/%.0f\n",
               kernel_name(choice), small, plain / small, large, plain / large);
    }
    puts("  (targets: avx512 at most 1/80 of libm, and avx2 within 2.5 times avx512)");
}

static void compare_ranks(void) {
    printf("ns a pair at 5,000 nodes (target: no worse than linear in R):");
    for (int rank = 1; rank <= 16; rank *= 2)
        printf("  R = %d: %.2f", rank, cost(5000, rank, KERNEL_AUTO, team_alone()));
    putchar('\n');
}

int main(int argc, char **argv) {
    const Team team = team_test_begin();
    if (argc == 2) {
        const int nodes = (int)strtol(argv[1], NULL, 10);
        const double each = cost(nodes, 3, KERNEL_AUTO, team);
        if (team.rank == 0)
            printf("%g\n", 1e-9 * each * nodes * (nodes - 1.0) / 2);
        return team_test_end(0);
    }
    double alone = 0;
    if (team.rank == 0) {
        compare_kernels();
        compare_ranks();
        compare_shapes();
        alone = cost(10000, 3, KERNEL_AUTO, team_alone());
    }
    const double together = cost(10000, 3, KERNEL_AUTO, team);
    if (team.rank == 0)
        printf("10,000 nodes: %d ranks are %.2f times one (target for two: at least 1.8)\n",
               team.size, alone / together);
    return team_test_end(0);
}
