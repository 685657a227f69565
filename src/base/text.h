/* Building a text piece by piece, as for a list in a message. */
#ifndef STIEFEL_BASE_TEXT_H
#define STIEFEL_BASE_TEXT_H

#include <stddef.h>

/* Prints at the end of `text`, which has `size` bytes in all. What does not fit is cut. */
__attribute__((format(printf, 3, 4))) void text_append(char *text, size_t size, const char *format,
                                                       ...);

#endif
