/* The rules by which draws count as converged. */
#include <math.h>

#include "posterior/summary/advice.h"

enum { FEWEST_DRAWS = 6 }; /* for which R-hat and ESS are defined */

static void warn(Findings *findings, const char *kind, const char *problem, const char *advice) {
    remarks_add(&findings->warnings, kind, problem, advice);
}

static void warn_of_modes(Findings *findings, Arena *arena) {
    const Modes *modes = &findings->modes;
    const Mode *best = &modes->items[0];
    const char *problem = arena_printf(
        arena,
        "The chains lie in %d different modes, so figures that pool them mislead. The best, with "
        "mean lp %.1f, holds %d of %d chains; the next is %.1f lower.",
        modes->count, best->features[0].mean, best->chains, findings->file->chains,
        best->features[0].mean - modes->items[1].features[0].mean);
    warn(findings, "modes", problem, advise_on_modes(findings, arena));
}

static void judge_rhat(Findings *findings, Arena *arena) {
    const DiagnosisTable *table = &findings->assessment.variables;
    if (!(table->extremes.rhat > RHAT_LIMIT))
        return;
    int worst = 0, failing = 0;
    for (int k = 0; k < table->count; k++) {
        failing += table->diagnoses[k].rhat > RHAT_LIMIT;
        worst = table->diagnoses[k].rhat == table->extremes.rhat ? k : worst;
    }
    const char *problem = arena_printf(
        arena,
        "R-hat is above %g for %d of %d variables, and reaches %.3f for %s. This looks like slow "
        "mixing: no chains have settled apart in lp or an eigenvalue. If lp still climbs, "
        "sampler.warmup was too short.",
        RHAT_LIMIT, failing, table->count, table->extremes.rhat, table->quantities[worst].name);
    warn(findings, "rhat", problem, advise_more_draws(findings, arena));
}

static void judge_ess(Findings *findings, Arena *arena) {
    const DiagnosisTable *table = &findings->assessment.variables;
    const double least = least_ess(table->extremes);
    const double wanted = (double)ESS_PER_CHAIN * findings->file->chains;
    if (!(least < wanted))
        return;
    int worst = 0;
    while (table->diagnoses[worst].ess_bulk != least && table->diagnoses[worst].ess_tail != least)
        worst++;
    warn(findings, "ess",
         arena_printf(arena,
                      "The %s ESS of %s is only %.0f. Estimates and R-hat need %.0f effective "
                      "draws (%d per chain) to be trusted.",
                      table->diagnoses[worst].ess_bulk == least ? "bulk" : "tail",
                      table->quantities[worst].name, floor(least), wanted, ESS_PER_CHAIN),
         advise_more_draws(findings, arena));
}

static void judge_frame(Findings *findings, const FrameFindings *frame, Arena *arena) {
    const DiagnosisTable *entries = &frame->diagnosis->entries;
    const double tolerated = TOLERATED_SHARE * entries->count;
    if (frame->above_limit <= tolerated && frame->too_few <= tolerated &&
        !(entries->extremes.rhat > ENTRY_RHAT_LIMIT))
        return;
    const Variable *variable = frame->diagnosis->frame;
    RowNumber room;
    warn(findings, "frame",
         arena_printf(arena,
                      "%s has not converged: of %s, %d have R-hat above %g (up to "
                      "%.3f), and %d have an ESS below %d per chain. The worst %s is %s.",
                      variable->name, frame->entries, frame->above_limit, RHAT_LIMIT,
                      entries->extremes.rhat, frame->too_few, ESS_PER_CHAIN, variable->axes[0].name,
                      frame->worst.count ? row_name(frame->worst.items[0], &room) : "unknown"),
         advise_more_draws(findings, arena));
}

/* The chains must be shown to differ, in lp, an eigenvalue or a node. A high R-hat is not enough.
 */
static bool in_equal_modes(const Findings *findings) {
    const Modes *modes = &findings->modes;
    return (modes->count > 1 || findings->agreement.nodes_differing > 0) &&
           count_rival_modes(findings->file, modes) == modes->count &&
           each_chain_mixes(findings->file, &findings->assessment, modes, &findings->agreement);
}

/* Draws of one chain share its mode, so only the chains are independent. */
static void widen_standard_errors(const DiagnosisTable *table) {
    for (Diagnosis *d = table->diagnoses; d < table->diagnoses + table->count; d++)
        d->mcse_mean = fmax(d->mcse_mean, d->mcse_between);
}

