/* The standard normal distribution function, accurate in both tails. */
#ifndef STIEFEL_BASE_NORMAL_H
#define STIEFEL_BASE_NORMAL_H

/* Phi(x). */
double normal_cdf(double x);

/* log Phi(x). */
double normal_log_cdf(double x);

/* log phi(x). */
double normal_log_density(double x);

/* phi(x) / (1 - Phi(x)), the derivative of -log Phi(-x). */
double normal_hazard(double x);

/* log(Phi(upper) - Phi(lower)). Either bound may be infinite. */
double normal_log_interval(double lower, double upper);

/* The x with Phi(x) = p, for 0 < p < 1. */
double normal_quantile(double p);

#endif
