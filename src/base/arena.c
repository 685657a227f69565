#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/status.h"

enum { ALIGNMENT = 64 };

struct ArenaBlock {
    struct ArenaBlock *older;
};

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(struct ArenaBlock) + ALIGNMENT;
    const bool representable = size == 0 || count <= (PTRDIFF_MAX - overhead) / size;
    /* calloc leaves large blocks unmapped until they are touched. */
    struct ArenaBlock *block = representable ? calloc(1, count * size + overhead) : NULL;
    if (!block) {
        if (arena->refused_bytes == 0)
            arena->refused_bytes = (double)count * (double)size + (double)overhead;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    arena->bytes += count * size;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT);
}

stf_matrix arena_matrix(Arena *arena, int rows, int cols) {
    return stf_matrix_view(NEW(arena, double, ((size_t)rows * (size_t)cols)), rows, cols);
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = NEW(arena, char, size);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

stf_status arena_check(const Arena *arena, stf_error *error) {
    if (arena->refused_bytes == 0)
        return STF_OK;
    return FAIL(error, STF_NO_MEMORY, "out of memory: could not allocate %.1f MB more",
                arena->refused_bytes / 1e6);
}

void arena_release(Arena *arena) {
    struct ArenaBlock *block = arena->newest;
    *arena = (Arena){0}; /* first, since the arena itself may live in one of its blocks */
    while (block) {
        struct ArenaBlock *older = block->older;
        free(block);
        block = older;
    }
}
