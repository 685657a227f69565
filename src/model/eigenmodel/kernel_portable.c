/* The kernel for any processor, in the compiler's own vector arithmetic. */
#define KERNEL portable_kernel
#define VECTOR_BYTES 16
#define TARGET

#include "model/eigenmodel/kernel_body.h"
