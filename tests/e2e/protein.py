"""The known posterior of the protein network at rank 3."""

import math

# Means and their uncertainties, from 80,000 draws of an independent HMC sampler.
REFERENCE = {
    "Lambda[1]": (139.9, 0.1),
    "Lambda[2]": (95.8, 0.1),
    "Lambda[3]": (-106.8, 0.1),
    "c": (2.691, 0.001),
    "lp": (-2066, 0.5),
    "loglik": (-1991, 0.5),
}

# Halfway between the mean lp of the best mode and that of the next.
BEST_MODE_ABOVE = -2082


def assert_protein_posterior(summary, least_ess):
    for name, (mean, uncertainty) in REFERENCE.items():
        row = summary[name]
        assert row["ess_bulk"] > least_ess, name
        assert abs(row["mean"] - mean) < 5 * math.hypot(row["mcse_mean"], uncertainty), name
