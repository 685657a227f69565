/* Opens a draws file with the chains that the user chose. */
#ifndef STIEFEL_POSTERIOR_SELECTION_H
#define STIEFEL_POSTERIOR_SELECTION_H

#include "io/draws_reader.h"

/* For --help. */
#define CHAINS_OPTION_HELP                                                                         \
    "use only these chains: a list such as 1,3-5, or `best` for the best mode"

/* `chains` is the value of --chains, or NULL for all. A failure leaves nothing open. */
stf_status open_chosen_chains(const char *path, const char *chains, Arena *arena, DrawsFile *file,
                              stf_error *error);

#endif
