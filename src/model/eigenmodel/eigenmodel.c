/* The latent eigenmodel for networks (Hoff 2009, section 4). */
#include "model/eigenmodel/draw.h"

const Model eigenmodel = {"eigenmodel", DATA_NETWORK, {&eigenmodel_hmc, &eigenmodel_gibbs}};
