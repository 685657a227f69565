#include "run/run.h"

#include <math.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/order.h"
#include "base/status.h"
#include "base/units.h"
#include "likelihood/pairs/kernel.h"
#include "run/agreement.h"
#include "run/chains.h"
#include "run/checkpoint.h"
#include "run/footprint.h"
#include "run/milestones.h"
#include "run/output.h"
#include "run/patience.h"
#include "run/resume.h"
#include "run/signals.h"
#include "run/turns.h"
#include "run/worker.h"

/* A run that is expected to take longer says so first. */
static const double LONG_RUN_SECONDS = 60;

static stf_status claim_output(Run *run, Existing existing, Arena *arena, stf_error *error) {
    const Settings *settings = &run->fit->settings;
    TRY(output_files_name(settings, run->fit->config, arena, &run->files, error));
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
    const int64_t search_end = 1 + (int64_t)fit_search_iterations(run->fit);
    return (Timeline){search_end, search_end + sampler->warmup, sampler->thin};
}

static stf_status plan_run(Run *run, stf_error *error) {
    Fit *fit = run->fit;
    TRY(fit_load(fit, run->arena, error));
    TRY(fit_plan(fit, run->world.size, run->arena, error));
    const int chains = fit->settings.sampler.chains, ranks = run->world.size;
    run->deal = (Deal){chains, fit_uses_teams(fit) ? ranks : smaller(ranks, chains)};
    run->timeline = timeline_of(run);
    run->goal_draws = milestone_after(run, 0);
    TRY(team_agree(
        run->world,
        settings_as_text(&fit->settings, run->arena, &run->settings, &run->setting_count, error),
        error));
    return agree_on_job(run, error);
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
    if (footprint_seconds(fit) >= LONG_RUN_SECONDS)
        progress_say(&run->progress, "estimated time for the whole run: %s",
                     duration_text(footprint_seconds(fit)).text);
    if (run->world.rank == 0)
        footprint_warn_of_size(fit);
}

static void announce_resumption(Run *run, const Earlier *earlier) {
    progress_say(&run->progress, "resuming from the checkpoint, with up to %d draws a chain",
                 chains_count_draws(run));
    if (resume_changes_kernel(run, earlier))
        progress_say(&run->progress,
                     "note: the kernel changes from %s to %s; the posterior is the same, but the "
                     "draws are no longer bit-identical to an unbroken run's",
                     kernel_name(earlier->kernel), run->fit->plan.kernel);
}

/* The seconds since the last call. */
static double take_time(Run *run) {
    const double since = run->timed_until;
    run->timed_until = clock_seconds();
    return run->timed_until - since;
}

static stf_status save(Run *run, stf_error *error) {
    TRY(output_sync(run, error));
    TRY(checkpoint_save(run, error));
    run->checkpoint_due = clock_seconds() + run->fit->settings.output.checkpoint_seconds;
    return STF_OK;
}

static stf_status begin(Run *run, Earlier *earlier, stf_error *error) {
    TRY(check_room(run, earlier, error));
    TRY(team_agree(run->world, allocate_record(run, error), error));
    TRY(chains_create(run, turns_interrupt(run), error));
    if (earlier->has_checkpoint)
        TRY(resume_load(run, earlier, error));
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
        announce_resumption(run, earlier);
    return STF_OK;
}

static void restart_pace(Run *run) {
    double steps = run->team.rank == 0 ? turns_steps(run) : 0;
    team_sum(run->world, &steps, 1);
    run->exchange.sum.steps = steps;
    progress_restart_pace(&run->progress, steps);
}

