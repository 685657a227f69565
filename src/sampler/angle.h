/* Exact draws on the circle. Their expected cost is bounded over all parameters. */
#ifndef STIEFEL_SAMPLER_ANGLE_H
#define STIEFEL_SAMPLER_ANGLE_H

#include <stiefel/rng.h>

/* An angle t as a point of the circle, so that small sines and cosines keep their precision. */
typedef struct {
    double cos, sin;
} Angle;

/* The density exp(a cos 2t + b sin 2t + c cos t + d sin t). */
typedef struct {
    double a, b, c, d;
} AngleDensity;

/* Both draws return NaN if a parameter is not finite. */
Angle random_angle(stf_rng *rng, AngleDensity density);

/* The density |sin t|^power exp(a cos^2 t + b sin t + c cos t), with power >= 0. In the paper's
 * section 3.2, theta is cos^2 t and k is (power - 1) / 2. */
typedef struct {
    double a, b, c;
    int power;
} ThetaDensity;

Angle random_theta(stf_rng *rng, ThetaDensity density);

#endif
