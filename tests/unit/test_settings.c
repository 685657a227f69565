/* Settings from a config and the command line. */
#include <string.h>
#include <sys/stat.h>

#include "support/input_files.h"

static Arena arena;
static Settings settings;
static stf_error error;

static stf_status read_both(const char *config, const char *override) {
    arena_release(&arena);
    mkdir("a,b", 0700);
    if (config)
        write_text("a,b/job.ini", config);
    return settings_read(config ? "a,b/job.ini" : NULL, &override, override != NULL, &arena,
                         &settings, &error);
}

#define assert_bad(config, override, part)                                                         \
    do {                                                                                           \
        assert_int_equal(read_both(config, override), STF_BAD_INPUT);                              \
        assert_mentions(error, part);                                                              \
    } while (0)

TEST(defaults) {
    assert_ok(read_both(NULL, NULL));
    assert_string_equal(settings.model.type, "eigenmodel");
    assert_string_equal(settings.output.file, "draws.h5");
    assert_int_equal(settings.model.rank, UNSET);
    assert_int_equal(settings.sampler.draws, 1000);
    assert_int_equal(settings.sampler.init.items[0], INIT_SEARCH);
    assert_true(isnan(settings.sampler.until_rhat) && settings.data.center && !settings.data.scale);
    assert_null(settings.data.network);
}

TEST(paths_follow_the_config_and_the_command_line_wins) {
    assert_ok(
        read_both("[data]\nnetwork = n.csv\nnodes = /n\ncovariates = x, \"y,z\"\nmissing = m\n",
                  "data.missing=here"));
    assert_string_equal(settings.data.network, "a,b/n.csv");
    assert_string_equal(settings.data.nodes, "/n");
    assert_string_equal(settings.data.missing, "here");
    assert_int_equal(settings.data.covariates.count, 2);
    assert_string_equal(settings.data.covariates.items[1], "a,b/y,z");
}

TEST(configs_as_people_type_them) {
    assert_ok(read_both("\xEF\xBB\xBF; \xC8\xE2\xE0\xED\r[ Model ]\r\n  Rank\xC2\xA0= 3  # why\n"
                        "  c_sd: '2.5' ; because\nsampler.draws = 1e4\n[data]\ncenter = FALSE\n"
                        "network = \"my #1.csv\"\n[sampler]\ninit = random, spectral\n",
                        NULL));
    assert_int_equal(settings.model.rank, 3);
    assert_close(settings.model.c_sd, 2.5, 0);
    assert_int_equal(settings.sampler.draws, 10000);
    assert_false(settings.data.center);
    assert_string_equal(settings.data.network, "a,b/my #1.csv");
    assert_int_equal(settings.sampler.init.count, 2);
    assert_int_equal(settings.sampler.init.items[1], INIT_SPECTRAL);
}

TEST(long_lines_are_read_whole) {
    char config[8000];
    snprintf(config, sizeof config, "# %03000d rank = 9\n[data]\nnetwork = %03000d\n", 0, 7);
    assert_ok(read_both(config, NULL));
    assert_int_equal(strlen(settings.data.network), strlen("a,b/") + 3000);
    assert_int_equal(settings.model.rank, UNSET);
}

TEST(any_64_bit_seed) {
    assert_ok(read_both(NULL, "sampler.seed=18446744073709551615"));
    assert_true(settings.sampler.seed == UINT64_MAX);
    assert_ok(read_both(NULL, "sampler.seed=-9223372036854775808"));
    assert_true(settings.sampler.seed == (uint64_t)1 << 63);
    assert_bad(NULL, "sampler.seed=18446744073709551616", "64 bits");
}

TEST(mistakes_are_named) {
    assert_bad(NULL, "model.rnak=3", "did you mean model.rank?");
    assert_bad(NULL, "draws=3", "did you mean sampler.draws?");
    assert_bad("[model]\n\nseed = 3\n", NULL,
               "job.ini: line 3: unknown setting model.seed; did you mean sampler.seed?");
    assert_bad("[model]\nrank 3\n", NULL, "line 2");
    assert_bad("[model]\nrank = 3\nrank = 4\n", NULL, "already set on line 2");
    assert_bad(NULL, "model.rank=0", "model.rank = 0: it must be greater than 0");
    assert_bad(NULL, "model.rank=2.5", "whole number");
    assert_bad(NULL, "sampler.draws=1e10", "whole number");
    assert_bad(NULL, "sampler.draws=", "needs a value");
    assert_bad(NULL, "sampler.draws=1,000", "written like");
    assert_bad(NULL, "model.c_sd=nan", "finite");
    assert_bad(NULL, "data.holdout=1", "below 1");
    assert_bad(NULL, "parallel.kernel=sse", "auto avx512 avx2 portable");
    assert_bad(NULL, "sampler.init=random,best", "search spectral random");
}

TEST(keys_that_the_model_ignores_are_listed) {
    assert_ok(read_both("[model]\nrows = 3\nc_sd = 1\n[data]\ncenter = true\n", "data.scale=true"));
    assert_string_equal(settings_unused(&settings, DATA_NETWORK, &arena), "model.rows, data.scale");
    assert_ok(read_both("[model]\ntype = svd\nrank = 3\n", "data.c=prior.csv"));
    assert_string_equal(settings_unused(&settings, DATA_TABLE, &arena), "data.c");
}

TEST(the_stored_copy_reads_back) {
    assert_ok(read_both("[data]\ncovariates = x, y\nthreshold = 0.30000000000000004\nheader = no\n",
                        "sampler.init=random,search"));
    SettingText *texts, *again;
    int count;
    assert_ok(settings_as_text(&settings, &arena, &texts, &count, NULL));
    const char **overrides = NEW(&arena, const char *, count);
    for (int k = 0; k < count; k++)
        overrides[k] = arena_printf(&arena, "%s=%s", texts[k].key, texts[k].value);
    Settings copy;
    assert_ok(settings_read(NULL, overrides, count, &arena, &copy, NULL));
    assert_ok(settings_as_text(&copy, &arena, &again, &count, NULL));
    for (int k = 0; k < count; k++)
        assert_string_equal(again[k].value, texts[k].value);
    assert_close(copy.data.threshold, 0.1 + 0.2, 0);
    assert_string_equal(copy.data.covariates.items[1], "a,b/y");
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults),
        cmocka_unit_test(paths_follow_the_config_and_the_command_line_wins),
        cmocka_unit_test(configs_as_people_type_them),
        cmocka_unit_test(long_lines_are_read_whole),
        cmocka_unit_test(any_64_bit_seed),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(keys_that_the_model_ignores_are_listed),
        cmocka_unit_test(the_stored_copy_reads_back),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
