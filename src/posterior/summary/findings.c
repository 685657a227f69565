#include "posterior/summary/findings.h"

#include <math.h>
#include <stdlib.h>

#include "base/order.h"

void remarks_add(Remarks *remarks, const char *kind, const char *problem, const char *advice) {
    if (remarks->count < MAX_REMARKS)
        remarks->items[remarks->count++] = (Remark){kind, problem, advice};
}

const char *quantity_label(const Quantity *quantity) {
    const Axis *axes = quantity->variable->axes;
    const size_t width = axes[1].name ? axes[1].length : 1;
    return axes[0].labels ? axes[0].labels[quantity->entry / width] : NULL;
}

double stored_setting(const DrawsFile *file, const char *key) {
    Arena scratch = {0};
    const char *text = draws_text(file, key, &scratch);
    char *end;
    const double value = strtod(text, &end);
    const bool is_number = end > text && *end == '\0';
    arena_release(&scratch);
    return is_number ? value : NAN;
}

static const char *invariant_formula(const Variable *frame, Arena *arena) {
    if (!frame->weights)
        return arena_printf(arena, "%s %s'", frame->name, frame->name);
    if (frame->weight_power == 1)
        return arena_printf(arena, "%s %s %s'", frame->name, frame->weights, frame->name);
    return arena_printf(arena, "%s %s^%d %s'", frame->name, frame->weights, frame->weight_power,
                        frame->name);
}

static FrameFindings examine_frame(const FrameDiagnosis *diagnosis, int chains, Arena *arena) {
    const Variable *frame = diagnosis->frame;
    const int count = diagnosis->entries.count;
    FrameFindings found = {.diagnosis = diagnosis};
    found.invariant = has_invariant(frame) ? invariant_formula(frame, arena) : NULL;
    found.entries = found.invariant
                        ? arena_printf(arena, "%d entries of %s", count, found.invariant)
                        : arena_printf(arena, "%d effects", count);
    for (int k = 0; k < count; k++) {
        const Diagnosis *entry = &diagnosis->entries.diagnoses[k];
        found.above_limit += entry->rhat > RHAT_LIMIT;
        found.too_few += fmin(entry->ess_bulk, entry->ess_tail) < (double)ESS_PER_CHAIN * chains;
        if (k < frame->axes[0].length)
            worst_rows_add(&found.worst, (JudgedRow){frame, k, entry->rhat, entry->ess_bulk});
    }
    found.worst.count = smaller(found.worst.count, WORST_ROWS);
    return found;
}

static stf_status count_divergences(Findings *findings, Arena *arena, stf_error *error) {
    const DrawsFile *file = findings->file;
    const Variable *diverging = layout_find(&file->layout, "diverging");
    if (!diverging)
        return STF_OK;
    double *flags;
    TRY(draws_read_all(file, diverging, arena, &flags, error));
    for (size_t k = 0; k < (size_t)file->chains * file->draws; k++)
        findings->divergences += flags[k] > 0;
    return STF_OK;
}

/* A chain was unaided if it needed no restart, and it lies in the best mode. */
static stf_status count_searches(Findings *findings, Arena *arena, stf_error *error) {
    const DrawsFile *file = findings->file;
    double *restarted;
    TRY(draws_read_per_chain(file, "search_restarted", arena, &restarted, error));
    for (int k = 0; k < file->chains; k++) {
        const double flag = restarted[file->chain_index[k]];
        findings->searched += !isnan(flag);
        findings->unaided += flag == 0 && findings->modes.mode_of_chain[k] == 0;
    }
    return STF_OK;
}

static stf_status judge_convergence(const DrawsFile *file, Arena *arena, Findings *findings,
                                    stf_error *error) {
    *findings = (Findings){.file = file, .model = model_of_draws(file->model, &file->layout)};
    TRY(assess_draws(file, arena, &findings->assessment, error));
    for (int k = 0; k < findings->assessment.frame_count; k++)
        findings->frames[k] = examine_frame(&findings->assessment.frames[k], file->chains, arena);
    if (file->draws > 0) {
        TRY(find_modes(file, arena, &findings->modes, error));
        TRY(agreement_measure(file, &findings->assessment, &findings->modes, &findings->agreement,
                              error));
        TRY(find_rare_mode(findings, arena, error));
        TRY(count_divergences(findings, arena, error));
        TRY(count_searches(findings, arena, error));
    }
    TRY(arena_check(arena, error));
    findings_judge(findings, arena);
    return arena_check(arena, error);
}

stf_status verdict_of(const DrawsFile *file, Arena *arena, Verdict *verdict, stf_error *error) {
    Findings findings;
    TRY(judge_convergence(file, arena, &findings, error));
    *verdict = findings.verdict;
    return STF_OK;
}

stf_status findings_gather(const DrawsFile *file, Arena *arena, Findings *findings,
                           stf_error *error) {
    TRY(judge_convergence(file, arena, findings, error));
    return file->draws > 0 ? held_out_score(file, arena, &findings->held_out, error) : STF_OK;
}
