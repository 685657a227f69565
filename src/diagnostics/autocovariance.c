#include "diagnostics/autocovariance.h"

#include <math.h>

#include "base/matrix.h"

/* The transform costs about as much as this many direct lags. */
enum { DIRECT_LAGS = 48 };

typedef struct {
    double re, im;
} Complex;

struct Autocovariance {
    stf_matrix chains;
    bool transformed; /* `signal` holds every lag */
    size_t capacity;
    Complex *roots; /* exp(-2 pi i k / capacity) */
    Complex *signal;
    double *power;
};

/* Zeros pad the chain to twice its length, so that lags do not wrap around. */
static size_t padded_length(int length) {
    size_t size = 2;
    while (size < 2 * (size_t)length)
        size *= 2;
    return size;
}

Autocovariance *autocovariance_create(int length, Arena *arena) {
    const size_t capacity = padded_length(length);
    Autocovariance *series = NEW(arena, Autocovariance, 1);
    Complex *roots = NEW(arena, Complex, capacity / 2);
    if (!series || !roots)
        return NULL;
    for (size_t k = 0; k < capacity / 2; k++) {
        const double angle = -2 * M_PI * (double)k / (double)capacity;
        roots[k] = (Complex){cos(angle), sin(angle)};
    }
    *series = (Autocovariance){.capacity = capacity,
                               .roots = roots,
                               .signal = NEW(arena, Complex, capacity),
                               .power = NEW(arena, double, capacity)};
    return series;
}

void autocovariance_begin(Autocovariance *series, stf_matrix centered) {
    series->chains = centered;
    series->transformed = false;
}

static void reverse_index_bits(Complex *x, size_t size) {
    for (size_t i = 1, j = 0; i < size; i++) {
        size_t bit = size / 2;
        for (; j & bit; bit /= 2)
            j ^= bit;
        j |= bit;
        if (i < j) {
            const Complex swapped = x[i];
            x[i] = x[j];
            x[j] = swapped;
        }
    }
}

/* Cooley and Tukey's radix-2 transform of `signal`, in place. */
static void fourier_transform(Autocovariance *series, size_t size) {
    Complex *x = series->signal;
    reverse_index_bits(x, size);
    for (size_t half = 1; half < size; half *= 2) {
        const size_t step = series->capacity / (2 * half);
        for (size_t start = 0; start < size; start += 2 * half)
            for (size_t k = 0; k < half; k++) {
                const Complex w = series->roots[k * step];
                const Complex a = x[start + k], b = x[start + k + half];
                const Complex turned = {w.re * b.re - w.im * b.im, w.re * b.im + w.im * b.re};
                x[start + k] = (Complex){a.re + turned.re, a.im + turned.im};
                x[start + k + half] = (Complex){a.re - turned.re, a.im - turned.im};
            }
    }
}

/* Wiener and Khinchin. Chains go in pairs, as x + iy, whose autocovariance has the sum of theirs as
 * its real part. */
static void transform_all_lags(Autocovariance *series) {
    const stf_matrix x = series->chains;
    const size_t size = padded_length(x.rows);
    Complex *signal = series->signal;
    memset(series->power, 0, size * sizeof *series->power);
    for (int j = 0; j < x.cols; j += 2) {
        memset(signal, 0, size * sizeof *signal);
        for (int t = 0; t < x.rows; t++)
            signal[t] = (Complex){AT(x, t, j), j + 1 < x.cols ? AT(x, t, j + 1) : 0};
        fourier_transform(series, size);
        for (size_t k = 0; k < size; k++)
            series->power[k] += signal[k].re * signal[k].re + signal[k].im * signal[k].im;
    }
    for (size_t k = 0; k < size; k++)
        signal[k] = (Complex){series->power[k] / (double)size, 0};
    fourier_transform(series, size);
    series->transformed = true;
}

static double sum_of_products(stf_matrix x, int lag) {
    double sum = 0;
    for (int j = 0; j < x.cols; j++) {
        const double *chain = matrix_column(x, j);
#pragma omp simd reduction(+ : sum) simdlen(8)
        for (int t = lag; t < x.rows; t++)
            sum += chain[t] * chain[t - lag];
    }
    return sum;
}

double autocovariance_at(Autocovariance *series, int lag) {
    const stf_matrix x = series->chains;
    if (lag >= DIRECT_LAGS && !series->transformed)
        transform_all_lags(series);
    const double sum = series->transformed ? series->signal[lag].re : sum_of_products(x, lag);
    return sum / ((double)x.rows * x.cols);
}
