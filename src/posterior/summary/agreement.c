#include "posterior/summary/agreement.h"

#include <math.h>
#include <string.h>

#include "base/matrix.h"
#include "base/order.h"
#include "posterior/fit/scattered_cell.h"
#include "posterior/prediction/link_probability.h"
#include "posterior/summary/placement.h"
#include "posterior/summary/selection.h"

/* A chain mixes well by itself with so many effective draws, on average and at worst. That is
 * enough to tell where it lies, and the errors that are reported say how precisely. */
static const double TYPICAL_ESS = 30, WORST_ESS = 10;

/* Of a quarter of a chain. A random walk has a third as many. */
static const double STRETCH_ESS = 15;

/* Link probabilities are compared on samples of these sizes. */
enum { MOST_PAIRS = 2000, MOST_CHAINS = 16, DRAWS_PER_CHAIN = 100 };

/* Differences between smaller probabilities matter to nobody, but would dominate their logs. */
static const double SMALLEST_PROBABILITY = 1e-9;

static int count_slow(const DiagnosisTable *table, const Variable *excused) {
    int slow = 0;
    for (int k = 0; k < table->count; k++)
        slow += table->diagnoses[k].ess_within < TYPICAL_ESS &&
                !(excused && table->quantities[k].variable == excused);
    return slow;
}

/* On a large network, a small group of nodes now and then moves round another. That shifts the
 * eigenvalues for good, and so ruins the ESS of a chain that mixes well before and after. */
static bool mixes_between_shifts(const Agreement *agreement, const Modes *modes, int chains) {
    bool mixes = agreement->nodes > MOST_NODES_TO_CROSS;
    for (int k = 0; k < chains * modes->feature_count; k++)
        mixes &= modes->profiles[k].stretch_ess >= STRETCH_ESS;
    return mixes;
}

bool each_chain_mixes(const DrawsFile *file, const Assessment *assessment, const Modes *modes,
                      const Agreement *agreement) {
    const bool may_shift = mixes_between_shifts(agreement, modes, file->chains);
    for (int chain = 0; chain < file->chains; chain++) {
        if (!may_shift && modes->mode_of_chain[chain] == NO_MODE)
            return false;
        for (int f = 0; f < (may_shift ? 1 : modes->feature_count); f++)
            if (!(modes->profiles[chain * modes->feature_count + f].ess >= WORST_ESS))
                return false;
    }
    for (int k = 0; k < assessment->frame_count; k++) {
        const DiagnosisTable *entries = &assessment->frames[k].entries;
        if (count_slow(entries, NULL) > TOLERATED_SHARE * entries->count)
            return false;
    }
    return count_slow(&assessment->variables, may_shift ? eigenvalues_of(file) : NULL) == 0;
}

static void measure_spreads(const Modes *modes, int chains, Agreement *agreement) {
    for (int f = 0; f < modes->feature_count; f++) {
        double lowest = INFINITY, highest = -INFINITY, variance = 0, square = 0;
        for (int chain = 0; chain < chains; chain++) {
            const Profile profile = modes->profiles[chain * modes->feature_count + f];
            lowest = fmin(lowest, profile.mean);
            highest = fmax(highest, profile.mean);
            variance += profile.sd * profile.sd / chains;
            square += profile.mean * profile.mean / chains;
        }
        if (f == 0)
            agreement->lp_spread = (highest - lowest) / sqrt(variance);
        else
            agreement->eigenvalue_spread =
                fmax(agreement->eigenvalue_spread, (highest - lowest) / sqrt(variance + square));
    }
}

static bool share_nodes(const FrameDiagnosis *a, const FrameDiagnosis *b) {
    const Axis *x = a->frame->axes, *y = b->frame->axes;
    return x->length == y->length && strcmp(x->name, y->name) == 0;
}

/* Keeps for each node the variable on which the chains differ most, if they do on any. */
static stf_status compare_rows(const DrawsFile *file, const FrameDiagnosis *diagnosis,
                               Arena *scratch, JudgedRow *nodes, stf_error *error) {
    const Variable *variable = diagnosis->frame;
    Settling *places = NEW(scratch, Settling, variable->axes[0].length);
    TRY(arena_check(scratch, error));
    if (has_invariant(variable))
        TRY(compare_placements(file, variable, places, error));
    for (int i = 0; i < variable->axes[0].length; i++) {
        const Settling views[] = {settling_of_diagnosis(&diagnosis->entries.diagnoses[i]),
                                  places[i]};
        for (size_t k = 0; k < COUNT_OF(views); k++)
            if (modes_differ_in(views[k]) && views[k].rhat > nodes[i].rhat)
                nodes[i] = (JudgedRow){variable, i, views[k].rhat, NAN};
    }
    return STF_OK;
}

