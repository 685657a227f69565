/* The settings of a run. settings_table.c declares each of them once. */
#ifndef STIEFEL_IO_SETTINGS_H
#define STIEFEL_IO_SETTINGS_H

#include <stdio.h>

#include "base/arena.h"
#include "model/job.h"

/* A file that was not given is NULL. */
typedef struct {
    const char *network, *nodes, *missing, *covariates;
    const char *a, *b, *c;
    const char *table;
    double threshold;
    double holdout;
    uint64_t holdout_seed;
    bool center, scale;
} DataSettings;

typedef struct {
    const char *file;
    double checkpoint_seconds;
} OutputSettings;

typedef struct {
    ModelSettings model;
    DataSettings data;
    SamplerSettings sampler;
    ParallelSettings parallel;
    OutputSettings output;
} Settings;

/* The defaults, then the file `config` unless it is NULL, then each "section.key=value". */
stf_status settings_read(const char *config, const char *const *overrides, int override_count,
                         Arena *arena, Settings *settings, stf_error *error);

/* One setting as text that reads back to the same value. An unset one is "". */
typedef struct {
    const char *key, *value;
    /* A change would change draws already taken, so a resumed run refuses it. Paths and how files
     * are parsed do not count: the data's fingerprint covers them. */
    bool shapes_draws;
} SettingText;

stf_status settings_as_text(const Settings *settings, Arena *arena, SettingText **texts, int *count,
                            stf_error *error);

/* Every key with its default and meaning, for --help. */
void settings_print_help(FILE *out);

#endif
