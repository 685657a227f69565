"""What `stiefel summary` says of the model: checks of fit, clear factors and deciding priors."""

import json
import re

import h5py
import numpy as np
import pytest

SHORT = ["sampler.chains=2", "sampler.warmup=200", "sampler.draws=200", "sampler.thin=1"]
SHORT += ["sampler.search_effort=0.1"]
MATRIX = ["data.network=y.txt", "data.format=matrix"]


@pytest.fixture
def fit(stiefel, tmp_path, seed):
    """Fits the matrix y, and returns the summary. The data are fixed, and the chains are not."""

    def fit(y, *settings):
        np.savetxt(tmp_path / "y.txt", y, "%.17g")
        (tmp_path / "y.txt").write_text((tmp_path / "y.txt").read_text().replace("nan", "NA"))
        stiefel("run", "--force", *SHORT, f"sampler.seed={seed}", *settings)
        return json.loads(stiefel("summary", "draws.h5", "--json").stdout)

    return fit


def checks(found):
    return {check["name"]: check for check in found["fit_checks"]}


def settings_in(advice):
    return re.findall(r"\w+\.\w+=[\w.+-]*\w", advice)


def latent(shape, strengths, symmetric=False):
    """Noise plus factors, whose strengths are in units of what noise could feign."""
    rng = np.random.default_rng(0)
    u, v = (np.linalg.qr(rng.normal(size=(size, len(strengths))))[0] for size in shape)
    signal = u * strengths @ (u if symmetric else v).T * np.prod(shape) ** 0.25
    return signal + rng.normal(size=shape)


