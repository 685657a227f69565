/* The inside of stf_rng. */
#ifndef STIEFEL_RANDOM_STREAM_H
#define STIEFEL_RANDOM_STREAM_H

#include <stiefel/rng.h>

enum { ZIGGURAT_LAYERS = 128 };

/* Layer i spans |x| < edge[i] and heights from height[i] to height[i + 1]. */
typedef struct {
    double edge[ZIGGURAT_LAYERS + 1];
    double height[ZIGGURAT_LAYERS + 1];
} Ziggurat;

struct stf_rng {
    int *stream; /* SPRNG's; NULL for a wrapped generator */
    double (*uniform)(void *context);
    void *context;
    Ziggurat ziggurat;
};

void ziggurat_build(Ziggurat *ziggurat);

#endif
