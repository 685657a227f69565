#include "run/turns.h"

#include <unistd.h>

#include "base/clock.h"
#include "base/status.h"
#include "linalg/team_mpi.h"
#include "run/chains.h"
#include "run/output.h"
#include "run/signals.h"

/* A chain is saved in memory before each turn, and goes back there if a step is cut short. */
static const double TURN_SECONDS = 0.1;
/* A shorter step is never cut short, so that even a run that is stopped often gets on. */
static const double SHORT_STEP_SECONDS = 0.05;
static const double EXCHANGE_SECONDS = 0.001;
enum { NAP_MICROSECONDS = 200 };

/* Bits that all ranks of a team agree on. */
typedef enum {
    ORDER_STOP = 1,
    ORDER_MEET = 2,
    ORDER_WRITE = 4,
    ORDER_END_TURN = 8,
    ORDER_LONG_STEP = 16,
} Order;

static int64_t goal(const Run *run) {
    if (run->record.phase == PHASE_SEARCH)
        return run->timeline.search_end;
    return steps_at_draws(run->timeline, run->record.phase == PHASE_WARMUP ? 0 : run->goal_draws);
}

/* The chain that is furthest behind, or NULL if all are at the milestone. */
static Chain *next_chain(const Run *run) {
    Chain *last = &run->chains[0];
    for (int k = 1; k < run->chain_count; k++)
        if (run->chains[k].steps < last->steps)
            last = &run->chains[k];
    return last->steps < goal(run) ? last : NULL;
}

bool turns_remain(const Run *run) {
    return next_chain(run) != NULL;
}

double turns_steps(const Run *run) {
    double steps = 0;
    for (int k = 0; k < run->chain_count; k++)
        steps += (double)run->chains[k].steps;
    return steps;
}

static void show_progress(Run *run) {
    static const char *const phases[] = {"search", "warm-up", "sampling"};
    const int64_t each = steps_at_draws(run->timeline, run->fit->settings.sampler.draws);
    const bool only_starting = run->record.phase == PHASE_SEARCH && run->timeline.search_end == 1;
    progress_show(&run->progress,
                  (Standing){only_starting ? "start" : phases[run->record.phase],
                             run->news.latest.steps, (double)each * run->deal.chains,
                             monitor_worst(&run->monitor)});
}

static bool write_is_due(const Run *run, double now) {
    return backlog_is_full(&run->backlog) || (run->backlog.row_count > 0 && now >= run->write_due);
}

static bool writes_together(const Run *run) {
    return run->fit->method->finish_block != NULL;
}

static void exchange_news(Run *run, double now) {
    Stint *stint = &run->stint;
    const bool checkpoint_due = stint->has_stepped && now >= run->checkpoint_due;
    const Report report = {.stop = stint->stopping,
                           .meeting =
                               checkpoint_due || (writes_together(run) && write_is_due(run, now)),
                           .busy = turns_remain(run),
                           .steps = turns_steps(run)};
    news_exchange(&run->news, report);
    stint->next_exchange = now + EXCHANGE_SECONDS;
    if (progress_is_due(&run->progress, now))
        show_progress(run);
}

/* Collective over the team. Only the leader reads the clock and the news. */
static int take_orders(Run *run) {
    Stint *stint = &run->stint;
    int orders = signal_received() ? ORDER_STOP : 0;
    if (run->team.rank == 0) {
        const double now = clock_seconds();
        if (stint->idle || now >= stint->next_exchange)
            exchange_news(run, now);
        orders |= (run->news.latest.stop > 0 ? ORDER_STOP : 0) |
                  (run->news.meeting_due ? ORDER_MEET : 0) |
                  (!writes_together(run) && write_is_due(run, now) ? ORDER_WRITE : 0) |
                  (now >= stint->turn_ends ? ORDER_END_TURN : 0) |
                  (now >= stint->step_began + SHORT_STEP_SECONDS ? ORDER_LONG_STEP : 0);
    }
    if (run->team.size > 1)
        MPI_Allreduce(MPI_IN_PLACE, &orders, 1, MPI_INT, MPI_BOR, team_communicator(run->team));
    stint->stopping |= (orders & ORDER_STOP) != 0;
    return orders;
}

