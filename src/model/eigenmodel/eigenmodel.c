/* The latent eigenmodel for networks (Hoff 2009, section 4). */
#include "model/eigenmodel/draw.h"

#pragma weak eigenmodel_hmc
#pragma weak eigenmodel_gibbs
const Model eigenmodel = {"eigenmodel", DATA_NETWORK, {&eigenmodel_hmc, &eigenmodel_gibbs}};
