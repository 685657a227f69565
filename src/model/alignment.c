#include "model/alignment.h"

#include "base/matrix.h"

void sort_weights(const double *weights, int count, int *order, double *sorted) {
    for (int k = 0; k < count; k++) {
        int place = k;
        for (; place > 0 && weights[order[place - 1]] < weights[k]; place--)
            order[place] = order[place - 1];
        order[place] = k;
    }
    for (int k = 0; k < count; k++)
        sorted[k] = weights[order[k]];
}

void align_signs(stf_matrix frame, const int *order, const double *reference, double *signs) {
    for (int k = 0; k < frame.cols; k++) {
        double overlap = 0;
        for (int i = 0; reference && i < frame.rows; i++)
            overlap += AT(frame, i, order[k]) * reference[(size_t)i * frame.cols + k];
        signs[k] = overlap < 0 ? -1 : 1;
    }
}

void write_frame(stf_matrix frame, const int *order, const double *signs, double *saved) {
    for (int i = 0; i < frame.rows; i++)
        for (int k = 0; k < frame.cols; k++)
            saved[(size_t)i * frame.cols + k] = signs[k] * AT(frame, i, order[k]);
}
