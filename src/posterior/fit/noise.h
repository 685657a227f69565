/* How strong a factor noise alone can feign.
 *
 * With information I in each cell, a factor cannot be told from noise unless its weight exceeds
 * (rows columns)^(1/4) / sqrt(I) (Baik, Ben Arous and Peche 2005; Lesieur, Krzakala and Zdeborova
 * 2015). I is the mean Fisher information on a cell's predictor, and 0 where it was not observed.
 */
#ifndef STIEFEL_POSTERIOR_FIT_NOISE_H
#define STIEFEL_POSTERIOR_FIT_NOISE_H

#include "posterior/fit/relation_fit.h"

stf_status find_noise_weight(RelationFit *fit, double *weight, stf_error *error);

#endif
