#include "base/normal.h"

#include <math.h>

static const double LOG_SQRT_2PI = 0.91893853320467274178;

/* Beyond this, erfc nears underflow and the continued fraction has converged. */
static const double FAR_TAIL = 20;

/* Laplace's continued fraction x + 1/(x + 2/(x + 3/(x + ...))). */
static double far_tail_hazard(double x) {
    double fraction = x;
    for (int k = 10; k >= 1; k--)
        fraction = x + k / fraction;
    return fraction;
}

double normal_cdf(double x) {
    return 0.5 * erfc(-x * M_SQRT1_2);
}

double normal_log_density(double x) {
    return -0.5 * x * x - LOG_SQRT_2PI;
}

double normal_log_cdf(double x) {
    if (x > 0)
        return log1p(-normal_cdf(-x));
    if (x > -FAR_TAIL)
        return log(normal_cdf(x));
    return normal_log_density(x) - log(far_tail_hazard(-x));
}

double normal_hazard(double x) {
    return x < FAR_TAIL ? exp(normal_log_density(x)) / normal_cdf(-x) : far_tail_hazard(x);
}

double normal_log_interval(double lower, double upper) {
    /* By symmetry, work in the lower tail, where log Phi keeps its digits. */
    const double near = lower > -upper ? -lower : upper;
    const double far = lower > -upper ? -upper : lower;
    const double log_near = normal_log_cdf(near);
    return isinf(far) ? log_near : log_near + log(-expm1(normal_log_cdf(far) - log_near));
}

double normal_quantile(double p) {
    const double tail = fmin(p, 1 - p);
    /* Abramowitz and Stegun 26.2.23 (error 4.5e-4), then two of Halley's cubic steps. */
    const double t = sqrt(-2 * log(tail));
    double x = (2.515517 + t * (0.802853 + t * 0.010328)) /
                   (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) -
               t;
    for (int step = 0; step < 2; step++) {
        const double newton = (normal_cdf(x) - tail) / exp(normal_log_density(x));
        x -= newton / (1 + 0.5 * x * newton);
    }
    return p > 0.5 ? -x : x;
}
