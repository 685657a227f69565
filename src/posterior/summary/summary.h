/* What `summary` says of a draws file, and `run` when it ends. */
#ifndef STIEFEL_POSTERIOR_SUMMARY_H
#define STIEFEL_POSTERIOR_SUMMARY_H

#include <stdio.h>

#include "posterior/summary/verdict.h"

typedef enum { SUMMARY_TEXT, SUMMARY_CSV, SUMMARY_JSON } SummaryFormat;

typedef struct {
    const char *path;
    const char *chains; /* the value of --chains, or NULL for all */
    SummaryFormat format;
} SummaryRequest;

/* Prints the summary to `out`, and warnings with advice to `warnings`. Not collective. */
stf_status summary_report(SummaryRequest request, FILE *out, FILE *warnings, stf_error *error);

/* The summary of all chains in each form that the end of a run needs, from one pass. */
typedef struct {
    Verdict verdict;
    const char *json;            /* as `summary --json` prints it */
    const char *text, *warnings; /* for standard output and standard error */
    double gradients;            /* the mean of n_steps, or 0 for a file without it */
} WrittenSummary;

/* Opens and closes the file. The texts are in `arena`. Not collective. */
stf_status summary_write(const char *path, Arena *arena, WrittenSummary *summary, stf_error *error);

#endif
