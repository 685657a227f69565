/* The draws that a rank has recorded and not yet written, in a buffer of bounded size. */
#ifndef STIEFEL_RUN_BACKLOG_H
#define STIEFEL_RUN_BACKLOG_H

#include "model/model.h"

enum { MAX_BLOCKS = 1024 };

typedef struct {
    double *rows;
    size_t row_length;
    int capacity, row_count;

    DrawBlock blocks[MAX_BLOCKS];
    int owners[MAX_BLOCKS]; /* each block's chain, counted within the rank */
    int block_count;
} Backlog;

/* For a rank that will record `draws` in all. The caller checks the arena. */
void backlog_create(const Layout *layout, double draws, Arena *arena, Backlog *backlog);
double backlog_bytes(const Layout *layout, double draws);

bool backlog_is_full(const Backlog *backlog);

/* The row for a chain's next draw. */
double *backlog_add(Backlog *backlog, int owner, int draw);

/* Forgets all but the first `row_count` rows. */
void backlog_truncate(Backlog *backlog, int row_count);

#endif