/* Lets the teams work until something needs all ranks, and does that. */
static stf_status advance(Run *run, bool *done, stf_error *error) {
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

/* Ends with the file closed, and a checkpoint from which only the last check is repeated. */
static stf_status fill_file(Run *run, stf_error *error) {
    restart_pace(run);
    for (bool done = false; !done;) {
        if (team_any(run->world, signal_received()))
            return stop(run, error);
        TRY(advance(run, &done, error));
    }
    run->record.timings.sampling += take_time(run);
    TRY(save(run, error));
    return output_close(run, error);
}

/* What outlasts the sampler. */
typedef struct {
    Arena *arena;
    WrittenSummary summary; /* on rank 0; {0} unless it is of the file as it stands */
} Outcome;

static stf_status summarise(const Run *run, Outcome *outcome, stf_error *error) {
    return summary_write(run->fit->settings.output.file, outcome->arena, &outcome->summary, error);
}

/* Gives the factor by which to work longer, or 1. If that takes the verdict, rank 0 keeps the
 * summary for the case that this is the end. */
static stf_status decide_on_more_work(Run *run, Outcome *outcome, int *factor, stf_error *error) {
    const bool at_root = run->world.rank == 0;
    const int thin = run->timeline.thin;
    const bool has_room = patience_room(run->fit, thin, 0) >= 2;
    *factor = 1;
    if (!team_any(run->world, at_root && run->record.may_thin && !run->met_targets && has_room))
        return STF_OK;
    TRY(team_agree(run->world, at_root ? summarise(run, outcome, error) : STF_OK, error));
    if (at_root)
        *factor = patience_factor(outcome->summary.verdict.more_work,
                                  patience_room(run->fit, thin, outcome->summary.gradients));
    team_broadcast(run->world, factor, sizeof *factor, 0);
    return STF_OK;
}

static stf_status work_longer(Run *run, Outcome *outcome, int factor, stf_error *error) {
    const bool converged = outcome->summary.verdict.kind == VERDICT_CONVERGED;
    outcome->summary = (WrittenSummary){0};
    TRY(patience_thin(run, factor, error));
    progress_say(&run->progress,
                 "%s, so sampling goes on to %d times the iterations, thinned by %d (within "
                 "sampler.patience; 0 turns this off)",
                 converged ? "a rare mode needs more visits" : "not converged yet", factor,
                 run->timeline.thin);
    return STF_OK;
}

/* The checkpoint is marked finished last of all, so a kill before that repeats these steps. */
static stf_status finish(Run *run, stf_error *error) {
    if (run->goal_draws < run->fit->settings.sampler.draws)
        TRY(output_make(run, (OutputShape){run->goal_draws, run->monitor.history.count}, error));
    run->record.finished = true;
    TRY(checkpoint_save(run, error));
    milestone_warn_of_targets(run);
    progress_say(&run->progress, "sampling: done after %s; the draws are in %s",
                 duration_text(run->record.timings.sampling).text, run->fit->settings.output.file);
    return STF_OK;
}

static stf_status conduct(Run *run, Existing existing, Earlier *earlier, Outcome *outcome,
                          stf_error *error) {
    TRY(team_agree(run->world, claim_output(run, existing, outcome->arena, error), error));
    run->record.may_thin = run->fit->settings.sampler.thin == UNSET;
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
    for (;;) {
        int factor;
        TRY(fill_file(run, error));
        TRY(decide_on_more_work(run, outcome, &factor, error));
        if (factor == 1)
            return finish(run, error);
        TRY(work_longer(run, outcome, factor, error));
    }
}

static stf_status store_verdict(const OutputFiles *files, const WrittenSummary *summary,
                                stf_error *error) {
    const StoredVerdict verdict = {summary->verdict.kind == VERDICT_CONVERGED,
                                   summary->verdict.sentence, summary->json};
    TRY(output_copy_draws(files, error));
    TRY(draws_write_verdict(files->partial, verdict, error));
    return output_commit(files, files->draws, error);
}

/* On rank 0, once the sampler's memory is free. The draws are whole without their verdict, and the
 * next --resume adds it. */
static stf_status conclude(const Run *run, const Earlier *earlier, Outcome *outcome,
                           stf_error *error) {
    signals_release();
    if (!outcome->summary.text)
        TRY(summarise(run, outcome, error));
    if (earlier->finished && !earlier->lacks_verdict)
        return STF_OK;
    stf_error cause;
    if (store_verdict(&run->files, &outcome->summary, &cause) != STF_OK) {
        unlink(run->files.partial);
        fprintf(stderr, "warning: the draws are whole, but their verdict is not stored: %s\n",
                cause.message);
    }
    return STF_OK;
}

stf_status run_fit(Fit *fit, Existing existing, Arena *arena, WrittenSummary *summary,
                   stf_error *error) {
    Arena work = {0};
    Run run = {.fit = fit,
               .arena = &work,
               .world = fit->world,
               .progress = progress_create(fit->world.rank),
               .timed_until = clock_seconds()};
    Earlier earlier = {0};
    Outcome outcome = {.arena = arena};
    stf_status status = conduct(&run, existing, &earlier, &outcome, error);
    progress_clear(&run.progress);
    draws_close(&earlier.file);
    store_close(&run.store, NULL);
    chains_destroy(&run);
    if (!worker_is_abandoned()) {
        unload_data(&fit->loaded);
        arena_release(&work);
    }
    if (status == STF_OK && run.world.rank == 0)
        status = conclude(&run, &earlier, &outcome, error);
    output_unlock(&run.files, &run.lock);
    *summary = outcome.summary;
    return status;
}
