/* Is the model any good? None of this bears on whether the draws have converged. */
#include <math.h>
#include <string.h>

#include "base/matrix.h"
#include "base/order.h"
#include "base/text.h"
#include "posterior/fit/noise.h"
#include "posterior/summary/findings.h"
#include "store/observed_data.h"

enum { MOST_DRAWS = 4000 };

/* A factor is clear if it is strong in this share of the draws. */
static const double CERTAINTY = 0.95;

/* A prior decides an estimate of which it has more than this share. */
static const double DECIDING_SHARE = 0.5;

static double observed_cells(const ModelData *data) {
    if (is_relation(data->kind))
        return (double)relation_observed(&data->relation);
    const stf_matrix y = data->table.values;
    double cells = 0;
    for (int j = 0; j < y.cols; j++)
        for (int i = 0; i < y.rows; i++)
            cells += !isnan(AT(y, i, j));
    return cells;
}

static double setting_of_file(const void *file, const char *key) {
    return stored_setting(file, key);
}

static stf_status read_values(const DrawsFile *file, Arena *arena, Fitted *fitted,
                              stf_error *error) {
    const Pool pool = pool_thinned(file, MOST_DRAWS);
    for (int k = 0; k < file->layout.count; k++) {
        const Variable *variable = &file->layout.variables[k];
        if (!variable->summarised || variable->axes[1].name)
            continue;
        const stf_matrix values = arena_matrix(arena, (int)variable->size, (int)pool.count);
        const DrawPart drawn = {variable->name, arena_matrix(arena, values.rows, 1)};
        DrawSources sources;
        TRY(draw_sources_create(file, &drawn, 1, arena, &sources, error));
        for (int s = 0; s < values.cols; s++) {
            TRY(draw_sources_read(sources, pool, s, error));
            matrix_copy(drawn.to, matrix_columns(values, s, 1));
        }
        fitted->values[k] = values;
    }
    fitted->weights = fitted_values(fitted, eigenvalues_of(file)->name);
    return STF_OK;
}

static stf_status count_clear_factors(const DrawsFile *file, const Critic *critic, Fitted *fitted,
                                      Arena *arena, int *clear, stf_error *error) {
    const int rank = fitted->weights.rows;
    if (fitted->data->kind == DATA_ORDINAL_TABLE) {
        fitted->loadings = arena_matrix(arena, fitted->data->relation.columns, rank);
        fitted->square = arena_matrix(arena, rank, rank);
    }
    int *draws_with = NEW(arena, int, rank);
    const DrawPart loadings = {fitted->loadings.data ? "V" : NULL, fitted->loadings};
    DrawSources sources;
    TRY(draw_sources_create(file, &loadings, 1, arena, &sources, error));
    const Pool pool = pool_thinned(file, MOST_DRAWS);
    for (size_t s = 0; s < pool.count; s++) {
        TRY(draw_sources_read(sources, pool, s, error));
        for (int k = smaller(rank, critic->strong_factors(fitted, s)); k > 0; k--)
            draws_with[k - 1]++;
    }
    *clear = 0;
    while (*clear < rank && draws_with[*clear] >= CERTAINTY * (double)pool.count)
        ++*clear;
    return STF_OK;
}

static double mean_size(stf_matrix values, int entry) {
    double sum = 0;
    for (int s = 0; s < values.cols; s++)
        sum += fabs(AT(values, entry, s));
    return sum / values.cols;
}

static bool is_surplus(const Fitted *fitted, const Prior *prior, int entry, int clear_factors) {
    const stf_matrix values = fitted_values(fitted, prior->variable);
    if (values.data != fitted->weights.data)
        return false;
    int stronger = 0;
    for (int r = 0; r < values.rows; r++)
        stronger += mean_size(values, r) > mean_size(values, entry);
    return stronger >= clear_factors;
}

static const char *advise_on_prior(const Fitted *fitted, const Prior *prior, Arena *arena) {
    const double scale = fitted->setting(fitted->file, prior->scale);
    if (prior->kind == PRIOR_INVERSE_GAMMA)
        return arena_printf(arena,
                            "Run again with a lower scale, such as %s=%.1g. If the estimate falls "
                            "with it however low it is, the data set no lower bound.",
                            prior->scale, 1e-8 * scale);
    return arena_printf(
        arena, "To see how much that matters, run again with a wider prior, such as %s=%g.",
        prior->scale, scale * (prior->kind == PRIOR_NORMAL_SD ? 3 : 10));
}