def network(kind, strengths, size=40):
    shape = (size, size * 3 // 4 if kind == "two-mode" else size)
    y = (latent(shape, strengths, kind == "undirected") > 0.7).astype(float)
    if kind == "undirected":
        return np.triu(y, 1) + np.triu(y, 1).T
    return y * (1 - np.eye(size)) if kind == "directed" else y


def statistics(y, kind):
    """By dense matrix products."""
    rows, columns = y.sum(axis=1).std(), y.sum(axis=0).std()
    if kind == "two-mode":
        shared = np.triu(y.T @ y, 1)
        return {
            "row_degree_sd": rows,
            "column_degree_sd": columns,
            "four_cycles": np.sum(shared * (shared - 1)) / 2,
            "shared_partners": np.sum(shared > 0),
        }
    links = np.maximum(y, y.T)
    shared = links @ links * links
    closure = {"triangles": shared.sum() / 6, "shared_partners": np.sum(shared > 0) / 2}
    if kind == "undirected":
        return {"degree_sd": rows} | closure
    mutual = np.sum(y * y.T) / 2
    return {"out_degree_sd": rows, "in_degree_sd": columns, "reciprocity": mutual} | closure


@pytest.mark.parametrize("kind", ["undirected", "directed", "two-mode"])
def test_a_network_of_the_model_passes_on_the_pairs_that_were_observed(fit, stiefel, kind):
    y = network(kind, [4])
    y[:18, :18] = np.nan
    found = fit(y, *MATRIX, f"data.kind={kind}", "model.rank=1", "model.lambda_variance=1600")
    observed = {name: check["observed"] for name, check in checks(found).items()}
    assert observed == pytest.approx(statistics(np.nan_to_num(y), kind))
    assert all(check["passed"] for check in found["fit_checks"])
    assert found["fit_advice"] is None and "passes" in found["fit_verdict"]
    assert json.loads(stiefel("summary", "draws.h5", "--json").stdout) == found


def test_a_failed_check_stands_beside_the_verdict_with_remedies_that_are_left(fit, stiefel):
    """Three dense groups, of which rank 1 cannot hold all."""
    group = np.repeat([0, 1, 2], [18, 9, 9])
    chance = np.where(np.equal.outer(group, group), 0.93, 0.01)
    y = np.triu(np.random.default_rng(0).random((36, 36)) < chance, 1)
    y = (y + y.T).astype(float)
    found = fit(y, *MATRIX, "model.rank=1", "sampler.draws=1000", "sampler.thin=3")
    closed = checks(found)["triangles"]
    assert found["converged"] and not closed["passed"] and closed["observed"] > closed["high"]
    remedies = settings_in(found["fit_advice"])
    assert remedies == ["model.rank=3", "model.node_effects=true", "model.lambda_variance=1296"]
    result = stiefel("summary", "draws.h5")
    assert result.stderr == "" and "Poor fit" in result.stdout.split("\n\n")[-1]

    better = fit(y, *MATRIX, *remedies)
    assert checks(better)["triangles"]["passed"]
    assert not set(remedies) & set(settings_in(better["fit_advice"] or ""))


def test_reciprocity_is_checked(fit):
    found = fit(network("undirected", [0]), *MATRIX, "data.kind=directed", "model.rank=1")
    assert not checks(found)["reciprocity"]["passed"]
    assert "no term for reciprocity" in found["fit_advice"]


def test_the_friendship_network_has_too_many_triangles_for_rank_two(stiefel, shared_data, seed):
    data = f"data.network={shared_data}/networks/friends.csv"
    result = stiefel("run", data, *SHORT, f"sampler.seed={seed}")
    assert "Poor fit" in result.stdout and "model.lambda_variance=8100" in result.stdout


@pytest.mark.parametrize("strengths", [[0], [7, -6]], ids=["noise", "two"])
@pytest.mark.parametrize(
    "kind, prior",
    [
        ("undirected", []),
        ("undirected", ["model.lambda_variance=1600"]),
        ("directed", []),
        ("two-mode", []),
    ],
)
def test_clear_factors_of_a_network(fit, kind, prior, strengths):
    found = fit(network(kind, strengths), *MATRIX, f"data.kind={kind}", "model.rank=4", *prior)
    assert found["clear_factors"] == np.count_nonzero(strengths)


@pytest.mark.parametrize("strengths", [[0], [5, 4]], ids=["noise", "two"])
@pytest.mark.parametrize("model", ["svd", "pca", "ordinal"])
def test_clear_factors_of_a_table(fit, model, strengths):
    y = latent((80, 12), strengths)
    settings = {
        "svd": ["model.type=svd", "model.rank=5"],
        "pca": ["model.type=pca"],
        "ordinal": ["model.type=svd", "model.rank=4", "model.response=ordinal"],
    }[model]
    found = fit(
        np.digitize(y, [-1, 0, 1]) if model == "ordinal" else y, "data.table=y.txt", *settings
    )
    assert found["clear_factors"] == np.count_nonzero(strengths)
    assert found["fit_checks"] == [] and "prior" not in [note["kind"] for note in found["notes"]]


def test_factors_that_only_widen_single_columns_are_not_clear(fit, stiefel, tmp_path):
    y = np.digitize(latent((60, 6), [0]), [-1, 0, 1])
    fit(y, "data.table=y.txt", "model.type=svd", "model.response=ordinal", "sampler.draws=20")
    with h5py.File(tmp_path / "draws.h5", "r+") as file:
        file["posterior/D"][...] = [50, 40]
        file["posterior/V"][...] = np.eye(6, 2) @ [[0.6, 0.8], [-0.8, 0.6]]
    assert "Clear factors: 0 of 2" in stiefel("summary", "draws.h5").stdout


def test_cutpoints_that_a_column_lacks_are_left_out(fit, stiefel):
    y = np.digitize(latent((60, 10), [4]), [-1, 0, 1])
    y[:, 1] = y[:, 1] > 1
    found = fit(y, "data.table=y.txt", "model.type=svd", "model.rank=1", "model.response=ordinal")
    names = [row["variable"] for row in found["variables"] if "cutpoints" in row["variable"]]
    assert len(names) == 28 and names[3:5] == ["cutpoints[2,1]", "cutpoints[3,1]"]
    text = stiefel("summary", "draws.h5").stdout
    assert "cutpoints: 28 entries" in text and "on 60 rows and 10 columns" in text


def test_a_prior_that_decides_an_eigenvalue_is_named_and_the_advice_mends_it(fit, stiefel):
    y = latent((60, 4), [0])
    y[:, 3] = y[:, 0] + 1e-4 * y[:, 3]
    job = ["model.type=pca", "data.table=y.txt"]
    (note,) = fit(y, *job)["notes"]
    assert note["kind"] == "prior" and "Lambda[4]." in note["problem"]
    assert "The prior" in stiefel("summary", "draws.h5").stdout
    assert fit(y, *job, *settings_in(note["advice"]))["notes"] == []
    smallest = np.linalg.eigvalsh(np.cov(y.T))[0]
    assert stiefel.summary()["Lambda[4]"]["mean"] == pytest.approx(smallest, rel=0.2)


def test_a_normal_prior_that_decides_is_named(fit):
    y, job = network("undirected", [5]), [*MATRIX, "model.rank=1", "sampler.thin=3"]
    notes = fit(y, *job, "model.c_sd=0.02")["notes"]
    assert any("decides c." in note["problem"] and "c_sd=0.06" in note["advice"] for note in notes)
    assert not any("decides c." in note["problem"] for note in fit(y, *job)["notes"])
