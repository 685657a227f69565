/* The bmf model's plan, refusals and bookkeeping. */
#include "base/matrix.h"
#include "base/status.h"
#include "linalg/dense.h"
#include "support/bmf_cases.h"

static stf_rng *rng;
static Arena arena;

static const Method *const CHAIN_METHODS[] = {&bmf_auto, &bmf_gibbs};

static stf_matrix normals(int rows, int cols) {
    return random_matrix(&arena, rng, rows, cols, 1);
}

static void assert_refused(Fit *fit, const char *text, const char *more_text) {
    stf_error error = {""};
    assert_int_equal(fit_open(fit, &error), STF_BAD_INPUT);
    assert_mentions(error, text);
    assert_mentions(error, more_text);
    fit_free(fit);
}

static void assert_case_refused(BmfCase parameters, const char *text, const char *more_text) {
    assert_refused(bmf_fit(&bmf_auto, parameters), text, more_text);
}

TEST(sizes_that_disagree_are_refused_by_name) {
    assert_case_refused((BmfCase){.A = normals(3, 4)}, "data.a is 3 x 4", "square");
    assert_case_refused((BmfCase){normals(4, 4), .B = normals(2, 3)}, "data.b is 2 x 3", "R x R");
    assert_case_refused((BmfCase){normals(4, 4), .C = normals(5, 2)}, "data.a gives m = 4",
                        "data.c gives m = 5");
    assert_case_refused((BmfCase){.B = normals(1, 3), .C = normals(5, 2)}, "data.b gives R = 3",
                        "data.c gives R = 2");
    assert_case_refused((BmfCase){.C = normals(2, 3)}, "R = 3", "m = 2");
    assert_case_refused((BmfCase){.B = normals(2, 1)}, "data.a", "model.rows");
    Fit *fit = bmf_fit(&bmf_auto, (BmfCase){.C = normals(5, 2)});
    fit->model.rank = 3;
    assert_refused(fit, "data.c gives R = 2", "model.rank gives R = 3");
}

TEST(entries_that_cannot_serve_are_refused) {
    assert_case_refused((BmfCase){normals(4, 4), .B = normals(2, 2)}, "data.b", "symmetric");
    assert_case_refused((BmfCase){.C = random_matrix(&arena, rng, 4, 2, 1e306)}, "data.c",
                        "1e+300");
    BmfCase huge = bmf_case_random(&arena, rng, 4, 2, 1e200, 1);
    huge.B.data[0] = 1e200;
    assert_case_refused(huge, "eigenvalue", "product");
    assert_refused(bmf_fit(&bmf_rejection, bmf_case_random(&arena, rng, 4, 2, 1, 1)), "needs A = 0",
                   "auto");
}

/* The plan reads only the first row of an A that is not zero. */
TEST(a_matrix_beyond_the_workspace_limit_is_refused) {
    Fit *fit = bmf_fit(&bmf_auto, (BmfCase){normals(1, 40000), .B = normals(2, 1)});
    fit->data.a.rows = 40000;
    assert_refused(fit, "32-bit", "ranks");
}

static void assert_samples(const Method *method, BmfCase parameters, double scale) {
    for (Init init = INIT_SEARCH; init <= INIT_RANDOM; init++) {
        Fit *fit = bmf_fit(method, parameters);
        fit->model.rows = 5;
        fit->sampling.warmup = 5;
        assert_draws_consistent(fit, bmf_run(fit, 1, init, 20), parameters, scale);
        fit_free(fit);
    }
}

TEST(any_matrix_may_be_left_out) {
    const BmfCase all = bmf_case_random(&arena, rng, 5, 2, 1, 1);
    const stf_matrix none = {0};
    for (int given = 0; given < 8; given++) {
        const BmfCase some = {given & 1 ? all.A : none, given & 2 ? all.B : none,
                              given & 4 ? all.C : none};
        assert_samples(&bmf_auto, some, 1);
        assert_samples(&bmf_gibbs, some, 1);
        if (!some.A.data || !some.B.data)
            assert_samples(&bmf_rejection, some, 1);
    }
    assert_samples(&bmf_rejection, bmf_case_random(&arena, rng, 5, 2, 0, 1), 1);
}

TEST(draws_stay_frames_at_any_scale) {
    const double sizes[] = {0, 1e-320, 1e-150, 1, 1e16, 1e40, 1e155, 1e298};
    for (size_t a = 0; a < COUNT_OF(sizes); a++) {
        for (size_t c = 0; c < COUNT_OF(sizes); c++) {
            const int R = (int[]){1, 3, 5}[(a + c) % 3];
            const BmfCase parameters = bmf_case_random(&arena, rng, 5, R, sizes[a], sizes[c]);
            for (size_t k = 0; k < COUNT_OF(CHAIN_METHODS); k++)
                assert_samples(CHAIN_METHODS[k], parameters, 1 + sizes[a] + sizes[c]);
        }
    }
}

