#include "posterior/summary/summary.h"

#include <stdlib.h>
#include <string.h>

#include "posterior/summary/findings.h"

static stf_status report(const DrawsFile *file, SummaryFormat format, Arena *arena, FILE *out,
                         FILE *warnings, stf_error *error) {
    Findings findings;
    TRY(findings_gather(file, arena, &findings, error));
    if (format != SUMMARY_CSV)
        TRY(findings_criticise(&findings, arena, error));
    if (format == SUMMARY_JSON) {
        findings_print_json(&findings, out);
        return STF_OK;
    }
    if (format == SUMMARY_CSV) {
        findings_print_csv(&findings, out);
        if (!file->finished)
            findings_print_progress(&findings, warnings);
    } else {
        TRY(findings_print_text(&findings, arena, out, error));
    }
    fflush(out); /* so that the warnings come last in a log of both streams */
    findings_print_warnings(&findings, warnings);
    return STF_OK;
}

stf_status summary_report(SummaryRequest request, FILE *out, FILE *warnings, stf_error *error) {
    Arena arena = {0};
    DrawsFile file;
    stf_status status = open_chosen_chains(request.path, request.chains, &arena, &file, error);
    if (status == STF_OK)
        status = report(&file, request.format, &arena, out, warnings, error);
    draws_close(&file);
    arena_release(&arena);
    return status;
}

/* Prints the three texts one after another, each with its final zero. */
static stf_status print_all_forms(const Findings *findings, Arena *scratch, FILE *out,
                                  stf_error *error) {
    findings_print_json(findings, out);
    fputc('\0', out);
    TRY(findings_print_text(findings, scratch, out, error));
    fputc('\0', out);
    findings_print_warnings(findings, out);
    return STF_OK;
}

static const char *take_text(const char **texts, Arena *arena) {
    const char *text = *texts;
    *texts += strlen(text) + 1;
    return arena_printf(arena, "%s", text);
}

static stf_status count_gradients(const DrawsFile *file, Arena *arena, double *mean,
                                  stf_error *error) {
    const Variable *steps = layout_find(&file->layout, "n_steps");
    const size_t count = steps ? (size_t)file->chains * file->draws : 0;
    double *counts = NULL;
    if (count > 0)
        TRY(draws_read_all(file, steps, arena, &counts, error));
    *mean = 0;
    for (size_t k = 0; k < count; k++)
        *mean += counts[k] / (double)count;
    return STF_OK;
}

static stf_status write_texts(const DrawsFile *file, Arena *scratch, Arena *arena,
                              WrittenSummary *summary, stf_error *error) {
    Findings findings;
    TRY(findings_gather(file, scratch, &findings, error));
    TRY(findings_criticise(&findings, scratch, error));
    TRY(count_gradients(file, scratch, &summary->gradients, error));
    char *buffer = NULL;
    size_t size;
    FILE *out = open_memstream(&buffer, &size);
    stf_status status = out ? print_all_forms(&findings, scratch, out, error) : STF_OK;
    if (!out || (ferror(out) | fclose(out)))
        status = FAIL(error, STF_NO_MEMORY, "out of memory for the summary of %s", file->path);
    if (status == STF_OK) {
        const char *texts = buffer;
        summary->verdict = findings.verdict;
        summary->verdict.sentence = arena_printf(arena, "%s", findings.verdict.sentence);
        summary->json = take_text(&texts, arena);
        summary->text = take_text(&texts, arena);
        summary->warnings = take_text(&texts, arena);
        status = arena_check(arena, error);
    }
    free(buffer);
    return status;
}

stf_status summary_write(const char *path, Arena *arena, WrittenSummary *summary,
                         stf_error *error) {
    Arena scratch = {0};
    DrawsFile file;
    stf_status status = draws_open(path, &scratch, &file, error);
    if (status == STF_OK)
        status = write_texts(&file, &scratch, arena, summary, error);
    draws_close(&file);
    arena_release(&scratch);
    return status;
}
