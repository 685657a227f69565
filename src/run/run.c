#include "run/run.h"

#include <math.h>

#include "base/clock.h"
#include "base/status.h"
#include "base/units.h"
#include "run/chains.h"
#include "run/checkpoint.h"
#include "run/footprint.h"
#include "run/milestones.h"
#include "run/output.h"
#include "run/resume.h"
#include "run/signals.h"
#include "run/turns.h"

static stf_status claim_output(Run *run, Existing existing, stf_error *error) {
    const Settings *settings = &run->fit->settings;
    TRY(output_files_name(settings, run->fit->config, run->arena, &run->files, error));
    if (run->world.rank > 0)
        return STF_OK;
    TRY(output_lock(&run->files, &run->lock, error));
    if (existing == EXISTING_REFUSE && file_exists(run->files.draws))
        return FAIL(error, STF_BAD_INPUT,
                    "%s exists already; pass --resume to go on with it, --force to replace it, or "
                    "choose another output.file",
                    settings->output.file);
    return STF_OK;
}

static Timeline timeline_of(const Run *run) {
    const SamplerSettings *sampler = &run->fit->settings.sampler;
    int64_t search_end = 1;
    for (int c = 0; c < sampler->chains && c < sampler->init.count; c++)
        if (chain_init(run, c) == INIT_SEARCH)
            search_end = 1 + (int64_t)run->fit->plan.search_iterations;
    return (Timeline){search_end, search_end + sampler->warmup, sampler->thin};
}

static stf_status plan_run(Run *run, stf_error *error) {
    Fit *fit = run->fit;
    TRY(fit_load(fit, run->arena, error));
    TRY(fit_plan(fit, run->world.size, run->arena, error));
    run->deal = (Deal){fit->settings.sampler.chains, run->world.size};
    run->timeline = timeline_of(run);
    run->goal_draws = milestone_after(run, 0);
    return team_agree(
        run->world,
        settings_as_text(&fit->settings, run->arena, &run->settings, &run->setting_count, error),
        error);
}

static stf_status allocate_record(Run *run, stf_error *error) {
    const Layout *layout = &run->fit->plan.layout;
    const int chains = run->deal.chains;
    Record *record = &run->record;
    record->search_lp = NEW(run->arena, double, chains);
    record->search_restarted = NEW(run->arena, double, chains);
    record->reference = NEW(run->arena, double, layout->row_length);
    run->per_chain = NEW(run->arena, double, (2 * (size_t)chains));
    TRY(arena_check(run->arena, error));
    for (int c = 0; c < chains; c++)
        record->search_lp[c] = record->search_restarted[c] = NAN;
    return monitor_create(layout, chains, run->arena, &run->monitor, error);
}

static stf_status check_room(const Run *run, const Earlier *earlier, stf_error *error) {
    const Fit *fit = run->fit;
    TRY(footprint_check_memory(fit, error));
    stf_status status = STF_OK;
    if (run->world.rank == 0 && (!earlier->has_checkpoint || earlier->needs_remake))
        status = output_check_room(&run->files, footprint_file(fit, fit->settings.sampler.draws), 0,
                                   error);
    return team_agree(run->world, status, error);
}

static void announce(Run *run) {
    const Fit *fit = run->fit;
    const SamplerSettings *sampler = &fit->settings.sampler;
    const DataNote *notes = fit->loaded.notes;
    for (int k = 0; notes && k < fit->loaded.note_count; k++)
        if (notes[k].notable)
            progress_say(&run->progress, "%s: %s: %s", notes[k].doubt ? "warning" : "note",
                         notes[k].key, notes[k].value);
    const char *ranks = fit_describe_ranks(fit, run->arena);
    progress_say(&run->progress,
                 "%s by %s: %s; %d warm-up iterations, then %d draws, thinned by %d",
                 fit->settings.model.type, fit->plan.algorithm, ranks ? ranks : "", sampler->warmup,
                 sampler->draws, sampler->thin);
}

/* The seconds since the last call. */
static double take_time(Run *run) {
    const double since = run->timed_until;
    run->timed_until = clock_seconds();
    return run->timed_until - since;
}

static stf_status save(Run *run, stf_error *error) {
    TRY(store_sync(&run->store, error));
    TRY(checkpoint_save(run, error));
    run->checkpoint_due = clock_seconds() + run->fit->settings.output.checkpoint_seconds;
    return STF_OK;
}

