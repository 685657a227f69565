#include "run/backlog.h"

#include <math.h>

static const double BUFFER_BYTES = 4e6;

static int row_capacity(const Layout *layout, double draws) {
    return (int)fmin(draws, ceil(BUFFER_BYTES / sizeof(double) / (double)layout->row_length));
}

double backlog_bytes(const Layout *layout, double draws) {
    return sizeof(double) * (double)layout->row_length * row_capacity(layout, draws);
}

void backlog_create(const Layout *layout, double draws, Arena *arena, Backlog *backlog) {
    const int capacity = row_capacity(layout, draws);
    *backlog = (Backlog){.rows = NEW(arena, double, (layout->row_length * capacity)),
                         .row_length = layout->row_length,
                         .capacity = capacity};
}

bool backlog_is_full(const Backlog *backlog) {
    return backlog->row_count == backlog->capacity || backlog->block_count == MAX_BLOCKS;
}

double *backlog_add(Backlog *backlog, int owner, int draw) {
    double *row = backlog->rows + backlog->row_length * backlog->row_count++;
    if (backlog->block_count == 0 || backlog->owners[backlog->block_count - 1] != owner) {
        backlog->owners[backlog->block_count] = owner;
        backlog->blocks[backlog->block_count++] = (DrawBlock){row, draw, 0};
    }
    backlog->blocks[backlog->block_count - 1].count++;
    return row;
}

void backlog_truncate(Backlog *backlog, int row_count) {
    for (; backlog->row_count > row_count; backlog->row_count--)
        if (--backlog->blocks[backlog->block_count - 1].count == 0)
            backlog->block_count--;
}
