/* The table that `svd` and `pca` are fitted to. */
#ifndef STIEFEL_IO_TABLE_FILE_H
#define STIEFEL_IO_TABLE_FILE_H

#include "io/settings.h"
#include "io/text/notes.h"

/* Reads data.table, and centres and scales it as the settings say. */
stf_status table_read(const DataSettings *settings, Notes *notes, Arena *arena, Table *table,
                      stf_error *error);

#endif
