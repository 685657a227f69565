"""`stiefel predict` against dense NumPy."""

import h5py
import numpy as np
import pytest
from oracle import (
    DenseFit,
    copy_with,
    move_chain_to_poor_mode,
    stopped_after,
    write_csv,
    write_network,
    write_table,
)
from scipy.special import ndtr

NAMES = ["=SUM(A1)", 'say "hi", twice', "@home", "Zoë", *(f"n{k}" for k in range(41))]
SHORT = ["sampler.chains=2", "sampler.init=spectral", "sampler.warmup=100", "sampler.draws=100"]


@pytest.fixture(scope="module")
def fit(module_stiefel, seed):
    write_network(module_stiefel.directory / "small.csv", NAMES, seed)
    module_stiefel("run", "data.network=small.csv", "output.file=small.h5", *SHORT)
    return module_stiefel.directory / "small.h5"


@pytest.fixture(scope="module")
def wide_fit(module_stiefel, seed):
    """Enough nodes for a second panel of tiles, and enough pairs for the vector kernel."""
    names = [f"n{k}" for k in range(531)]
    write_network(module_stiefel.directory / "wide.csv", names, seed, threshold=3)
    settings = ["data.network=wide.csv", "output.file=wide.h5", *SHORT[:3], "sampler.draws=40"]
    module_stiefel("run", *settings, "sampler.thin=1")
    return module_stiefel.directory / "wide.h5"


def assert_rows_match(rows, expected, tolerance=1e-8):
    assert [(r["node_a"].lstrip("'"), r["node_b"].lstrip("'")) for r in rows] == [
        (a, b) for a, b, _ in expected
    ]
    found = [float(row["probability"]) for row in rows]
    assert found == pytest.approx([p for *_, p in expected], rel=tolerance)


@pytest.mark.parametrize("count", [1, 25, 2_000_000_000])
def test_top_ranks_the_pairs_without_a_link(stiefel, fit, count):
    rows = stiefel.table("predict", fit, "--top", count)
    assert list(rows[0]) == ["node_a", "node_b", "observed", "probability"]
    assert_rows_match(rows, DenseFit(fit).missing_links()[:count])


def test_dropping_hopeless_tiles_loses_no_pair(stiefel, wide_fit):
    rows = stiefel.table("predict", wide_fit, "--top", 300)
    expected = DenseFit(wide_fit).missing_links()[:300]
    found = [float(row["probability"]) for row in rows]
    assert found == pytest.approx([p for *_, p in expected], rel=1e-8)


def test_long_lists_go_through_the_vector_kernel(stiefel, wide_fit, tmp_path):
    expected = DenseFit(wide_fit).missing_links()[:60_000]
    write_csv(tmp_path / "pairs.csv", [(a, b) for a, b, _ in expected])
    for request in (["--pairs", "pairs.csv"], ["--top", 60_000]):
        found = [float(row["probability"]) for row in stiefel.table("predict", wide_fit, *request)]
        np.testing.assert_allclose(found, [p for *_, p in expected], rtol=5e-5, atol=1e-9)


def test_listed_pairs_keep_their_order_and_say_what_was_observed(stiefel, fit, tmp_path):
    dense = DenseFit(fit)
    pairs = [(i, j) for i in range(len(NAMES)) for j in range(len(NAMES)) if i != j][::-1]
    write_csv(tmp_path / "pairs.csv", [(NAMES[i], NAMES[j]) for i, j in pairs])
    rows = stiefel.table("predict", fit, "--pairs", "pairs.csv")
    probability = dense.probability()
    assert_rows_match(rows, [(NAMES[i], NAMES[j], probability[i, j]) for i, j in pairs])
    observed = ["NA" if dense.missing[pair] else str(int(dense.level[pair])) for pair in pairs]
    assert [row["observed"] for row in rows] == observed
    assert set(observed) == {"0", "1", "NA"}
    assert {row["node_a"] for row in rows} >= {"'=SUM(A1)", "'@home", 'say "hi", twice', "Zoë"}


def test_any_number_of_ranks_prints_the_same(stiefel, wide_fit, tmp_path):
    write_csv(tmp_path / "pairs.csv", [("n1", "n530"), ("n7", "n2")])
    for request in (["--top", 40], ["--pairs", "pairs.csv"]):
        alone = stiefel("predict", wide_fit, *request).stdout
        assert stiefel("predict", wide_fit, *request, ranks=3).stdout == alone


def test_chains_and_draws_can_be_chosen(stiefel, fit):
    rows = stiefel.table("predict", fit, "--top", 5, "--chains", 2, "--draws", 20)
    assert_rows_match(rows, DenseFit(fit, slice(1, 2), slice(None, None, 5)).missing_links()[:5])


