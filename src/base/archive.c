#include "base/archive.h"

#include "base/matrix.h"

void archive_bytes(Archive *archive, void *field, size_t size) {
    const size_t start = archive->position;
    archive->position += size;
    if (archive->mode == ARCHIVE_MEASURE || size == 0 || archive->position > archive->size)
        return;
    if (archive->mode == ARCHIVE_SAVE)
        memcpy(archive->bytes + start, field, size);
    else
        memcpy(field, archive->bytes + start, size);
}

void archive_matrix(Archive *archive, stf_matrix matrix) {
    for (int j = 0; j < matrix.cols; j++)
        ARCHIVE_ARRAY(archive, matrix_column(matrix, j), matrix.rows);
}
