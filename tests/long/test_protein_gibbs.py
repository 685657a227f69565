"""The paper's Gibbs sampler reaches the known posterior of the protein network.

About six minutes on two cores.
"""

import math

pytest_plugins = ["conftest"]

# Means and their uncertainties, from 80,000 draws of an independent HMC sampler.
REFERENCE = {
    "Lambda[1]": (139.9, 0.1),
    "Lambda[2]": (95.8, 0.1),
    "Lambda[3]": (-106.8, 0.1),
    "c": (2.691, 0.001),
    "lp": (-2066, 0.5),
}


def test_gibbs_matches_the_protein_posterior(stiefel, shared_data, seed):
    network = shared_data / "networks" / "hoff.dat"
    settings = ["model.rank=3", "sampler.method=gibbs", "sampler.chains=2", "sampler.draws=1200"]
    stiefel(
        "run", f"data.network={network}", f"sampler.seed={seed}", *settings, ranks=2, timeout=7200
    )
    summary = stiefel.summary()
    for name, (mean, uncertainty) in REFERENCE.items():
        row = summary[name]
        assert row["ess_bulk"] > 30, name
        assert abs(row["mean"] - mean) < 5 * math.hypot(row["mcse_mean"], uncertainty), name
