/* Sizes and durations as people read them. */
#ifndef STIEFEL_BASE_UNITS_H
#define STIEFEL_BASE_UNITS_H

/* Returned by value, so that printf("%s", bytes_text(n).text) works. */
typedef struct {
    char text[32];
} UnitText;

/* "812 kB", "1.5 GB" */
UnitText bytes_text(double bytes);

/* "0.4 s", "12 min", "3.2 h" */
UnitText duration_text(double seconds);

#endif
