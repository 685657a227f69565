/* Directed and two-mode networks, ordinal tables, their hold-out, and verbatim files. */
#include "base/matrix.h"
#include "input/pair_file.h"
#include "support/input_files.h"

#define DIRECTED "data.kind=directed"
#define TWO_MODE "data.kind=two-mode"
#define ORDINAL " model.response=ordinal"
#define COVARIATE " data.covariates=x.csv"
#define BANNER "%%MatrixMarket matrix coordinate "

TEST(directed_networks) {
    assert_reads("b a 2\na b 1\nb c NA\nc c 1\n", DIRECTED ORDINAL, "b a c: b>a=2 a>b=1 b?c");
    assert_reads(",a,b,c\na,0,1,1\nb,0,0,NA\nc,0,0,0\n", DIRECTED, "a b c: a>b a>c b?c");
    assert_refused(",a,b,c\na,0,1,1\nb,1,0,0\nc,0,1,0\n", "", "data.kind = directed");
    assert_reads(BANNER "pattern general\n3 3 2\n2 1\n3 2\n", DIRECTED, "1 2 3: 2>1 3>2");
    assert_reads(BANNER "pattern symmetric\n3 3 1\n2 1\n", DIRECTED, "1 2 3: 1>2 2>1");
    assert_said_aloud("no directions");
    write_text("x.csv", "b a\n");
    assert_reads("a b\nb a\n", DIRECTED " data.missing=x.csv", "a b: a>b b?a");
    write_text("x.csv", "from,to,km\na,b,1\nb,a,2\n");
    assert_reads(NULL, DIRECTED COVARIATE, "a b: a>b b>a | x a-b=1 b-a=2");
}

TEST(two_mode_networks) {
    assert_reads("2 1\n1 1\n1 3\n", TWO_MODE, "1 2 / 1 3: 1-1 1-3 2-1");
    assert_reads("user,item,rating,time\nu,7,2,99\nu,8,1,99\nv,7,2,98\n", TWO_MODE ORDINAL,
                 "u v / 7 8: u-7=2 u-8=1 v-7=2");
    assert_reads(",x,y\na,1,0\nb,NA,1\nc,1,1\n", TWO_MODE, "a b c / x y: a-x b-y c-x c-y b?x");
    assert_refused(NULL, "", "two-mode");
    assert_reads("x,y,z,\n1,0,1,a\n0,1,0,b\n", TWO_MODE, "a b / x y z: a-x a-z b-y");
    assert_reads("who,1,2,3\na,1,0,1\nb,0,1,0\n", TWO_MODE, "a b / 1 2 3: a-1 a-3 b-2");
    assert_reads("1990,1991,1992\n1,0,1\n0,1,0\n", TWO_MODE,
                 "1 2 / 1990 1991 1992: 1-1990 1-1992 2-1991");
    assert_reads("1 0 1\n0 1 0\n1 0 0\n0 0 1\n", TWO_MODE, "1 2 3 4 / 1 2 3: 1-1 1-3 2-2 3-1 4-3");
    assert_reads("site,x,y\n101,1,0\n108,0,1\n120,1,1\n", TWO_MODE " data.format=matrix",
                 "101 108 120 / x y: 101-x 108-y 120-x 120-y");
    assert_reads(",1990,1991,1992\n101,1,0,0\n108,0,1,0\n120,0,0,1\n", TWO_MODE,
                 "101 108 120 / 1990 1991 1992: 101-1990 108-1991 120-1992");
    assert_reads("x,y\n1,0\n0,1\n0,0\n1,0\n0,1\n", TWO_MODE, "0 1 / 0 1: 0-0 0-1 1-0");
    assert_said_aloud("data.format = matrix");
    assert_reads(NULL, TWO_MODE " data.format=matrix", "1 2 3 4 5 / x y: 1-x 2-y 4-x 5-y");
    assert_reads(BANNER "pattern general\n2 3 2\n1 1\n2 3\n", TWO_MODE, "1 2 / 1 2 3: 1-1 2-3");
    assert_refused(NULL, "", "data.kind = two-mode");
    write_text("rows", "b\na\n");
    write_text("columns", "z,y,x\n");
    write_text("x.csv", "a z\n");
    assert_reads("a x\nb y\n",
                 TWO_MODE " data.nodes=rows data.column_nodes=columns data.missing=x.csv",
                 "b a / z y x: b-y a-x a?z");
    assert_refused(NULL, "data.column_nodes=columns", "needs data.kind");
    write_text("x.csv", ",y,x\nb,1,2\na,3,0\n");
    assert_reads(NULL, TWO_MODE COVARIATE, "a b / x y: a-x b-y | x a-y=3 b-x=2 b-y=1");
}

