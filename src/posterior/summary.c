#include "posterior/summary.h"

#include "posterior/findings.h"

static stf_status report(const DrawsFile *file, SummaryFormat format, Arena *arena, FILE *out,
                         FILE *warnings, stf_error *error) {
    Findings findings;
    TRY(findings_gather(file, arena, &findings, error));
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
