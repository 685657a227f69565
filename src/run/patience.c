#include "run/patience.h"

#include <limits.h>
#include <math.h>

#include "base/status.h"
#include "run/checkpoint.h"
#include "run/footprint.h"
#include "run/milestones.h"
#include "run/output.h"

/* At sampler.patience = 1 a chain may take this long in all, on the reference core: two minutes for
 * four chains on two cores. More chains than MOST_FULL_SHARES divide that many shares among them.
 */
static const double CHAIN_SECONDS = 60, MOST_FULL_SHARES = 8;

double patience_room(const Fit *fit, int thin, double gradients) {
    const SamplerSettings *sampler = &fit->settings.sampler;
    const double allowed =
        sampler->patience * CHAIN_SECONDS * fmin(1, MOST_FULL_SHARES / sampler->chains);
    const double steps = fmax(thin, gradients > 0 ? gradients / fit->plan.step_gradients : 0);
    const double sampling = fit->plan.step_seconds * sampler->draws * steps;
    const double room = sampling > 0 ? (allowed - footprint_warmup_seconds(fit)) / sampling : 0;
    return fmin(room, (double)INT_MAX / thin);
}

/* Room for less than another doubling could never be used, so the last factor takes all of it. */
int patience_factor(double more_work, double room) {
    if (!(more_work > 0 && room >= 2))
        return 1;
    const double wanted = fmax(2, ceil(more_work));
    return (int)fmin(2 * wanted > room ? room : wanted, LARGEST_THINNING_FACTOR);
}

stf_status patience_follow_timeline(Run *run, int draws, stf_error *error) {
    Settings *settings = &run->fit->settings;
    const int factor = run->timeline.thin / settings->sampler.thin;
    if (factor == 1)
        return STF_OK;
    run->pending_thinning = (Thinning){factor, draws % factor};
    settings->sampler.thin = run->timeline.thin;
    return team_agree(
        run->world,
        settings_as_text(settings, run->arena, &run->settings, &run->setting_count, error), error);
}

/* Checksums, traces and checks start again, as if only the kept draws had ever been taken. */
static stf_status recount_draws(Run *run, int kept, stf_error *error) {
    for (int k = 0; k < run->chain_count; k++) {
        run->chains[k].draws_checksum = 0;
        trace_clear(&run->traces[k]);
    }
    while (run->monitor.history.count > 0)
        monitor_forget_last(&run->monitor);
    for (int draws = milestone_after(run, 0); draws < kept; draws = milestone_after(run, draws)) {
        TRY(output_read_back(run, draws, error));
        milestone_check(run, draws);
    }
    run->goal_draws = milestone_after(run, kept - 1);
    return output_read_back(run, kept, error);
}

stf_status patience_thin(Run *run, int factor, stf_error *error) {
    const int draws = run->fit->settings.sampler.draws;
    run->timeline.warmup_end += (int64_t)(draws % factor) * run->timeline.thin;
    run->timeline.thin *= factor;
    TRY(patience_follow_timeline(run, draws, error));
    TRY(recount_draws(run, draws / factor, error));
    TRY(checkpoint_save(run, error));
    TRY(output_make(run, output_planned_shape(run), error));
    return output_open(run, error);
}