/* For the nodes of frames[first], which later frames may describe as well. */
static stf_status compare_nodes(const DrawsFile *file, const Assessment *assessment, int first,
                                Arena *scratch, Agreement *agreement, stf_error *error) {
    const int count = assessment->frames[first].frame->axes[0].length;
    JudgedRow *nodes = NEW(scratch, JudgedRow, count);
    for (int k = first; k < assessment->frame_count; k++)
        if (share_nodes(&assessment->frames[k], &assessment->frames[first]))
            TRY(compare_rows(file, &assessment->frames[k], scratch, nodes, error));
    TRY(arena_check(scratch, error));
    agreement->nodes += count;
    for (int i = 0; i < count; i++)
        if (nodes[i].variable) {
            agreement->nodes_differing++;
            worst_rows_add(&agreement->differing, nodes[i]);
        }
    return STF_OK;
}

static bool is_first_on_its_nodes(const Assessment *assessment, int index) {
    for (int k = 0; k < index; k++)
        if (share_nodes(&assessment->frames[k], &assessment->frames[index]))
            return false;
    return true;
}

stf_status agreement_measure(const DrawsFile *file, const Assessment *assessment,
                             const Modes *modes, Agreement *agreement, stf_error *error) {
    *agreement =
        (Agreement){.eigenvalue_spread = NAN, .link_correlation = NAN, .non_link_correlation = NAN};
    measure_spreads(modes, file->chains, agreement);
    for (int k = 0; k < assessment->frame_count; k++) {
        if (!is_first_on_its_nodes(assessment, k))
            continue;
        Arena scratch = {0};
        const stf_status status = compare_nodes(file, assessment, k, &scratch, agreement, error);
        arena_release(&scratch);
        TRY(status);
    }
    return STF_OK;
}

static double correlation(const double *x, const double *y, int count) {
    double mean_x = 0, mean_y = 0, xx = 0, xy = 0, yy = 0;
    for (int k = 0; k < count; k++) {
        mean_x += x[k] / count;
        mean_y += y[k] / count;
    }
    for (int k = 0; k < count; k++) {
        xx += (x[k] - mean_x) * (x[k] - mean_x);
        xy += (x[k] - mean_x) * (y[k] - mean_y);
        yy += (y[k] - mean_y) * (y[k] - mean_y);
    }
    return xy / sqrt(xx * yy);
}

static double least_correlation(stf_matrix columns) {
    double least = NAN;
    for (int a = 0; a < columns.cols; a++)
        for (int b = 0; b < a; b++)
            least = fmin(least, correlation(matrix_column(columns, a), matrix_column(columns, b),
                                            columns.rows));
    return least;
}

/* Evenly spaced links, and then scattered pairs without one. Returns their number. */
static int sample_pairs(const Relation *relation, int links, Prediction *pairs) {
    int count = 0;
    for (; count < links; count++)
        pairs[count].pair = relation->links.pairs[count * relation->links.count / links];
    for (int k = 0; k < MOST_PAIRS && k < relation_cells(relation); k++) {
        pairs[count].pair = scattered_cell(relation, k);
        count += !pair_list_find(relation->links, pairs[count].pair);
    }
    return count;
}

static stf_status predict_from_chain(const DrawsFile *file, int chain, Arena *scratch,
                                     Prediction *pairs, int count, stf_error *error) {
    DrawsFile single = *file;
    single.chains = 1;
    single.chain_index += chain;
    RelationFit fit;
    TRY(relation_fit_open(&single, scratch, &fit, error));
    return link_probabilities(&fit, pool_thinned(&single, DRAWS_PER_CHAIN), team_alone(), pairs,
                              (size_t)count, error);
}

stf_status agreement_correlate(const RelationFit *fit, Arena *arena, Agreement *agreement,
                               stf_error *error) {
    const int links = (int)fmin((double)fit->relation.links.count, MOST_PAIRS);
    const int chains = smaller(fit->file->chains, MOST_CHAINS);
    Prediction *pairs = NEW(arena, Prediction, (size_t)links + MOST_PAIRS);
    const stf_matrix logs = arena_matrix(arena, links + MOST_PAIRS, chains);
    TRY(arena_check(arena, error));
    const int count = sample_pairs(&fit->relation, links, pairs);
    for (int c = 0; c < chains; c++) {
        Arena scratch = {0};
        const stf_status status = predict_from_chain(fit->file, c * fit->file->chains / chains,
                                                     &scratch, pairs, count, error);
        arena_release(&scratch);
        TRY(status);
        for (int k = 0; k < count; k++)
            AT(logs, k, c) = log(fmax(pairs[k].probability, SMALLEST_PROBABILITY));
    }
    agreement->link_correlation = least_correlation(matrix_block(logs, 0, 0, links, chains));
    agreement->non_link_correlation =
        least_correlation(matrix_block(logs, links, 0, count - links, chains));
    return STF_OK;
}
