/* Normal draws by the ziggurat method (Marsaglia and Tsang 2000): exp(-x^2/2) is covered by layers
 * of equal area, and most points of a layer lie under the curve for certain. */
#include <math.h>

#include "random/stream.h"
#include "random/variates.h"

/* The start of the tail for which 128 layers close at the top. */
static const double TAIL_START = 3.4426198558966521;

void ziggurat_build(Ziggurat *z) {
    const double tail_height = exp(-0.5 * TAIL_START * TAIL_START);
    const double area = TAIL_START * tail_height + sqrt(M_PI_2) * erfc(TAIL_START * M_SQRT1_2);
    z->edge[0] = area / tail_height;
    z->height[0] = 0;
    z->edge[1] = TAIL_START;
    z->height[1] = tail_height;
    for (int i = 2; i < ZIGGURAT_LAYERS; i++) {
        z->height[i] = z->height[i - 1] + area / z->edge[i - 1];
        z->edge[i] = sqrt(-2 * log(z->height[i]));
    }
    z->edge[ZIGGURAT_LAYERS] = 0;
    z->height[ZIGGURAT_LAYERS] = 1;
}

double stf_rng_normal(stf_rng *rng) {
    const Ziggurat *z = &rng->ziggurat;
    for (;;) {
        /* The leading bits pick the layer, and the rest a point across it. */
        const double u = stf_rng_uniform(rng) * ZIGGURAT_LAYERS;
        const int layer = (int)u;
        const double x = (2 * (u - layer) - 1) * z->edge[layer];
        if (fabs(x) < z->edge[layer + 1])
            return x;
        if (layer == 0)
            return copysign(random_normal_above(rng, TAIL_START), x);
        const double rise = z->height[layer + 1] - z->height[layer];
        if (z->height[layer] + rise * stf_rng_uniform(rng) < exp(-0.5 * x * x))
            return x;
    }
}
