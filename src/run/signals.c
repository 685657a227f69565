#include "run/signals.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

enum { SETUP_PATIENCE_SECONDS = 3 };

static volatile sig_atomic_t received, setting_up;

static void on_signal(int number) {
    (void)number;
    if (setting_up && !received)
        alarm(SETUP_PATIENCE_SECONDS);
    received = 1;
}

static void on_alarm(int number) {
    (void)number;
    if (setting_up)
        _exit(EXIT_INTERRUPTED);
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_catch(void) {
    setting_up = 1;
    handle(SIGALRM, on_alarm);
    handle(SIGUSR1, on_signal);
    handle(SIGTERM, on_signal);
    handle(SIGINT, on_signal);
}

void signals_end_setup(void) {
    setting_up = 0;
    alarm(0);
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