static Verdict judge_equal_modes(Findings *findings, Arena *arena) {
    const Agreement *agreement = &findings->agreement;
    const int modes = findings->modes.count;
    RowNumber room;
    widen_standard_errors(&findings->assessment.variables);
    warn(findings, modes > 1 ? "modes" : "frame",
         modes > 1 ? arena_printf(
                         arena,
                         "The chains lie in %d different modes and seldom or never cross between "
                         "them, so the weight of each is unknown.",
                         modes)
                   : arena_printf(arena,
                                  "The chains lie in modes that differ in where they place some "
                                  "%ss, such as %s. The weight of each mode is unknown.",
                                  agreement->differing.items[0].variable->axes[0].name,
                                  row_name(agreement->differing.items[0], &room)),
         advise_on_equal_modes(findings, arena));
    return (Verdict){VERDICT_EQUAL_MODES,
                     "Modes of equal height: each chain mixes well by itself, but they have "
                     "settled apart.",
                     work_to_converge(findings)};
}

/* The limits are met, though by draws that say little of one small part of the posterior. */
static double note_rare_mode(Findings *findings, Arena *arena) {
    const RareMode rare = findings->rare_mode;
    if (!rare.eigenvalue)
        return 0;
    const char *problem =
        arena_printf(arena,
                     "%s strayed far from its usual values for %d draws, in %d visit%s. That is "
                     "too few to weigh this rare mode, so its sd and tails are uncertain.",
                     rare.eigenvalue->name, rare.visits.draws, rare.visits.count,
                     rare.visits.count == 1 ? "" : "s");
    remarks_add(&findings->notes, "rare_mode", problem, advise_more_draws(findings, arena));
    return work_to_converge(findings);
}

static Verdict judge_one_mode(Findings *findings, Arena *arena) {
    judge_rhat(findings, arena);
    judge_ess(findings, arena);
    for (int k = 0; k < findings->assessment.frame_count; k++)
        judge_frame(findings, &findings->frames[k], arena);
    if (findings->warnings.count > 0)
        return (Verdict){VERDICT_NOT_CONVERGED,
                         "Not converged: the chains have not mixed well enough yet.",
                         work_to_converge(findings)};
    const Extremes extremes = findings->assessment.variables.extremes;
    const char *sentence =
        isnan(extremes.rhat + least_ess(extremes))
            ? "Converged, as far as can be seen: the variables in the table are constant."
            : arena_printf(
                  arena, "Converged: the variables have R-hat up to %.3f, and ESS of %.0f or more.",
                  extremes.rhat, floor(least_ess(extremes)));
    return (Verdict){VERDICT_CONVERGED, sentence, note_rare_mode(findings, arena)};
}

static Verdict judge_mixing(Findings *findings, Arena *arena) {
    if (findings->file->draws < FEWEST_DRAWS) {
        warn(findings, "few_draws", "The chains are too short for R-hat and ESS.",
             advise_more_draws(findings, arena));
        return (Verdict){.sentence = "Not converged: there are too few draws to judge."};
    }
    if (in_equal_modes(findings))
        return judge_equal_modes(findings, arena);
    if (findings->modes.count > 1) {
        warn_of_modes(findings, arena);
        return (Verdict){VERDICT_NOT_CONVERGED,
                         arena_printf(arena, "Not converged: the chains lie in %d different modes.",
                                      findings->modes.count),
                         work_to_converge(findings)};
    }
    if (isnan(findings->assessment.extremes.rhat) && !findings->model->lp_may_be_constant) {
        warn(findings, "stuck", "All draws are equal, so R-hat and ESS are undefined.",
             "The chains are stuck. Run again with a larger sampler.warmup.");
        return (Verdict){.sentence = "Not converged: the chains do not move."};
    }
    return judge_one_mode(findings, arena);
}

void findings_judge(Findings *findings, Arena *arena) {
    Verdict *verdict = &findings->verdict;
    *verdict = judge_mixing(findings, arena);
    if (findings->divergences == 0)
        return;
    warn(findings, "divergences",
         arena_printf(arena,
                      "%ld of %.0f draws followed a divergence, so the chains may have missed "
                      "a narrow part of the posterior.",
                      findings->divergences,
                      (double)findings->file->chains * findings->file->draws),
         advise_on_divergences(findings, arena));
    if (verdict->kind == VERDICT_CONVERGED)
        *verdict = (Verdict){VERDICT_NOT_CONVERGED, "Not converged: some trajectories diverged.",
                             verdict->more_work};
}
