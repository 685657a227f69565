"""The results of section 4 of Hoff (2009), on its protein network."""

import json

import pytest
from oracle import printed_estimate

# From a separate sampler's 80,000 draws. Nodes are counted from 1.
EIGENVALUES = [114.5, 63.2, -73.5]
MISSING_LINKS = {
    (160, 196): 0.91,
    (49, 116): 0.89,
    (160, 205): 0.84,
    (145, 156): 0.83,
    (154, 196): 0.83,
}


@pytest.fixture(scope="module")
def paper_fit(module_stiefel, root, shared_data, seed):
    """The command that docs/results.md gives."""
    network = f"data.network={shared_data / 'networks' / 'hoff.dat'}"
    settings = [network, "output.file=paper.h5", f"sampler.seed={seed}"]
    module_stiefel("run", root / "examples" / "paper.ini", *settings, ranks=2)
    return module_stiefel.directory / "paper.h5"


def test_the_two_chains_agree_on_two_positive_eigenvalues_and_a_negative_one(stiefel, paper_fit):
    summary = json.loads(stiefel("summary", paper_fit, "--json").stdout)
    assert summary["converged"]
    (mode,) = summary["modes"]
    assert mode["chains"] == [1, 2]
    assert mode["eigenvalues"] == pytest.approx([139.9, 95.8, -106.8], abs=0.6)


def test_the_point_estimate(stiefel, paper_fit):
    values, share = printed_estimate(stiefel("positions", paper_fit).stdout)
    assert values == pytest.approx(EIGENVALUES, abs=0.5)
    assert round(share, 2) == 99.95


def test_the_likeliest_missing_links(stiefel, paper_fit):
    rows = stiefel.table("predict", paper_fit, "--top", 5)
    found = {(int(row["node_a"]), int(row["node_b"])): float(row["probability"]) for row in rows}
    assert found == pytest.approx(MISSING_LINKS, abs=0.015)
    assert {row["observed"] for row in rows} == {"0"}
