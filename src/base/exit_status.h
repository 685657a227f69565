/* The program's exit statuses, besides EXIT_SUCCESS and EXIT_FAILURE. */
#ifndef STIEFEL_BASE_EXIT_STATUS_H
#define STIEFEL_BASE_EXIT_STATUS_H

enum { EXIT_BAD_INPUT = 2, EXIT_INTERRUPTED = 75 };

#endif
