/* What a model says of a finished fit: which factors are real, which estimates its priors decide,
 * and what to try where it fits badly. docs/convergence.md gives the rules to users. */
#ifndef STIEFEL_MODEL_CRITIC_H
#define STIEFEL_MODEL_CRITIC_H

#include "base/arena.h"
#include "data/data.h"
#include "model/variables.h"

typedef struct {
    const ModelData *data;
    const Layout *layout;
    /* Per variable of the layout, a column for each draw. Empty but for summarised vectors
     * and scalars. */
    stf_matrix values[MAX_VARIABLES];
    stf_matrix weights;  /* those of Lambda or D */
    double cells;        /* that were observed */
    double noise_weight; /* on a relation, the most that noise alone can feign */
    /* For an ordinal table, V of the draw that is being judged, and room for rank x rank. */
    stf_matrix loadings, square;
    const void *file;
    double (*setting)(const void *file, const char *key); /* as resolved; NaN if unknown */
} Fitted;

/* Empty if the fit has no such variable. */
stf_matrix fitted_values(const Fitted *fit, const char *variable);

typedef enum { PRIOR_NORMAL_SD, PRIOR_NORMAL_VARIANCE, PRIOR_INVERSE_GAMMA } PriorKind;

/* The prior of each entry of a variable. A normal one has mean 0, and may be folded. */
typedef struct {
    const char *variable;
    PriorKind kind;
    const char *scale, *shape; /* the keys of its settings */
    /* For the inverse gamma prior of a variance: the number of squares that the data add. */
    double (*squares)(const Fitted *fit);
} Prior;

/* How much of an entry's posterior comes from its prior: near 0 where the data decide, and near 1
 * where they leave it open. */
double prior_share(const Fitted *fit, const Prior *prior, int entry);

typedef struct {
    Prior priors[8]; /* up to one without a variable */
    /* How many factors of one draw are stronger than surplus ones would be. */
    int (*strong_factors)(const Fitted *fit, size_t draw);
    /* For a model of networks: what is left to try, as "x, y or z", if replicates do not resemble
     * the data; NULL if nothing is. The caller checks the arena. */
    const char *(*remedies)(const Fitted *fit, int clear_factors, Arena *arena);
} Critic;

extern const Critic probit_critic, svd_critic, pca_critic;

#endif
