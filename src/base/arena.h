/* Memory with one owner: allocate several pieces, check once, and release them together. */
#ifndef STIEFEL_BASE_ARENA_H
#define STIEFEL_BASE_ARENA_H

#include <stdbool.h>

#include <stiefel/core.h>

/* Starts as {0}. */
typedef struct {
    struct ArenaBlock *newest;
    size_t bytes;         /* held now */
    double refused_bytes; /* the first request that failed, or 0 */
} Arena;

/* Zeroed and aligned to 64 bytes. Returns NULL on failure, which arena_check then reports. */
void *arena_allocate(Arena *arena, size_t count, size_t size);

#define NEW(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

stf_matrix arena_matrix(Arena *arena, int rows, int cols);

__attribute__((format(printf, 2, 3))) char *arena_printf(Arena *arena, const char *format, ...);

/* Fails if any allocation has failed. */
stf_status arena_check(const Arena *arena, stf_error *error);

void arena_release(Arena *arena);

#endif
