#include "cli/launch.h"

#include <hdf5.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/status.h"
#include "linalg/team_mpi.h"

/* Each is there only with its own BLAS. */
extern void openblas_set_num_threads(int count) __attribute__((weak));
extern int blas_thread_shutdown_(void) __attribute__((weak));
extern void MKL_Set_Num_Threads(int count) __attribute__((weak));

static const char *launcher_rank(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK",
                                        "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        if (getenv(names[k]))
            return getenv(names[k]);
    /* A batch script and an interactive shell have SLURM_PROCID too, but no step of many tasks. */
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return tasks && atoi(tasks) > 1 ? getenv("SLURM_PROCID") : NULL;
}

int launch_rank(void) {
    const char *rank = launcher_rank();
    return rank ? atoi(rank) : 0;
}

/* Ranks are what fills the cores. Threads would also make the rounding depend on their number. */
static void use_one_blas_thread(void) {
    setenv("OMP_NUM_THREADS", "1", true);
    setenv("BLIS_NUM_THREADS", "1", true);
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
    if (MKL_Set_Num_Threads)
        MKL_Set_Num_Threads(1);
}

/* HDF5 crashes when it cleans up after a file that it could not close, as on a full disk. Opened
 * like this, before MPI, it cleans up neither at exit nor in MPI_Finalize. */
static void start_hdf5(void) {
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* Open MPI's own MPI-IO leaves files and locked semaphores behind when a run is killed, so prefer
 * ROMIO where it is built. Its data sieving can corrupt a file (open-mpi/ompi#12718). */
static void make_mpi_io_safe(void) {
    setenv("OMPI_MCA_io_ompio_priority", "1", false);
    setenv("OMPI_MCA_fbtl_posix_write_datasieving", "0", false);
}

Team launch_begin(void) {
    use_one_blas_thread();
    start_hdf5();
    if (!launcher_rank())
        return team_alone();
    make_mpi_io_safe();
    MPI_Init(NULL, NULL);
    return team_of(MPI_COMM_WORLD);
}

void launch_end(Team world) {
    if (!launcher_rank())
        return;
    MPI_Request request;
    MPI_Ibarrier(team_communicator(world), &request);
    for (int arrived = 0; !arrived; usleep(1000))
        MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    MPI_Finalize();
}
