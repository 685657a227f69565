#include "run/signals.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/exit_status.h"

/* How long work may go on after a signal. mpirun kills its ranks a second after SIGTERM. */
static const struct itimerval SETUP_PATIENCE = {.it_value = {.tv_sec = 3}};
static const struct itimerval STEP_PATIENCE = {.it_value = {.tv_usec = 250000}};

static volatile sig_atomic_t received, setting_up, abandonable, held;
static sigjmp_buf way_out;
static pthread_t main_thread;

static void on_signal(int number) {
    (void)number;
    if (!received)
        setitimer(ITIMER_REAL, setting_up ? &SETUP_PATIENCE : &STEP_PATIENCE, NULL);
    received = 1;
}

static void on_alarm(int number) {
    if (setting_up)
        _exit(EXIT_INTERRUPTED);
    if (!pthread_equal(pthread_self(), main_thread)) /* MPI has threads of its own */
        pthread_kill(main_thread, number);
    else if (abandonable && !held)
        siglongjmp(way_out, 1);
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_catch(void) {
    main_thread = pthread_self();
    setting_up = 1;
    handle(SIGALRM, on_alarm);
    handle(SIGUSR1, on_signal);
    handle(SIGTERM, on_signal);
    handle(SIGINT, on_signal);
}

void signals_end_setup(void) {
    setting_up = 0;
}

void signals_release(void) {
    signals_end_setup();
    handle(SIGUSR1, SIG_IGN); /* it only ever warns of a time limit */
    handle(SIGTERM, SIG_DFL);
    handle(SIGINT, SIG_DFL);
}

bool signal_received(void) {
    return received;
}

stf_status signals_call_abandonable(stf_status (*work)(void *context), void *context) {
    if (sigsetjmp(way_out, false)) {
        abandonable = 0;
        return STF_INTERRUPTED;
    }
    abandonable = 1;
    const stf_status status = work(context);
    abandonable = 0;
    return status;
}

void signals_hold(bool hold) {
    held = hold;
}