TEST(covariates_of_a_nodes_own_value) {
    write_text("x.csv", "name,age,sex\na,20,m\nb,30,f\nc,25,f\n");
    assert_reads("a b\nb c\n", "data.sums=age,sex data.attributes=age" COVARIATE,
                 "a b c: a-b b-c | age 20 30 25 | age_sum 20 30 25 | sex_f_sum 0 1 1");
    assert_reads(NULL,
                 DIRECTED " data.senders=age data.receivers=age data.attributes=none" COVARIATE,
                 "a b c: a>b b>c | age_sender 20 30 25 | age_receiver 20 30 25");
    assert_refused(NULL, "data.senders=age" COVARIATE, "data.sums");
    assert_refused(NULL, "data.sums=height" COVARIATE, "data.sums names \"height\"");
    assert_reads("x a\nx b\ny c\n", TWO_MODE " data.attributes=age" COVARIATE,
                 "x y / a b c: x-a x-b y-c | age_receiver 0 0 20 30 25");
    write_text("x.csv", "id,age\n1,20\n2,30\n");
    assert_refused("1 1\n2 2\n1 2\n", TWO_MODE COVARIATE, "fit both sets");
    assert_reads(NULL, TWO_MODE " data.senders=age" COVARIATE,
                 "1 2 / 1 2: 1-1 1-2 2-2 | age_sender 20 30 0 0");
}

TEST(each_column_of_an_ordinal_table_has_its_own_levels) {
    assert_reads(",x,y\nr,5,0\ns,1,NA\nt,2.5,1\n", "data.table=input" ORDINAL,
                 "r s t / x y: r-x=5 t-x=2.5 t-y=1 s?y");
    assert_refused(",x,y\nr,5,3\ns,1,3\n", "data.table=input" ORDINAL, "constant or empty: y");
    FILE *file = fopen("input", "w");
    fputs("fine,coarse,good\n", file);
    for (int k = 0; k < 150; k++)
        fprintf(file, "%d.5,%d,%d\n", k, k % 30, k % 3);
    fclose(file);
    assert_refused(NULL, "data.table=input" ORDINAL, "limit of 100: fine");
    LoadedData *loaded;
    assert_ok(load_with("data.table=input data.drop=fine" ORDINAL, team_alone(), &loaded, NULL));
    assert_said_aloud("may not be ordinal: coarse");
    assert_int_equal(loaded->data.relation.column_levels[1], 3);
    assert_true(isnan(loaded->data.relation.level_weight[30 + 3]));
}

static double cell_value(Pair cell) {
    return (cell.a * 7 + cell.b * 3) % 5;
}

static void write_cells(int rows, int columns) {
    FILE *file = fopen("input", "w");
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            fprintf(file, "%g%c", cell_value((Pair){i, j}), j + 1 < columns ? ' ' : '\n');
    fclose(file);
}

TEST(every_shape_holds_out_its_own_cells) {
    const char *const settings[] = {DIRECTED ORDINAL " data.holdout=0.2",
                                    TWO_MODE ORDINAL " data.holdout=0.2",
                                    ("data.table=input data.holdout=0.2" ORDINAL)};
    write_cells(10, 10);
    for (int k = 0; k < 3; k++) {
        LoadedData *loaded;
        assert_ok(load_with(settings[k], team_alone(), &loaded, NULL));
        const Relation *relation = &loaded->data.relation;
        assert_int_equal(relation->held_out.count, k == 0 ? 18 : 20);
        assert_int_equal(relation->missing.count, relation->held_out.count);
        for (size_t j = 0; j < relation->held_out.count; j++) {
            Pair cell = relation->held_out.pairs[j];
            assert_true(relation_cell_of(relation, &cell));
            assert_int_equal(relation->held_out_level[j], cell_value(cell));
            assert_null(pair_list_find(relation->links, cell));
            assert_non_null(pair_list_find(relation->missing, cell));
        }
    }
    LoadedData *loaded;
    assert_ok(
        load_with(TWO_MODE " data.holdout=0.2 data.holdout_pairs=1", team_alone(), &loaded, NULL));
    assert_said_aloud("16 links and 1 other");
}

