/* Chains that each mix well, but in different modes of about equal height, as is usual from a few
 * thousand nodes on: whether that is the case, and how far the modes agree. */
#ifndef STIEFEL_POSTERIOR_SUMMARY_AGREEMENT_H
#define STIEFEL_POSTERIOR_SUMMARY_AGREEMENT_H

#include "diagnostics/modes.h"
#include "posterior/fit/relation_fit.h"
#include "posterior/summary/assessment.h"

/* Beyond this size, no sampler is known to cross freely between modes. */
enum { MOST_NODES_TO_CROSS = 2000 };

typedef struct {
    double lp_spread;         /* the range of the chains' means, in sds within a chain */
    double eigenvalue_spread; /* the largest such range, over the eigenvalue's root mean square */
    int nodes, nodes_differing;
    WorstRows differing; /* the first of them */
    /* The least between two chains, of the log probabilities of links and of other pairs. */
    double link_correlation, non_link_correlation;
} Agreement;

/* Leaves the correlations NaN. */
stf_status agreement_measure(const DrawsFile *file, const Assessment *assessment,
                             const Modes *modes, Agreement *agreement, stf_error *error);

stf_status agreement_correlate(const RelationFit *fit, Arena *arena, Agreement *agreement,
                               stf_error *error);

/* Whether they do so by themselves, wherever they lie. */
bool each_chain_mixes(const DrawsFile *file, const Assessment *assessment, const Modes *modes,
                      const Agreement *agreement);

#endif
