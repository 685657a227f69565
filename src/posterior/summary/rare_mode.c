/* Draws can meet every limit of convergence, and yet say little of a small part of the posterior.
 */
#include <math.h>

#include "base/matrix.h"
#include "posterior/fit/noise.h"
#include "posterior/summary/findings.h"

/* Fewer visits leave a mode's weight uncertain by a third or more. Stays shorter than the second
 * number are those of a long tail, or of a mode that the chains enter and leave freely. */
enum { ENOUGH_VISITS = 20, SHORTEST_STAY = 3 };

/* A factor that lies within this many sds of the noise can fall into it, and stay there or come
 * back with the other sign. On real networks that happens as seldom as once in 10,000 iterations,
 * which this many miss one time in a hundred. */
static const double FRAIL_SDS = 2, ENOUGH_ITERATIONS = 48000;

/* A factor has been seen off if its weight has been below this share of the noise's. */
static const double OFF = 0.5;

static bool is_frail(stf_matrix draws, const Diagnosis *diagnosis, double noise_weight) {
    for (int chain = 0; chain < draws.cols; chain++)
        for (int t = 0; t < draws.rows; t++)
            if (!(fabs(AT(draws, t, chain)) > OFF * noise_weight))
                return false;
    return fabs(diagnosis->mean) < noise_weight + FRAIL_SDS * diagnosis->sd;
}

/* 0 where frail factors need no watching. */
static stf_status noise_to_watch(const Findings *findings, double iterations, Arena *arena,
                                 double *weight, stf_error *error) {
    *weight = 0;
    if (findings->model->data != DATA_NETWORK || !(iterations < ENOUGH_ITERATIONS))
        return STF_OK;
    RelationFit fit;
    TRY(relation_fit_open(findings->file, arena, &fit, error));
    return find_noise_weight(&fit, weight, error);
}

stf_status find_rare_mode(Findings *findings, Arena *arena, stf_error *error) {
    const DrawsFile *file = findings->file;
    const DiagnosisTable *table = &findings->assessment.variables;
    const Variable *eigenvalues = eigenvalues_of(file);
    const stf_matrix draws = arena_matrix(arena, file->draws, file->chains);
    TRY(arena_check(arena, error));
    const double iterations = stored_setting(file, "sampler.thin") * file->draws * file->chains;
    double noise_weight;
    TRY(noise_to_watch(findings, iterations, arena, &noise_weight, error));
    for (int k = 0; k < table->count && !findings->rare_mode.visits.count; k++) {
        const Quantity *quantity = &table->quantities[k];
        if (quantity->variable != eigenvalues)
            continue;
        TRY(read_entry(file, eigenvalues, (int)quantity->entry, draws, error));
        const Excursions visits = modes_excursions(draws, &table->diagnoses[k]);
        if (visits.count < ENOUGH_VISITS && visits.longest >= SHORTEST_STAY)
            findings->rare_mode = (RareMode){quantity, visits, 0};
        else if (noise_weight > 0 && is_frail(draws, &table->diagnoses[k], noise_weight))
            findings->rare_mode = (RareMode){quantity, {0}, ENOUGH_ITERATIONS / iterations};
    }
    return STF_OK;
}
