/* The group /observed_data of a draws file (docs/output.md). Neither function is collective. */
#ifndef STIEFEL_IO_OBSERVED_DATA_H
#define STIEFEL_IO_OBSERVED_DATA_H

#include "io/draws_reader.h"
#include "model/data.h"

/* Creates the group in a file that one process has open. */
stf_status observed_data_write(hid_t file, const ModelData *data, stf_error *error);

/* Reads a network or a table, and checks every index and order that model/data.h promises.
 * Matrix sources are left empty. */
stf_status observed_data_read(const DrawsFile *file, Arena *arena, ModelData *data,
                              stf_error *error);

#endif
