/* From the files of A, B and C to the sizes and parameters of the density etr(C'X + B X'AX). */
#ifndef STIEFEL_MODEL_BMF_PROBLEM_H
#define STIEFEL_MODEL_BMF_PROBLEM_H

#include "base/arena.h"
#include "model/job.h"

typedef struct {
    int m, R;
    bool quadratic; /* false if A or B is absent or zero, which leaves etr(C'X) */
} BmfShape;

/* Finds the sizes, and refuses files and settings that do not fit together. */
stf_status bmf_shape_find(const Job *job, BmfShape *shape, stf_error *error);

/* With B = V diag(b) V', the frame X V has a diagonal B and the linear term C V. */
typedef struct {
    double *b;
    stf_matrix V; /* without data where B is diagonal already */
    stf_matrix C; /* C V */
} BmfTerms;

stf_status bmf_terms_read(const ModelData *data, BmfShape shape, Arena *arena, BmfTerms *terms,
                          stf_error *error);

#endif
