"""With default settings, every chain ends in the best mode. About ten minutes on two cores."""

import pytest
from protein import BEST_MODE_ABOVE
from runs import mean_lp

pytest_plugins = ["conftest"]


@pytest.mark.parametrize("offset", range(5))
@pytest.mark.parametrize(
    ("network", "chains", "floor"),
    [("hoff.dat", 64, BEST_MODE_ABOVE), ("bio-yeast-protein-inter.edges", 4, -14120)],
)
def test_all_chains_find_the_best_mode(stiefel, shared_data, seed, network, chains, floor, offset):
    settings = [f"sampler.chains={chains}", f"sampler.seed={seed + offset}", "model.rank=3"]
    data = f"data.network={shared_data / 'networks' / network}"
    stiefel("run", data, *settings, ranks=2, timeout=1800)
    assert mean_lp(stiefel.directory / "draws.h5").min() > floor