def test_an_unfinished_file_is_used_as_far_as_it_goes(stiefel, fit, tmp_path):
    path = copy_with(fit, tmp_path / "stopped.h5", stopped_after(30))
    assert "unfinished" in stiefel("predict", path, "--top", 5).stderr
    expected = DenseFit(fit, draws=slice(30)).missing_links()[:5]
    assert_rows_match(stiefel.table("predict", path, "--top", 5), expected)


def test_blending_modes_draws_a_warning(stiefel, fit, tmp_path):
    path = copy_with(fit, tmp_path / "modes.h5", move_chain_to_poor_mode)
    assert "--chains best" in stiefel("predict", path, "--top", 5).stderr
    assert stiefel("predict", path, "--top", 5, "--chains", "best").stderr == ""


def test_covariates_and_ordinal_links_enter_the_probabilities(stiefel, tmp_path, seed):
    write_network(tmp_path / "weighted.csv", NAMES, seed, weights=3)
    generator = np.random.default_rng(seed)
    people = [(name, "xyz"[k % 3], generator.normal()) for k, name in enumerate(NAMES)]
    write_csv(tmp_path / "people.csv", [("node", "group", "age"), *people])
    write_csv(tmp_path / "near.csv", [(a, b, 1.5) for a, b in zip(NAMES[4:], NAMES[5:])])
    settings = ["data.network=weighted.csv", "data.covariates=people.csv,near.csv"]
    stiefel("run", *settings, "model.response=ordinal", *SHORT)
    dense = DenseFit(tmp_path / "draws.h5")
    assert len(dense.covariates) == 3
    assert_rows_match(stiefel.table("predict", "draws.h5", "--top", 10), dense.missing_links()[:10])

    i, j = np.argwhere(dense.level == 3)[0]
    write_csv(tmp_path / "pairs.csv", [(NAMES[i], NAMES[j])])
    assert stiefel.table("predict", "draws.h5", "--pairs", "pairs.csv")[0]["observed"] == "3"


def test_cells_of_a_table_come_in_its_own_units(stiefel, tmp_path, seed):
    truth = write_table(tmp_path / "table.csv", seed, missing=0.1)
    stiefel("run", "model.type=svd", "data.table=table.csv", "data.scale=true", "sampler.draws=100")
    with h5py.File(tmp_path / "draws.h5") as file:
        u, d, v, sigma2 = (np.concatenate(file["posterior"][n]) for n in ("U", "D", "V", "sigma2"))
        seen, center, scale = (file["observed_data"][n][()] for n in ("Y", "center", "scale"))
    signal = center + scale * np.einsum("sir,sr,sjr->sij", u, d, v)

    rows = stiefel.table("predict", "draws.h5")
    assert len(rows) == np.isnan(seen).sum()
    for row, (i, j) in zip(rows, np.argwhere(np.isnan(seen))):
        assert (row["row"], row["column"], row["observed"]) == (f"<r{i}>", f"$x_{j}$", "NA")
        means, sds = signal[:, i, j], scale[j] * np.sqrt(sigma2)
        assert float(row["mean"]) == pytest.approx(means.mean())
        assert float(row["signal_sd"]) == pytest.approx(means.std())
        assert float(row["sd"]) ** 2 == pytest.approx(means.var() + np.mean(sds**2))
        for column, level in (("q5", 0.05), ("q95", 0.95)):
            assert ndtr((float(row[column]) - means) / sds).mean() == pytest.approx(level)

    largest = sorted(rows, key=lambda row: -float(row["mean"]))[:3]
    assert stiefel.table("predict", "draws.h5", "--top", 3, ranks=2) == largest
    i, j = np.argwhere(~np.isnan(seen))[0]
    write_csv(tmp_path / "cells.csv", [(f"<r{i}>", f"$x_{j}$")])
    (row,) = stiefel.table("predict", "draws.h5", "--pairs", "cells.csv")
    assert float(row["observed"]) == pytest.approx(truth[i, j])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "--top N"),
        (["--top", "0"], "whole number"),
        (["--top", "3", "--pairs", "unknown.csv"], "not both"),
        (["--pairs", "absent.csv"], "absent.csv"),
        (["--pairs", "unknown.csv"], "nobody"),
        (["--top", "3", "--chains", "9"], "chain 9"),
    ],
)
def test_bad_requests_are_refused(stiefel, fit, tmp_path, arguments, message):
    write_csv(tmp_path / "unknown.csv", [("n1", "n2"), ("n1", "nobody")])
    result = stiefel("predict", fit, *arguments, expect=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_a_damaged_draw_stops_every_rank_with_one_message(stiefel, fit, tmp_path):
    def damage(file):
        file["posterior/U"][1, 50, 3, 0] = np.inf

    path = copy_with(fit, tmp_path / "damaged.h5", damage)
    result = stiefel("predict", path, "--top", 3, ranks=2, expect=2)
    assert result.stderr.count("U is not finite") == 1
