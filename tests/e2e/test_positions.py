"""`stiefel positions` and the package's point estimate against a dense eigendecomposition."""

import numpy as np
import pytest
from oracle import DenseFit, copy_with, printed_estimate, write_network, write_table
from stiefel import load, point_estimate


def printed_positions(stiefel, path):
    rows = stiefel.table("positions", path, "--csv")
    return np.hsplit(np.array([list(row.values())[1:] for row in rows], float), 2)


def fit_network(stiefel, nodes, rank, seed):
    write_network(stiefel.directory / "network.csv", [f"n{k}" for k in range(nodes)], seed)
    settings = ["sampler.chains=2", "sampler.init=spectral", "sampler.warmup=60", "sampler.thin=1"]
    stiefel("run", "data.network=network.csv", f"model.rank={rank}", "sampler.draws=50", *settings)
    return stiefel.directory / "draws.h5"


@pytest.mark.parametrize(("nodes", "rank"), [(6, 6), (40, 1), (90, 4), (520, 2)])
def test_the_estimate_is_that_of_the_dense_mean(stiefel, seed, nodes, rank):
    path = fit_network(stiefel, nodes, rank, seed)
    dense = DenseFit(path)
    values, vectors, share = dense.point_estimate()
    vectors *= np.sign(vectors[np.abs(vectors).argmax(axis=0), range(rank)])
    sd = np.std([structure @ vectors / values for structure in dense.structures()], axis=0, ddof=1)

    found_values, found_share = printed_estimate(stiefel("positions", path).stdout)
    assert found_values == pytest.approx(values, rel=1e-5)
    assert found_share == pytest.approx(100 * share, abs=0.002)
    found_vectors, found_sd = printed_positions(stiefel, path)
    np.testing.assert_allclose(found_vectors, vectors, atol=1e-4)
    np.testing.assert_allclose(found_sd, sd, rtol=1e-3)


def test_the_package_agrees_with_the_program(stiefel, seed):
    path = fit_network(stiefel, 60, 2, seed)
    positions = point_estimate(load(path))
    values, share = printed_estimate(stiefel("positions", path).stdout)
    vectors, sd = printed_positions(stiefel, path)
    assert positions.values == pytest.approx(values, rel=1e-5)
    assert 100 * (1 - positions.share) == pytest.approx(100 - share, rel=0.2)
    np.testing.assert_allclose(positions.vectors, vectors, atol=1e-5)
    np.testing.assert_allclose(positions.sd, sd, rtol=0.01)


def test_signs_of_the_draws_do_not_matter(stiefel, seed, tmp_path):
    def flip(file):
        file["posterior/U"][0, :, :, 1] *= -1

    path = fit_network(stiefel, 30, 2, seed)
    flipped = copy_with(path, tmp_path / "flipped.h5", flip)
    np.testing.assert_allclose(
        printed_positions(stiefel, flipped), printed_positions(stiefel, path)
    )


def test_other_models_are_refused(stiefel, seed, tmp_path):
    write_table(tmp_path / "table.csv", seed)
    stiefel("run", "model.type=pca", "data.table=table.csv", "sampler.draws=10")
    assert "eigenmodel" in stiefel("positions", "draws.h5", expect=2).stderr
    assert "eigenmodel and svd" in stiefel("predict", "draws.h5", "--top", 1, expect=2).stderr
