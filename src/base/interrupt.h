/* How long computations learn that they should stop. */
#ifndef STIEFEL_BASE_INTERRUPT_H
#define STIEFEL_BASE_INTERRUPT_H

#include <stdbool.h>

/* {0} never interrupts. */
typedef struct {
    bool (*pending)(void *context);
    void *context;
} Interrupt;

/* Cheap enough to ask at every gradient. All ranks of a team ask together and get one answer. */
static inline bool interrupt_pending(Interrupt interrupt) {
    return interrupt.pending && interrupt.pending(interrupt.context);
}

#endif
