/* Draws can meet every limit of convergence, and yet say little of a small part of the posterior.
 */
#include "posterior/summary/findings.h"

/* Fewer visits leave a mode's weight uncertain by a third or more. Stays shorter than the second
 * number are those of a long tail, or of a mode that the chains enter and leave freely. */
enum { ENOUGH_VISITS = 20, SHORTEST_STAY = 3 };

stf_status find_rare_mode(Findings *findings, Arena *arena, stf_error *error) {
    const DrawsFile *file = findings->file;
    const DiagnosisTable *table = &findings->assessment.variables;
    const Variable *eigenvalues = eigenvalues_of(file);
    const stf_matrix draws = arena_matrix(arena, file->draws, file->chains);
    TRY(arena_check(arena, error));
    for (int k = 0; k < table->count && !findings->rare_mode.visits.count; k++) {
        const Quantity *quantity = &table->quantities[k];
        if (quantity->variable != eigenvalues)
            continue;
        TRY(read_entry(file, eigenvalues, (int)quantity->entry, draws, error));
        const Excursions visits = modes_excursions(draws, &table->diagnoses[k]);
        if (visits.count < ENOUGH_VISITS && visits.longest >= SHORTEST_STAY)
            findings->rare_mode = (RareMode){quantity, visits};
    }
    return STF_OK;
}