TEST(chains_resume_exactly) {
    const Method *const methods[] = {&bmf_auto, &bmf_gibbs, &bmf_rejection};
    for (size_t k = 0; k < COUNT_OF(methods); k++) {
        for (int a_size = 0; a_size < (methods[k] == &bmf_rejection ? 1 : 2); a_size++) {
            const BmfCase parameters = bmf_case_random(&arena, rng, 7, 3, 9 * a_size, 9);
            Fit *first = bmf_fit(methods[k], parameters), *second = bmf_fit(methods[k], parameters);
            assert_resumes_exactly(first, second);
            fit_free(first);
            fit_free(second);
        }
    }
}

TEST(where_blocks_are_cut_changes_no_bit) {
    enum { COUNT = 70 };
    Fit *fit = bmf_fit(&bmf_auto, bmf_case_random(&arena, rng, 101, 3, 1, 1));
    assert_ok(fit_open(fit, NULL));
    const stf_matrix whole = normals((int)fit->plan.layout.row_length, COUNT);
    const stf_matrix pieces = arena_matrix(&arena, whole.rows, COUNT);
    matrix_copy(whole, pieces);
    assert_ok(bmf_auto.finish_block(fit->sampler, (DrawBlock){whole.data, 0, COUNT}, NULL));
    const int cuts[] = {0, 1, 1, 4, 23, 42, 69, COUNT};
    for (size_t k = 1; k < COUNT_OF(cuts); k++) {
        const DrawBlock block = {matrix_column(pieces, cuts[k - 1]), cuts[k - 1],
                                 cuts[k] - cuts[k - 1]};
        assert_ok(bmf_auto.finish_block(fit->sampler, block, NULL));
    }
    assert_memory_equal(whole.data, pieces.data, sizeof(double) * whole.rows * COUNT);
    fit_free(fit);
}

static stf_status first_step(Fit *fit, Init init, stf_error *error) {
    TRY(fit_open(fit, error));
    TRY(fit->method->start(fit->sampler, fit->chain, rng, init, error));
    return fit->method->step(fit->sampler, fit->chain, rng, (Moment){PHASE_SAMPLING, 0}, error);
}

TEST(rejection_gives_up_with_advice) {
    const stf_matrix C = random_frame(&arena, rng, 20, 12);
    vector_scale(1e6, C.data, 20 * 12);
    Fit *fit = bmf_fit(&bmf_rejection, (BmfCase){.C = C});
    stf_error error = {""};
    assert_int_equal(first_step(fit, INIT_SEARCH, &error), STF_GAVE_UP);
    assert_mentions(error, "sampler.method = auto");
    fit_free(fit);
}

TEST(the_search_and_a_gibbs_sweep_can_be_interrupted) {
    for (size_t k = 0; k < COUNT_OF(CHAIN_METHODS); k++) {
        Fit *fit = bmf_fit(CHAIN_METHODS[k], bmf_case_random(&arena, rng, 6, 2, 1, 1));
        fit->ranks.interrupt = interrupt_at_once();
        const Init init = fit->method == &bmf_auto ? INIT_SEARCH : INIT_RANDOM;
        assert_int_equal(first_step(fit, init, NULL), STF_INTERRUPTED);
        fit_free(fit);
    }
}

TEST(the_plan_tells_the_memory) {
    const int shapes[][2] = {{300, 3}, {60, 60}};
    for (size_t k = 0; k < 2 * COUNT_OF(shapes); k++) {
        const int a_size = k % 2, m = shapes[k / 2][0], R = shapes[k / 2][1];
        Fit *fit = bmf_fit(&bmf_auto, bmf_case_random(&arena, rng, m, R, a_size, 1));
        const size_t before = fit->arena.bytes;
        assert_ok(fit_open(fit, NULL));
        const double used = (double)(fit->arena.bytes - before);
        const double planned = fit->plan.bytes_per_rank + fit->plan.bytes_per_chain;
        assert_in_range(planned, used, 1.4 * used);
        fit_free(fit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_that_disagree_are_refused_by_name),
        cmocka_unit_test(entries_that_cannot_serve_are_refused),
        cmocka_unit_test(a_matrix_beyond_the_workspace_limit_is_refused),
        cmocka_unit_test(any_matrix_may_be_left_out),
        cmocka_unit_test(draws_stay_frames_at_any_scale),
        cmocka_unit_test(chains_resume_exactly),
        cmocka_unit_test(where_blocks_are_cut_changes_no_bit),
        cmocka_unit_test(rejection_gives_up_with_advice),
        cmocka_unit_test(the_search_and_a_gibbs_sweep_can_be_interrupted),
        cmocka_unit_test(the_plan_tells_the_memory),
    };
    rng = test_rng(0);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    stf_rng_free(rng);
    arena_release(&arena);
    return failures;
}
