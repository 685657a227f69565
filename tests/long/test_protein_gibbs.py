"""The paper's Gibbs sampler reaches the known posterior of the protein network.

About six minutes on two cores.
"""

from protein import assert_protein_posterior

pytest_plugins = ["conftest"]


def test_gibbs_matches_the_protein_posterior(stiefel, shared_data, seed):
    network = shared_data / "networks" / "hoff.dat"
    settings = ["model.rank=3", "sampler.method=gibbs", "sampler.chains=2", "sampler.draws=1200"]
    stiefel(
        "run", f"data.network={network}", f"sampler.seed={seed}", *settings, ranks=2, timeout=7200
    )
    assert_protein_posterior(stiefel.summary(), least_ess=30)
