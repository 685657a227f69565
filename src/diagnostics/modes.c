#include "diagnostics/modes.h"

#include <math.h>
#include <stdlib.h>

#include "base/matrix.h"
#include "base/normal.h"
#include "base/order.h"
#include "base/status.h"

/* Shorter chains say too little about their own errors. */
enum { FEWEST_DRAWS = 40 };

enum { STRETCHES = 4 };

/* A chain with no more than this may be a random walk, whose mean says nothing of its mode. */
static const double RANDOM_WALK_ESS = 8;

/* Modes lie at least this many standard deviations apart. */
static const double SMALLEST_GAP = 0.75;

/* A chain that is this much wider than its mode has been elsewhere too. */
static const double WIDEST_SPREAD = 2;

/* An excursion goes out this many sds from the median, and lasts while it stays beyond the second
 * number. Even a half-normal tail reaches so far only once in 20,000 draws. */
static const double FAR_OUT = 6, BACK_HOME = 2;

/* Among many slow chains some look fast by chance, so none is trusted beyond the median. */
static void cap_at_median_ess(Profile *profiles, int stride, int chains, double *sizes) {
    for (int k = 0; k < chains; k++)
        sizes[k] = isnan(profiles[k * stride].ess) ? INFINITY : profiles[k * stride].ess;
    qsort(sizes, (size_t)chains, sizeof *sizes, compare_doubles);
    for (int k = 0; k < chains; k++)
        if (profiles[k * stride].ess > sizes[chains / 2])
            profiles[k * stride].ess = sizes[chains / 2];
}

static double ess_of_mean(Diagnosis diagnosis) {
    return pow(diagnosis.sd / diagnosis.mcse_mean, 2);
}

static double stretch_ess(Diagnoser *diagnoser, stf_matrix chain) {
    const int length = chain.rows / STRETCHES;
    double sizes[STRETCHES];
    for (int k = 0; k < STRETCHES; k++)
        sizes[k] = fmax(
            ess_of_mean(diagnose(diagnoser, matrix_block(chain, k * length, 0, length, 1))), 0);
    qsort(sizes, STRETCHES, sizeof *sizes, compare_doubles);
    return sizes[1];
}

stf_status modes_profile(stf_matrix draws, Profile *profiles, int stride, stf_error *error) {
    Arena scratch = {0};
    Diagnoser *diagnoser = diagnoser_create(1, draws.rows, &scratch);
    double *sizes = NEW(&scratch, double, draws.cols);
    const stf_status status = arena_check(&scratch, error);
    if (status == STF_OK) {
        for (int k = 0; k < draws.cols; k++) {
            const stf_matrix chain = matrix_columns(draws, k, 1);
            const Diagnosis d = diagnose(diagnoser, chain);
            profiles[k * stride] =
                draws.rows < FEWEST_DRAWS
                    ? (Profile){d.mean, d.sd, NAN, NAN}
                    : (Profile){d.mean, d.sd, ess_of_mean(d), stretch_ess(diagnoser, chain)};
        }
        cap_at_median_ess(profiles, stride, draws.cols, sizes);
    }
    arena_release(&scratch);
    return status;
}

/* The largest gap that one mode explains, in standard errors. That is five, and more as the ESS
 * falls, since the errors are then themselves uncertain. */
static double explained_errors(double ess) {
    return ess > RANDOM_WALK_ESS ? 5 + 40 / (ess - RANDOM_WALK_ESS) : INFINITY;
}

/* The gap between a chain and a mode, over the largest gap that one mode explains. */
static double separation(const Profile *chain, const Mode *mode, int features) {
    double largest = 0;
    for (int f = 0; f < features; f++) {
        const Profile a = chain[f], b = mode->features[f];
        const double se = sqrt(a.sd * a.sd / a.ess + b.sd * b.sd / (b.ess * mode->chains));
        const double explained = explained_errors(fmin(a.ess, b.ess)) * se;
        if (explained > 0)
            largest = fmax(largest, fabs(a.mean - b.mean) /
                                        fmax(explained, SMALLEST_GAP * fmax(a.sd, b.sd)));
    }
    return largest;
}

static bool is_settled_in(const Profile *chain, const Mode *mode, int features) {
    for (int f = 0; f < features; f++)
        if (chain[f].sd > WIDEST_SPREAD * mode->features[f].sd)
            return false;
    return !isnan(chain[0].ess);
}