static bool interrupt_is_pending(void *context) {
    Run *run = context;
    if (!run->stint.in_step)
        return false;
    signals_hold(true);
    const int orders = take_orders(run);
    signals_hold(false);
    return run->stint.stopping && (orders & ORDER_LONG_STEP);
}

Interrupt turns_interrupt(Run *run) {
    return (Interrupt){interrupt_is_pending, run};
}

static Moment moment_at(Timeline timeline, int64_t steps) {
    if (steps < timeline.search_end)
        return (Moment){PHASE_SEARCH, steps - 1};
    if (steps < timeline.warmup_end)
        return (Moment){PHASE_WARMUP, steps - timeline.search_end};
    return (Moment){PHASE_SAMPLING, steps - timeline.warmup_end};
}

typedef struct {
    const Run *run;
    Chain *chain;
    stf_error *error;
} Step;

static stf_status call_sampler(void *context) {
    const Step *step = context;
    const Run *run = step->run;
    Chain *chain = step->chain;
    if (chain->steps == 0)
        return run->fit->method->start(run->sampler, chain->state, chain->rng,
                                       chain_init(run, chain->index), step->error);
    return run->fit->method->step(run->sampler, chain->state, chain->rng,
                                  moment_at(run->timeline, chain->steps), step->error);
}

static stf_status take_step(Run *run, Chain *chain, stf_error *error) {
    const Timeline timeline = run->timeline;
    Step step = {run, chain, error};
    run->stint.step_began = clock_seconds();
    run->stint.in_step = true;
    /* The step of a larger team communicates, so it can stop only where it asks. */
    const stf_status status =
        run->team.size == 1 ? signals_call_abandonable(call_sampler, &step) : call_sampler(&step);
    run->stint.in_step = false;
    TRY(team_agree(run->team, status, error));

    run->stint.has_stepped = true;
    const bool skips_search = chain->steps == 0 && chain_init(run, chain->index) != INIT_SEARCH;
    chain->steps = skips_search ? timeline.search_end : chain->steps + 1;

    const int draws = draws_at_steps(timeline, chain->steps);
    if (draws > 0 && chain->steps == steps_at_draws(timeline, draws)) {
        double *row = backlog_add(&run->backlog, (int)(chain - run->chains), draws - 1);
        run->fit->method->record(run->sampler, chain->state, run->record.reference, row);
    }
    return STF_OK;
}

static stf_status take_turn(Run *run, Chain *chain, stf_error *error) {
    const int rows_before = run->backlog.row_count;
    TRY(team_agree(run->team, chain_pack(run, chain, error), error));
    const double began = clock_seconds();
    run->stint.turn_ends = began + TURN_SECONDS;
    stf_status status;
    do
        status = take_step(run, chain, error);
    while (status == STF_OK && chain->steps < goal(run) && !backlog_is_full(&run->backlog) &&
           !(take_orders(run) & (ORDER_STOP | ORDER_MEET | ORDER_END_TURN)));
    run->stint.working_seconds += clock_seconds() - began;

    if (status == STF_INTERRUPTED) {
        backlog_truncate(&run->backlog, rows_before);
        return team_agree(run->team, chain_unpack(run, chain, error), error);
    }
    if (status != STF_OK)
        error_prefix(error, "chain %d", chain->index + 1);
    return status;
}

stf_status turns_take(Run *run, stf_error *error) {
    Stint *stint = &run->stint;
    stf_status status = STF_OK;
    const double began = clock_seconds();
    *stint = (Stint){0};
    run->news.meeting_due = false;
    for (int orders = take_orders(run); !(orders & ORDER_MEET); orders = take_orders(run)) {
        Chain *chain = next_chain(run);
        const bool writes = (orders & ORDER_WRITE) && !stint->stopping;
        stint->idle = !writes && (!chain || stint->stopping || backlog_is_full(&run->backlog));
        if (writes)
            status = output_write_team_backlog(run, error);
        else if (stint->idle)
            usleep(NAP_MICROSECONDS);
        else
            status = take_turn(run, chain, error);
        stint->stopping |= status != STF_OK;
    }
    double idle = clock_seconds() - began - stint->working_seconds;
    team_sum(run->world, &idle, 1);
    run->record.timings.idle += idle / run->world.size;
    return team_agree(run->world, status, error);
}