static stf_status begin(Run *run, Earlier *earlier, stf_error *error) {
    TRY(check_room(run, earlier, error));
    TRY(team_agree(run->world, allocate_record(run, error), error));
    TRY(chains_create(run, turns_interrupt(run), error));
    if (earlier->has_checkpoint)
        TRY(resume_load(run, error));
    draws_close(&earlier->file);

    signals_end_setup();
    run->lock.remove_file = true;
    if (earlier->has_checkpoint) {
        TRY(resume_open_output(run, earlier, error));
    } else {
        TRY(output_make(run, output_planned_shape(run), error));
        TRY(output_open(run, error));
    }
    run->record.timings.setup += take_time(run);
    TRY(save(run, error));
    announce(run);
    if (earlier->has_checkpoint)
        progress_say(&run->progress, "resuming from the checkpoint, with up to %d draws a chain",
                     chains_count_draws(run));
    return STF_OK;
}

static void restart_pace(Run *run) {
    double steps = run->team.rank == 0 ? turns_steps(run) : 0;
    team_sum(run->world, &steps, 1);
    run->news.latest.steps = steps;
    progress_restart_pace(&run->progress, steps);
}

/* Lets the teams work until the next meeting, and holds it. */
static stf_status work_and_meet(Run *run, bool *done, stf_error *error) {
    Timings *timings = &run->record.timings;
    const Phase phase = run->record.phase;
    TRY(turns_take(run, error));
    TRY(output_write_backlog(run, error));
    *(phase == PHASE_SAMPLING ? &timings->sampling : &timings->warmup) += take_time(run);

    if (!team_any(run->world, turns_remain(run) || signal_received()))
        TRY(milestone_pass(run, done, error));
    if (run->record.phase != phase)
        restart_pace(run);
    if (!*done && team_any(run->world, clock_seconds() >= run->checkpoint_due))
        TRY(save(run, error));
    return STF_OK;
}

static stf_status stop(Run *run, stf_error *error) {
    TRY(save(run, error));
    TRY(output_close(run, error));
    return FAIL(error, STF_INTERRUPTED,
                "stopped on a signal, with a checkpoint beside %s; pass --resume to go on",
                run->fit->settings.output.file);
}

/* The checkpoint is marked finished last of all, so a kill before that repeats these steps. */
static stf_status finish(Run *run, stf_error *error) {
    const bool stops_early = run->goal_draws < run->fit->settings.sampler.draws;
    run->record.timings.sampling += take_time(run);
    TRY(stops_early ? save(run, error) : store_sync(&run->store, error));
    TRY(output_close(run, error));
    if (stops_early)
        TRY(output_make(run, (OutputShape){run->goal_draws, run->monitor.history.count}, error));
    run->record.finished = true;
    TRY(checkpoint_save(run, error));
    progress_say(&run->progress, "sampling: done after %s; the draws are in %s",
                 duration_text(run->record.timings.sampling).text, run->fit->settings.output.file);
    return STF_OK;
}

static stf_status conduct(Run *run, Existing existing, Earlier *earlier, stf_error *error) {
    TRY(team_agree(run->world, claim_output(run, existing, error), error));
    if (existing == EXISTING_RESUME)
        TRY(resume_find(run, earlier, error));
    TRY(plan_run(run, error));
    if (earlier->exists)
        TRY(resume_compare(run, earlier, error));
    if (earlier->finished) {
        progress_say(&run->progress, "%s is finished already; raise sampler.draws to lengthen it",
                     run->fit->settings.output.file);
        return STF_OK;
    }
    TRY(begin(run, earlier, error));
    restart_pace(run);
    for (bool done = false; !done;) {
        if (team_any(run->world, signal_received()))
            return stop(run, error);
        TRY(work_and_meet(run, &done, error));
    }
    return finish(run, error);
}

stf_status run_fit(Fit *fit, Existing existing, Arena *arena, stf_error *error) {
    Run run = {.fit = fit,
               .arena = arena,
               .world = fit->world,
               .progress = progress_create(fit->world.rank),
               .timed_until = clock_seconds()};
    Earlier earlier = {0};
    const stf_status status = conduct(&run, existing, &earlier, error);
    progress_clear(&run.progress);
    draws_close(&earlier.file);
    store_close(&run.store, NULL);
    chains_destroy(&run);
    unload_data(&fit->loaded);
    output_unlock(&run.files, &run.lock);
    return status;
}
