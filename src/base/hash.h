/* Hashes for seeds, checksums and fingerprints. They are part of the file formats. */
#ifndef STIEFEL_BASE_HASH_H
#define STIEFEL_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* XXH3, 64 bits. Pass one result as the `seed` of the next to hash several pieces. */
uint64_t hash_bytes(const void *bytes, size_t size, uint64_t seed);

#endif
