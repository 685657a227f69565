/* Table 1 of the paper: the mean number of rejections for one matrix von Mises-Fisher draw, where C
 * has R singular values d. The published figures are means of only 100 draws, so the test is
 * against their expected values. */
#include <stdio.h>
#include <stdlib.h>

#include <stiefel/mf.h>

#include "linalg/dense.h"
#include "support/bmf_cases.h"

enum { DRAWS = 3000, CELLS = 27 };

typedef struct {
    double m, R, d, published, expected, se;
} Cell;

static Cell parse_cell(char *line) {
    double fields[6];
    for (int k = 0; k < 6; k++)
        fields[k] = strtod(line, &line);
    return (Cell){fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]};
}

static double mean_rejections(stf_rng *rng, int m, int R, double d) {
    Arena arena = {0};
    const stf_matrix C = random_frame(&arena, rng, m, R), X = arena_matrix(&arena, m, R);
    vector_scale(d, C.data, m * R);
    stf_mf *mf;
    assert_ok(stf_mf_create(m, R, &mf, NULL));
    assert_ok(stf_mf_set(mf, C, NULL));
    double total = 0;
    for (int t = 0; t < DRAWS; t++) {
        int64_t rejections;
        assert_ok(stf_mf_reject(mf, rng, 100000, X, &rejections, NULL));
        total += (double)rejections;
    }
    stf_mf_free(mf);
    arena_release(&arena);
    return total / DRAWS;
}

TEST(rejections_match_table_1) {
    FILE *file = fopen("tests/reference/mf-rejections.tsv", "r");
    char line[256];
    assert_non_null(file);
    assert_non_null(fgets(line, sizeof line, file)); /* the header */
    stf_rng *rng = test_rng(0);
    printf("%5s %3s %5s %10s %10s %10s %8s\n", "m", "R", "d", "published", "expected", "here",
           "se");
    int cells = 0;
    for (; fgets(line, sizeof line, file); cells++) {
        const Cell cell = parse_cell(line);
        const double mean = mean_rejections(rng, (int)cell.m, (int)cell.R, cell.d);
        const double se = sqrt(cell.expected * (1 + cell.expected) / DRAWS); /* geometric */
        printf("%5g %3g %5g %10.2f %10.2f %10.2f %8.2f\n", cell.m, cell.R, cell.d, cell.published,
               cell.expected, mean, se);
        assert_within_error(mean, cell.expected, hypot(se, cell.se));
    }
    assert_int_equal(cells, CELLS);
    stf_rng_free(rng);
    fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rejections_match_table_1)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
