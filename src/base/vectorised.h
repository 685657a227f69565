/* Marks a function to be compiled for wide vectors too, and picked when the program loads. No form
 * fuses or reorders arithmetic, so all give the same result to the last bit. */
#ifndef STIEFEL_BASE_VECTORISED_H
#define STIEFEL_BASE_VECTORISED_H

#if defined(__x86_64__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

#endif