static void examine_prior(Findings *findings, const Fitted *fitted, const Prior *prior,
                          Arena *arena) {
    const DiagnosisTable *table = &findings->assessment.variables;
    const Quantity *worst = NULL;
    double largest = DECIDING_SHARE;
    int decided = 0;
    for (const Quantity *row = table->quantities; row < table->quantities + table->count; row++) {
        if (strcmp(row->variable->name, prior->variable) != 0)
            continue;
        /* A surplus factor follows a normal prior by design, and the spread between chains that
         * disagree would pass for that prior's. */
        if (prior->kind != PRIOR_INVERSE_GAMMA &&
            (is_surplus(fitted, prior, (int)row->entry, findings->criticism.clear_factors) ||
             table->diagnoses[row - table->quantities].rhat > ENTRY_RHAT_LIMIT))
            continue;
        const double share = prior_share(fitted, prior, (int)row->entry);
        decided += share > DECIDING_SHARE;
        worst = share > largest ? row : worst;
        largest = fmax(largest, share);
    }
    if (!worst)
        return;
    const char *others =
        decided == 1 ? "" : arena_printf(arena, " and %d more of %s", decided - 1, prior->variable);
    remarks_add(
        &findings->notes, "prior",
        arena_printf(arena, "The prior, more than the data, decides %s%s.", worst->name, others),
        advise_on_prior(fitted, prior, arena));
}

static const char *state_fit(const FitChecks *checks, Arena *arena) {
    if (checks->failed == 0)
        return arena_printf(arena, "Fit: the network passes all %d checks.", checks->count);
    char list[256] = "";
    for (int k = 0, listed = 0; k < checks->count; k++) {
        if (checks->items[k].passed)
            continue;
        const char *joint = ++listed == checks->failed ? " and " : ", ";
        text_append(list, sizeof list, "%s%s", listed > 1 ? joint : "",
                    checks->items[k].observed.label);
    }
    return arena_printf(arena, "Poor fit: the model does not reproduce the %s.", list);
}

static const char *advise_on_fit(const Findings *findings, const Fitted *fitted, Arena *arena) {
    const Criticism *criticism = &findings->criticism;
    const FitChecks *checks = &criticism->checks;
    const FitCheck *last = &checks->items[checks->count - 1];
    const bool reciprocity = !last->passed && strcmp(last->observed.name, "reciprocity") == 0;
    if (reciprocity && checks->failed == 1)
        return "The model has no term for reciprocity, so do not rely on it for whether an arc is "
               "returned.";
    const char *limit = reciprocity ? " The model has no term for reciprocity." : "";
    const char *remedies =
        findings->model->critic->remedies(fitted, criticism->clear_factors, arena);
    if (remedies)
        return arena_printf(arena, "Try %s.%s", remedies, limit);
    return arena_printf(arena,
                        "No setting is left that is likely to help, so do not rely on the model "
                        "for these features.%s",
                        limit);
}

static stf_status consult_critic(Findings *findings, const ModelData *data, double noise_weight,
                                 Arena *arena, stf_error *error) {
    const DrawsFile *file = findings->file;
    const Critic *critic = findings->model->critic;
    Criticism *criticism = &findings->criticism;
    Fitted fitted = {data,
                     &file->layout,
                     .cells = observed_cells(data),
                     .noise_weight = noise_weight,
                     .file = file,
                     .setting = setting_of_file};
    TRY(read_values(file, arena, &fitted, error));
    criticism->factors = fitted.weights.rows;
    TRY(count_clear_factors(file, critic, &fitted, arena, &criticism->clear_factors, error));
    for (const Prior *prior = critic->priors; prior->variable; prior++)
        examine_prior(findings, &fitted, prior, arena);
    if (criticism->checks.count > 0)
        criticism->fit_verdict = state_fit(&criticism->checks, arena);
    if (criticism->checks.failed > 0)
        criticism->fit_advice = advise_on_fit(findings, &fitted, arena);
    return arena_check(arena, error);
}

static stf_status criticise_relation(Findings *findings, Arena *arena, stf_error *error) {
    RelationFit fit;
    TRY(relation_fit_open(findings->file, arena, &fit, error));
    const ModelData data = {findings->model->data, .relation = fit.relation};
    if (findings->verdict.kind == VERDICT_EQUAL_MODES)
        TRY(agreement_correlate(&fit, arena, &findings->agreement, error));
    if (data.kind == DATA_NETWORK && fit.relation.links.count > 0)
        TRY(check_fit(&fit, &findings->criticism.checks, error));
    double noise_weight;
    TRY(find_noise_weight(&fit, &noise_weight, error));
    return consult_critic(findings, &data, noise_weight, arena, error);
}

static stf_status criticise_table(Findings *findings, Arena *arena, stf_error *error) {
    ModelData data;
    TRY(observed_data_read(findings->file, arena, &data, error));
    if (data.kind != findings->model->data)
        return draws_damaged(findings->file, "observed_data", error);
    return consult_critic(findings, &data, NAN, arena, error);
}

stf_status findings_criticise(Findings *findings, Arena *arena, stf_error *error) {
    const Variable *weights = eigenvalues_of(findings->file);
    if (findings->file->draws == 0 || !findings->model->critic || !weights || !weights->summarised)
        return STF_OK;
    return is_relation(findings->model->data) ? criticise_relation(findings, arena, error)
                                              : criticise_table(findings, arena, error);
}
