/* All that a summary says, before it takes the form of text, CSV or JSON. */
#ifndef STIEFEL_POSTERIOR_SUMMARY_FINDINGS_H
#define STIEFEL_POSTERIOR_SUMMARY_FINDINGS_H

#include <stdio.h>

#include "model/model.h"
#include "posterior/held_out.h"
#include "posterior/summary/agreement.h"
#include "posterior/summary/fit_checks.h"
#include "posterior/summary/selection.h"
#include "posterior/summary/verdict.h"

enum { WORST_ROWS = 5, MAX_REMARKS = 12 };

typedef struct {
    const FrameDiagnosis *diagnosis;
    const char *invariant; /* "U Lambda U'"; NULL for node effects */
    const char *entries;   /* "302 entries of U Lambda U'" */
    int above_limit;       /* entries whose R-hat is too high */
    int too_few;           /* entries whose bulk or tail ESS is too low */
    WorstRows worst;
} FrameFindings;

typedef struct {
    const char *kind; /* for programs; docs/convergence.md lists them */
    const char *problem, *advice;
} Remark;

typedef struct {
    Remark items[MAX_REMARKS];
    int count;
} Remarks;

/* A mode in which an eigenvalue stayed for a while, but too seldom to show how much it weighs. */
typedef struct {
    const Quantity *eigenvalue; /* NULL if there is no such mode */
    Excursions visits;
} RareMode;

typedef struct {
    int factors, clear_factors; /* no factors: they were not counted */
    FitChecks checks;
    const char *fit_verdict; /* NULL without checks */
    const char *fit_advice;  /* NULL unless one failed */
} Criticism;

typedef struct {
    const DrawsFile *file;
    const Model *model;
    Assessment assessment;
    FrameFindings frames[MAX_VARIABLES]; /* as many as the assessment has */
    Modes modes;
    Agreement agreement;
    RareMode rare_mode;
    long divergences;
    int searched, unaided; /* chains that searched, and that found the best mode by themselves */
    HeldOutScore held_out;
    Criticism criticism;

    Remarks warnings; /* none means converged */
    Remarks notes;    /* these leave the verdict alone */
    Verdict verdict;
} Findings;

/* The diagnostics, the verdict and the held-out score. */
stf_status findings_gather(const DrawsFile *file, Arena *arena, Findings *findings,
                           stf_error *error);

/* A step of gathering, once the variables are assessed. */
stf_status find_rare_mode(Findings *findings, Arena *arena, stf_error *error);

/* A step of gathering: the warnings and the verdict. The caller checks the arena. */
void findings_judge(Findings *findings, Arena *arena);

/* Adds the criticism and its notes, and how far modes of equal height agree on links. */
stf_status findings_criticise(Findings *findings, Arena *arena, stf_error *error);

stf_status findings_print_text(const Findings *findings, Arena *arena, FILE *out, stf_error *error);
void findings_print_progress(const Findings *findings, FILE *out);
void findings_print_warnings(const Findings *findings, FILE *out);
void findings_print_csv(const Findings *findings, FILE *out);
void findings_print_json(const Findings *findings, FILE *out);

void remarks_add(Remarks *remarks, const char *kind, const char *problem, const char *advice);

/* The name of what a row of the table stands for, such as a covariate; NULL if it has none. */
const char *quantity_label(const Quantity *quantity);

/* A numeric setting of the run that wrote the file; NaN if it is absent or unset. */
double stored_setting(const DrawsFile *file, const char *key);

#endif
