/* The container of a checkpoint: a header, then records that each carry a size and a checksum.
 * docs/output.md describes it. Nothing here is collective. */
#ifndef STIEFEL_STORE_CHECKPOINT_FILE_H
#define STIEFEL_STORE_CHECKPOINT_FILE_H

#include "store/output_files.h"

/* The version that is written. Raise it whenever the fields of any archive change, and keep loading
 * the earlier ones through Archive.old_format. */
enum { CHECKPOINT_VERSION = 3 };

typedef struct {
    const OutputFiles *files;
    FILE *stream;
    uint64_t checksum; /* of the last record, which seeds the next one's */
    int cause;         /* errno of the first write that failed */
    int old_format;    /* the version of a file being read, if it is not the current one */
} CheckpointFile;

/* A failure waits until checkpoint_commit, and leaves the earlier checkpoint in place. */
CheckpointFile checkpoint_begin(const OutputFiles *files);
void checkpoint_append(CheckpointFile *file, const void *bytes, size_t size);
stf_status checkpoint_commit(CheckpointFile *file, stf_error *error);

/* Refuses a file that is foreign or of a newer version. Close it, whatever the status. */
stf_status checkpoint_open(const OutputFiles *files, CheckpointFile *file, stf_error *error);

/* Reads the next record, which must be intact and of this size. */
stf_status checkpoint_next(CheckpointFile *file, void *bytes, size_t size, stf_error *error);

/* Passes over the next record, which must be intact. */
stf_status checkpoint_skip(CheckpointFile *file, stf_error *error);

stf_status checkpoint_expect_end(CheckpointFile *file, stf_error *error);
void checkpoint_close(CheckpointFile *file);

/* The error "cannot resume: PATH <problem>", with the remedy. */
stf_status checkpoint_refuse(const OutputFiles *files, const char *problem, stf_error *error);

#endif
