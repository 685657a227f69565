#include "posterior/summary/advice.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

/* With fewer, even independent draws often miss the limits by chance. */
enum { ENOUGH_DRAWS = 2 * ESS_PER_CHAIN };

/* Beyond this size, a method other than the default takes hours. */
enum { MOST_NODES_TO_COMPARE = 500 };

/* Modes that lie so many sds apart, in lp or in an eigenvalue, are separate on any network unless a
 * chain has been seen to cross. One has if this share of the gap shows in its own sd. */
static const double SEPARATE_LP = 3, SEPARATE_EIGENVALUE = 20, CROSSING_SHARE = 0.1;

/* Chains that have not crossed say nothing of how long that takes. */
static const double WORK_TO_CROSS = 4;

static bool has_crossed(const Findings *findings, int feature, double gap, double sd) {
    const Modes *modes = &findings->modes;
    for (int k = 0; k < findings->file->chains; k++)
        if (modes->mode_of_chain[k] == NO_MODE &&
            modes->profiles[k * modes->feature_count + feature].sd >
                hypot(sd, CROSSING_SHARE * gap))
            return true;
    return false;
}

static bool modes_are_separate(const Findings *findings) {
    const Modes *modes = &findings->modes;
    if (findings->agreement.nodes > MOST_NODES_TO_CROSS)
        return modes->count > 1 || findings->agreement.nodes_differing > 0;
    for (int k = 1; k < modes->count; k++)
        for (int f = 0; f < modes->feature_count; f++) {
            const Profile best = modes->items[0].features[f], other = modes->items[k].features[f];
            const double gap = fabs(best.mean - other.mean), sd = fmax(best.sd, other.sd);
            if (gap > (f == 0 ? SEPARATE_LP : SEPARATE_EIGENVALUE) * sd &&
                !has_crossed(findings, f, gap, sd))
                return true;
        }
    return false;
}

/* Half as much again as the least ESS suggests, within 2 to 20 times. */
static double shortfall(const Findings *findings) {
    const double wanted = 1.5 * ESS_PER_CHAIN * findings->file->chains;
    const double for_ess = wanted / least_ess(findings->assessment.extremes);
    return fmin(fmax(for_ess, 2), 20);
}

double work_to_converge(const Findings *findings) {
    if (findings->file->draws < ENOUGH_DRAWS || modes_are_separate(findings))
        return 0;
    const bool apart = findings->modes.count > 1 || findings->agreement.nodes_differing > 0;
    return apart ? WORK_TO_CROSS : shortfall(findings);
}

/* Targets that are looser than the limits would stop a resumed run too soon again. */
static const char *settings_to_go_on(const DrawsFile *file, double draws, Arena *arena) {
    const double rhat = stored_setting(file, "sampler.until_rhat");
    const double ess = stored_setting(file, "sampler.until_ess");
    const double wanted_ess = (double)ESS_PER_CHAIN * file->file_chains;
    if ((isnan(rhat) && isnan(ess)) || (rhat <= RHAT_LIMIT && ess >= wanted_ess))
        return arena_printf(arena, "sampler.draws=%.0f", draws);
    return arena_printf(arena, "sampler.draws=%.0f sampler.until_rhat=%g sampler.until_ess=%g",
                        fmax(draws, stored_setting(file, "sampler.draws")), fmin(rhat, RHAT_LIMIT),
                        fmax(ess, wanted_ess));
}

const char *advise_more_draws(const Findings *findings, Arena *arena) {
    const DrawsFile *file = findings->file;
    const double wanted = fmax(file->draws * ceil(shortfall(findings)), ENOUGH_DRAWS);
    if (!file->finished && wanted <= file->planned_draws)
        return "Let the run go on, or continue it with --resume.";
    return arena_printf(arena, "%s: repeat the run with --resume %s.",
                        modes_are_separate(findings)
                            ? "More draws will not bring the chains together, but will show how "
                              "far they agree"
                            : "Take more draws",
                        settings_to_go_on(file, wanted, arena));
}

static const char *way_to_best_mode(const Findings *findings, Arena *arena) {
    const DrawsFile *file = findings->file;
    const char *search = findings->model->search_advice;
    if (findings->searched == file->chains)
        return "a larger sampler.search_effort";
    if (search && stored_setting(file, "sampler.search_effort") == 0)
        return arena_printf(arena, "sampler.search_effort=1, %s", search);
    if (search)
        return search;
    if (strstr(draws_text(file, "sampler.init", arena), "random"))
        return "sampler.init=search";
    return "more chains, to see whether a better mode exists";
}

const char *advise_on_modes(const Findings *findings, Arena *arena) {
    const Modes *modes = &findings->modes;
    const int rivals = count_rival_modes(findings->file, modes);
    if (rivals == modes->count)
        return arena_printf(arena,
                            "They fit about equally well, so any one alone understates the "
                            "uncertainty. Compare them with --chains. %s",
                            advise_more_draws(findings, arena));
    return arena_printf(arena,
                        "More draws are unlikely to help. Give --chains %s to summary and later "
                        "commands to use %s, or run again with %s.",
                        chains_worth_keeping(findings->file, modes, arena),
                        rivals == 1 ? "the best mode alone"
                                    : "the modes that fit about equally well",
                        way_to_best_mode(findings, arena));
}

const char *advise_on_equal_modes(const Findings *findings, Arena *arena) {
    return arena_printf(
        arena,
        "The modes fit about equally well, so keep all chains, and rely on what they agree on. %s",
        modes_are_separate(findings)
            ? "More draws will not join them; more sampler.chains would lower the standard errors."
            : arena_printf(arena, "In a longer run the chains may cross between them. %s",
                           advise_more_draws(findings, arena)));
}

const char *advise_on_divergences(const Findings *findings, Arena *arena) {
    const DrawsFile *file = findings->file;
    const Variable *eigenvalues = eigenvalues_of(file);
    const char *method = model_second_method(findings->model, &file->layout);
    char text[160] = "Run again with a larger sampler.warmup";
    if (eigenvalues && eigenvalues->size > 1)
        text_append(text, sizeof text, " or a lower model.rank");
    if (method && findings->agreement.nodes <= MOST_NODES_TO_COMPARE)
        text_append(text, sizeof text, ", or compare with sampler.method=%s", method);
    return arena_printf(arena, "%s.", text);
}
