/* Groups chains by the mode that they sample.
 *
 * Two groups are in different modes if the mean of some feature, such as lp or an eigenvalue,
 * differs by far more than their own Monte Carlo errors allow. Slow chains differ too, but their
 * errors are as large as their differences, so they stay together. */
#ifndef STIEFEL_DIAGNOSTICS_MODES_H
#define STIEFEL_DIAGNOSTICS_MODES_H

#include "diagnostics/convergence.h"

/* A feature within one chain. `ess` is that of the mean, and NaN if the chain stands still. */
typedef struct {
    double mean, sd, ess;
    double stretch_ess; /* of its second worst quarter, which one change of mode leaves alone */
} Profile;

typedef struct {
    int chains;
    Profile *features; /* averaged over them */
} Mode;

enum { NO_MODE = -1 };

typedef struct {
    Mode *items; /* by the mean of feature 0, downward */
    int count;
    /* Per chain. Where there are several modes, one that is stuck or has moved has NO_MODE. */
    int *mode_of_chain;
    int feature_count;
    const Profile *profiles; /* by chain, then feature */
} Modes;

/* Profiles one feature, whose draws have a column per chain, into profiles[chain * stride]. */
stf_status modes_profile(stf_matrix draws, Profile *profiles, int stride, stf_error *error);

/* `profiles` is by chain, then feature. There must be a chain and a feature. */
stf_status modes_group(const Profile *profiles, int chains, int features, Arena *arena,
                       Modes *modes, stf_error *error);

/* Of one quantity, the figures that Diagnosis names alike. */
typedef struct {
    double rhat, ess_within, separation;
} Settling;

static inline Settling settling_of_diagnosis(const Diagnosis *d) {
    return (Settling){d->rhat, d->ess_within, d->separation};
}

/* Whether the chains have settled at different values of it, by the same standard. */
bool modes_differ_in(Settling quantity);

/* Stays far from where nearly all draws lie: the sign of a mode with little mass. */
typedef struct {
    int count;
    int longest, draws; /* in draws: the longest stay, and all together */
} Excursions;

/* `draws` has a column per chain, and `diagnosis` is theirs. */
Excursions modes_excursions(stf_matrix draws, const Diagnosis *diagnosis);

#endif