static void join(Mode *mode, const Profile *chain, int features) {
    mode->chains++;
    for (int f = 0; f < features; f++) {
        Profile *average = &mode->features[f];
        average->mean += (chain[f].mean - average->mean) / mode->chains;
        average->sd += (chain[f].sd - average->sd) / mode->chains;
        average->ess += (chain[f].ess - average->ess) / mode->chains;
    }
}

/* Puts the chain in the nearest mode, or in a new one if it is apart from all. */
static int place_chain(Modes *modes, const Profile *chain) {
    int nearest = modes->count;
    double least = 1;
    for (int k = 0; k < modes->count; k++) {
        const double gap = separation(chain, &modes->items[k], modes->feature_count);
        if (gap < least) {
            least = gap;
            nearest = k;
        }
    }
    if (nearest == modes->count)
        modes->count++;
    else if (!is_settled_in(chain, &modes->items[nearest], modes->feature_count))
        return NO_MODE;
    join(&modes->items[nearest], chain, modes->feature_count);
    return nearest;
}

/* Sorts by `key` with compare_doubles. */
typedef struct {
    double key;
    int index;
} Keyed;

/* Chains with the smallest errors go first, so that one that has moved cannot bridge two modes. */
static void order_by_precision(const Profile *profiles, int chains, int features, Keyed *order) {
    for (int k = 0; k < chains; k++) {
        double log_error = 0;
        for (const Profile *p = &profiles[k * features]; p < &profiles[(k + 1) * features]; p++)
            log_error += log(p->sd / sqrt(p->ess));
        order[k] = (Keyed){isnan(log_error) ? INFINITY : log_error, k};
    }
    qsort(order, (size_t)chains, sizeof *order, compare_doubles);
}

static void sort_best_first(Modes *modes, int chains, Keyed *order, Mode *sorted) {
    for (int k = 0; k < modes->count; k++)
        order[k] = (Keyed){-modes->items[k].features[0].mean, k};
    qsort(order, (size_t)modes->count, sizeof *order, compare_doubles);
    for (int k = 0; k < modes->count; k++)
        sorted[k] = modes->items[order[k].index];
    modes->items = sorted;
    for (int *mode = modes->mode_of_chain; mode < modes->mode_of_chain + chains; mode++)
        for (int k = 0; k < modes->count; k++)
            if (order[k].index == *mode) {
                *mode = k;
                break;
            }
}

stf_status modes_group(const Profile *profiles, int chains, int features, Arena *arena,
                       Modes *modes, stf_error *error) {
    *modes = (Modes){.items = NEW(arena, Mode, chains),
                     .mode_of_chain = NEW(arena, int, chains),
                     .feature_count = features,
                     .profiles = profiles};
    Profile *averages = NEW(arena, Profile, ((size_t)chains * features));
    Keyed *order = NEW(arena, Keyed, chains);
    Mode *sorted = NEW(arena, Mode, chains);
    TRY(arena_check(arena, error));
    for (int k = 0; k < chains; k++)
        modes->items[k].features = &averages[k * features];

    order_by_precision(profiles, chains, features, order);
    for (int k = 0; k < chains; k++) {
        const int chain = order[k].index;
        modes->mode_of_chain[chain] = place_chain(modes, &profiles[chain * features]);
    }
    for (int k = 0; modes->count == 1 && k < chains; k++)
        if (modes->mode_of_chain[k] == NO_MODE) {
            modes->mode_of_chain[k] = 0;
            join(&modes->items[0], &profiles[k * features], features);
        }
    sort_best_first(modes, chains, order, sorted);
    return STF_OK;
}

bool modes_differ_in(Settling quantity) {
    return quantity.rhat > ENTRY_RHAT_LIMIT &&
           quantity.separation > explained_errors(quantity.ess_within);
}

/* The sd comes from the 5% and 95% quantiles, which a rare mode hardly moves. */
Excursions modes_excursions(stf_matrix draws, const Diagnosis *diagnosis) {
    const double sd = (diagnosis->q95 - diagnosis->q5) / (2 * normal_quantile(0.95));
    Excursions found = {0};
    for (int chain = 0; chain < draws.cols; chain++)
        for (int first = 0, end; first < draws.rows; first = end + 1) {
            double farthest = 0;
            for (end = first; end < draws.rows; end++) {
                const double distance = fabs(AT(draws, end, chain) - diagnosis->median);
                if (!(distance > BACK_HOME * sd))
                    break;
                farthest = fmax(farthest, distance);
            }
            if (farthest > FAR_OUT * sd)
                found = (Excursions){found.count + 1, larger(found.longest, end - first),
                                     found.draws + end - first};
        }
    return found;
}