TEST(held_out_cells_leave_no_trace_in_centre_and_scale) {
    write_cells(20, 3);
    LoadedData *loaded;
    assert_ok(load_with("data.table=input data.scale=true data.holdout=0.25", team_alone(), &loaded,
                        NULL));
    const Table *table = &loaded->data.table;
    assert_int_equal(table->held_out.count, 15);
    for (int j = 0; j < 3; j++) {
        double sum = 0, squares = 0, seen = 0;
        for (int i = 0; i < 20; i++) {
            const double value = AT(table->values, i, j);
            assert_int_equal(isnan(value) != 0,
                             pair_list_find(table->held_out, (Pair){i, j}) != NULL);
            sum += isnan(value) ? 0 : value;
            squares += isnan(value) ? 0 : value * value;
            seen += !isnan(value);
        }
        assert_true(fabs(sum) < 1e-12 && fabs(squares - (seen - 1)) < 1e-12);
    }
    for (size_t k = 0; k < table->held_out.count; k++) {
        const Pair cell = table->held_out.pairs[k];
        assert_true(fabs(table->held_out_values[k] * table->scale[cell.b] + table->center[cell.b] -
                         cell_value(cell)) < 1e-12);
    }
}

#define VERBATIM "data.verbatim=true"

TEST(verbatim_files_are_taken_as_they_are) {
    assert_reads("from,to\r\n2,1\r\n\"\",NA\r\n\"#a\r\n\n\"\"b\",\" 1\"\r\nfrom,to\r\n", VERBATIM,
                 "2 1  NA #a\r\n\n\"b  1 from to: 2-1 -NA #a\r\n\n\"b- 1 from-to");
    assert_no_doubt();
    assert_reads("from,to,weight\n\xC3\xA9,e\xCC\x81,NA\n\xC3\xA9,Total,2\n", VERBATIM,
                 "\xC3\xA9 e\xCC\x81 Total: \xC3\xA9-Total \xC3\xA9?e\xCC\x81");
    write_text("nodes", "node\nb\n\"\"\na\n");
    write_text("x.csv", "node,kind\na,NA\nb,x\n\"\",NA\n");
    write_text("y.csv", "from,to,km\na,\"\",2\n");
    assert_reads("from,to\n", VERBATIM " data.nodes=nodes data.covariates=x.csv,y.csv",
                 "b  a: | kind~ 1 0 0 | km -a=2");
    assert_reads("row,1,2\nTotal,1,NA\n\"\",3,4\nTotal,5,6\n",
                 VERBATIM " data.table=input data.center=false",
                 "1 2 / Total 1 nan /  3 4 / Total 5 6");
    assert_refused("from,to\na,b,c\n", VERBATIM, "line 2 has 3 cells");
    assert_refused("from,to\n\"a\"x,b\n", VERBATIM, "line 2");
}

TEST(listed_cells_follow_the_shape) {
    const char *rows[] = {"a", "b"}, *columns[] = {"b", "a"};
    Relation relation = {SHAPE_RECTANGULAR, 2, 2, rows, .column_names = columns};
    Arena arena = {0};
    ListedPairs listed;
    write_text("x.csv", "b b\nb a\n");
    assert_ok(cell_list_read("x.csv", &relation, false, &arena, &listed, NULL));
    assert_memory_equal(listed.pairs, ((Pair[]){{1, 0}, {1, 1}}), 2 * sizeof(Pair));
    relation.shape = SHAPE_DIRECTED;
    assert_int_equal(cell_list_read("x.csv", &relation, false, &arena, &listed, NULL),
                     STF_BAD_INPUT);
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(directed_networks),
        cmocka_unit_test(two_mode_networks),
        cmocka_unit_test(covariates_of_a_nodes_own_value),
        cmocka_unit_test(each_column_of_an_ordinal_table_has_its_own_levels),
        cmocka_unit_test(every_shape_holds_out_its_own_cells),
        cmocka_unit_test(held_out_cells_leave_no_trace_in_centre_and_scale),
        cmocka_unit_test(verbatim_files_are_taken_as_they_are),
        cmocka_unit_test(listed_cells_follow_the_shape),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
