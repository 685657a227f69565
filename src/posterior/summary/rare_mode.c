/* Draws can meet every limit of convergence, and yet say little of a small part of the posterior.
 */
#include <math.h>

#include "posterior/fit/noise.h"
#include "posterior/summary/findings.h"

/* Fewer visits leave a mode's weight uncertain by a third or more. Stays shorter than the second
 * number are those of a long tail, or of a mode that the chains enter and leave freely. */
enum { ENOUGH_VISITS = 20, SHORTEST_STAY = 3 };

/* A factor that lies within this many sds of the noise can fall into it, and stay there or come
 * back with the other sign. On real networks that may happen only once in tens of thousands of
 * iterations, so this many give a fair chance of seeing it, and no certainty. */
static const double FRAIL_SDS = 2, ENOUGH_ITERATIONS = 48000;

/* A factor is off while its weight is below this share of the noise's. */
static const double OFF = 0.5;

static bool is_frail(const Diagnosis *weight, double noise_weight) {
    const bool nearly_always_on = fmax(weight->q5, -weight->q95) > OFF * noise_weight;
    return nearly_always_on && fabs(weight->mean) < noise_weight + FRAIL_SDS * weight->sd;
}

/* NaN for data that are no network. */
static stf_status noise_of_network(const Findings *findings, Arena *arena, double *weight,
                                   stf_error *error) {
    *weight = NAN;
    if (findings->model->data != DATA_NETWORK)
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
    TRY(noise_of_network(findings, arena, &noise_weight, error));
    for (int k = 0; k < table->count && !findings->rare_mode.visits.count; k++) {
        const Quantity *quantity = &table->quantities[k];
        if (quantity->variable != eigenvalues)
            continue;
        TRY(read_entry(file, eigenvalues, (int)quantity->entry, draws, error));
        const Excursions visits = modes_excursions(draws, &table->diagnoses[k]);
        if (visits.count < ENOUGH_VISITS && visits.longest >= SHORTEST_STAY)
            findings->rare_mode = (RareMode){quantity, visits, 0};
        else if (visits.count < ENOUGH_VISITS && is_frail(&table->diagnoses[k], noise_weight))
            findings->rare_mode = (RareMode){quantity, {0}, ENOUGH_ITERATIONS / iterations};
    }
    return STF_OK;
}
