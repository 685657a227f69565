/* The routines of BLACS and ScaLAPACK that we call; they ship no C header. Fortran passes the
 * length of each character argument at the end. */
#ifndef STIEFEL_LINALG_SCALAPACK_MPI_H
#define STIEFEL_LINALG_SCALAPACK_MPI_H

#include <mpi.h>
#include <stddef.h>

/* How a matrix is spread over a grid: ScaLAPACK's array of nine integers. */
typedef struct {
    int type, context, rows, cols, row_block, col_block, first_row_place, first_col_place, stride;
} Descriptor;

int Csys2blacs_handle(MPI_Comm communicator);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int cols);
void Cblacs_gridexit(int context);

void pdtran_(const int *m, const int *n, const double *alpha, const double *a, const int *ia,
             const int *ja, const Descriptor *desca, const double *beta, double *c, const int *ic,
             const int *jc, const Descriptor *descc);

void pdormql_(const char *side, const char *trans, const int *m, const int *n, const int *k,
              double *a, const int *ia, const int *ja, const Descriptor *desca, const double *tau,
              double *c, const int *ic, const int *jc, const Descriptor *descc, double *work,
              const int *lwork, int *info, size_t side_length, size_t trans_length);

void pdsyevd_(const char *jobz, const char *uplo, const int *n, double *a, const int *ia,
              const int *ja, const Descriptor *desca, double *w, double *z, const int *iz,
              const int *jz, const Descriptor *descz, double *work, const int *lwork, int *iwork,
              const int *liwork, int *info, size_t jobz_length, size_t uplo_length);

#endif
