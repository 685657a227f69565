"""`stiefel summary`: its figures, its verdicts, and what it refuses."""

import json
import re

import h5py
import numpy as np
import pytest
from runs import write_network
from synthetic import add_variable, write_converged

HEADER = "variable,mean,sd,q5,median,q95,mcse_mean,ess_bulk,ess_tail,rhat"


@pytest.fixture
def path(tmp_path, seed):
    return write_converged(tmp_path / "draws.h5", seed)


def findings(stiefel, *options, file="draws.h5"):
    result = stiefel("summary", file, "--json", *options)
    assert result.stderr == ""
    return json.loads(result.stdout)


def kinds(found):
    return {warning["kind"] for warning in found["warnings"]}


def test_figures_agree_with_arviz(stiefel, seed, tmp_path):
    import arviz

    write_network(tmp_path / "edges.txt")
    stiefel("run", "data.network=edges.txt", "sampler.draws=300", f"sampler.seed={seed}")
    fit = arviz.from_netcdf(tmp_path / "draws.h5")
    u, eigenvalues = fit.posterior["U"].values, fit.posterior["Lambda"].values
    series = {
        "Lambda[2]": eigenvalues[:, :, 1],
        "c": fit.posterior["c"].values,
        "lp": fit.sample_stats["lp"].values,
    }
    table, found = stiefel.summary(), findings(stiefel)
    classic = {row["variable"]: row["rhat_classic"] for row in found["variables"]}
    for name, x in series.items():
        expected = [x.mean(), x.std(ddof=1), *np.quantile(x, [0.05, 0.5, 0.95]), arviz.mcse(x)]
        expected += [arviz.ess(x), arviz.ess(x, method="tail", prob=(0.05, 0.95)), arviz.rhat(x)]
        assert list(table[name].values()) == pytest.approx(np.hstack(expected), rel=1e-8)
        assert classic[name] == pytest.approx(arviz.rhat(x, method="identity"))

    diagonal = np.einsum("cdir,cdr->icd", u**2, eigenvalues)
    rhat = dict(zip(fit.posterior["node"].values.astype(str), map(arviz.rhat, diagonal)))
    worst = found["frames"][0]["worst"]
    assert [row["name"] for row in worst] == sorted(rhat, key=rhat.get, reverse=True)[:5]
    assert [row["rhat"] for row in worst] == pytest.approx([rhat[row["name"]] for row in worst])


def test_converged_draws_pass_quietly(stiefel, path):
    result = stiefel("summary", path)
    assert result.stderr == ""
    found = findings(stiefel)
    assert (found["verdict_kind"], found["mode_agreement"], found["notes"]) == (
        "converged",
        None,
        [],
    )
    assert result.stdout.splitlines()[-1] == found["verdict"]
    assert "Converged" in result.stdout and "Rubin" in result.stdout
    assert "mode" not in result.stdout.replace("eigenmodel", "").replace(str(path), "")
    assert stiefel("summary", path, "--csv").stdout.splitlines()[0] == HEADER
    assert list(stiefel.summary()) == ["Lambda[1]", "Lambda[2]", "Lambda[3]", "c", "lp"]


def test_a_stuck_chain_is_warned_of(stiefel, tmp_path, seed):
    with h5py.File(write_converged(tmp_path / "draws.h5", seed, draws=100), "r+") as file:
        file["posterior/c"][:] = np.sin(np.arange(1, 401.0) ** 2).reshape(4, 100)
        file["posterior/c"][3] = 0
    # From R's `posterior` package, as in tests/unit/test_convergence.c.
    assert stiefel.summary()["c"]["rhat"] == pytest.approx(1.542359, abs=1e-6)
    assert "1.542 for c" in " ".join(stiefel("summary", "draws.h5", "--csv").stderr.split())


def test_equal_draws_have_no_rhat_and_are_not_converged(stiefel, path):
    with h5py.File(path, "r+") as file:
        for name in ("posterior/U", "posterior/Lambda", "posterior/c", "sample_stats/lp"):
            file[name][...] = np.full(file[name].shape, 0.1)
    assert np.isnan(stiefel.summary()["c"]["rhat"])
    assert kinds(findings(stiefel)) == {"stuck"}


def test_signs_of_u_do_not_count_but_a_stray_node_does(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["posterior/U"][1, :, :, 0] *= -1
    assert findings(stiefel)["converged"]
    with h5py.File(path, "r+") as file:
        file["posterior/U"][2, :, 6, 0] += 5
        file["posterior/node"][6] = "odd\x1b[2J"
    found = findings(stiefel)
    assert kinds(found) == {"frame"}
    assert found["frames"][0]["worst"][0]["name"] == "odd\x1b[2J"
    result = stiefel("summary", path)
    assert "worst nodes: odd?[2J" in result.stdout and "odd?[2J" in result.stderr


def test_slow_mixing_is_not_called_modes(stiefel, path, seed):
    with h5py.File(path, "r+") as file:
        steps = np.random.default_rng(seed).normal(size=(4, 2000))
        file["sample_stats/lp"][:] = steps.cumsum(axis=1) - 2066
    assert kinds(findings(stiefel)) == {"rhat", "ess"}
    warnings = " ".join(stiefel("summary", path).stderr.split())
    assert "slow mixing" in warnings and "--resume sampler.draws=" in warnings


def test_a_mode_as_good_as_the_best_is_not_to_be_dropped(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["posterior/Lambda"][3, :, 1] -= 10
        draws = file["posterior/Lambda"][:, :, 1]
    found, means = findings(stiefel), draws.mean(axis=1)
    assert (found["converged"], found["verdict_kind"]) == (False, "equal_modes")
    assert "Not converged" not in found["verdict"]
    (warning,) = found["warnings"]
    assert warning["kind"] == "modes" and "equally well" in warning["advice"]
    assert "best" not in warning["advice"] and "may cross" in warning["advice"]
    spread = np.ptp(means) / np.sqrt(np.mean(draws**2))
    assert found["mode_agreement"]["eigenvalue_spread"] == pytest.approx(spread, rel=1e-4)
    assert stiefel.summary()["Lambda[2]"]["mcse_mean"] == pytest.approx(means.std(ddof=1) / 2)
    said = stiefel("predict", path, "--top", 1).stderr
    assert "pools" in said and "warning" not in said


def test_chains_that_differ_only_in_u_say_where_and_how_far_they_agree(stiefel, path):
    from scipy.special import ndtr

    a, b = np.triu_indices(12, 1)
    with h5py.File(path, "r+") as file:
        file["posterior/U"][2, :, [4, 6]] *= 0.3
        file["posterior/Lambda"][...] *= 0.02
        for name, values in (("a", a), ("b", b), ("level", np.ones(len(a)))):
            file[f"observed_data/link_{name}"] = values.astype(np.int32)
        u, weights, c = (file[f"posterior/{name}"][()] for name in ("U", "Lambda", "c"))
    found = findings(stiefel)
    assert found["verdict_kind"] == "equal_modes" and len(found["modes"]) == 1
    agreement = found["mode_agreement"]
    assert agreement["nodes"] == 12 and agreement["nodes_differing"] >= 2
    assert {"n5", "n7"} <= {row["name"] for row in agreement["differing"]}
    eta = np.einsum("cdpr,cdr,cdpr->cdp", u[:, :, a], weights, u[:, :, b]) - c[:, :, None]
    expected = np.corrcoef(np.log(ndtr(eta).mean(axis=1))).min()
    assert agreement["link_correlation"] == pytest.approx(expected, abs=0.02)  # from 100 draws each
    assert "Placed differently" in stiefel("summary", path).stdout


def test_a_node_that_moved_at_the_same_distance_is_found(stiefel, tmp_path, seed):
    """Neither the diagonal nor the sample of other entries shows it."""
    with h5py.File(write_converged(tmp_path / "draws.h5", seed, 2, 600, 400), "r+") as file:
        file["posterior/U"][1, :, 1] *= -1
    found = findings(stiefel)
    assert found["frames"][0]["rhat"] < 1.05 and found["verdict_kind"] == "equal_modes"
    assert [row["name"] for row in found["mode_agreement"]["differing"]] == ["n2"]


def test_equal_cliques_can_be_arranged_in_many_equal_ways(stiefel, tmp_path, seed):
    """Five cliques lie round a circle, in any of 12 orders, and no chain changes its order."""
    np.savetxt(tmp_path / "y.txt", np.kron(np.eye(5), np.ones((16, 16))) - np.eye(80), "%d")
    job = ["data.network=y.txt", "sampler.chains=6", "sampler.warmup=300", "sampler.draws=400"]
    stiefel("run", *job, "sampler.thin=1", "sampler.search_effort=0.2", f"sampler.seed={seed}")
    found = findings(stiefel)
    assert found["verdict_kind"] == "equal_modes"
    assert found["mode_agreement"]["eigenvalue_spread"] < 0.02
    assert found["mode_agreement"]["nodes_differing"] >= 32


def test_modes_are_not_called_equal_while_a_chain_is_slow(stiefel, path, seed):
    with h5py.File(path, "r+") as file:
        file["posterior/Lambda"][3, :, 1] -= 50
        file["posterior/c"][0] += np.linspace(-0.2, 0.2, 2000)
    found = findings(stiefel)
    assert (found["verdict_kind"], found["mode_agreement"]) == ("not_converged", None)


@pytest.mark.parametrize(
    ("nodes", "wanders", "kind"),
    [(2500, False, "equal_modes"), (2500, True, "not_converged"), (100, False, "not_converged")],
)
def test_a_large_networks_chain_may_shift_but_not_wander(
    stiefel, tmp_path, seed, nodes, wanders, kind
):
    with h5py.File(write_converged(tmp_path / "draws.h5", seed, 3, 400, nodes), "r+") as file:
        file["posterior/Lambda"][0, :, 1] -= 40
        path = np.linspace(0, 120, 400) if wanders else 15 * (np.arange(400) > 220)
        file["posterior/Lambda"][2, :, 0] += path
    assert findings(stiefel)["verdict_kind"] == kind


def test_only_the_poor_modes_are_to_be_dropped(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["posterior/Lambda"][3, :, 1] -= 50
        file["sample_stats/lp"][1] -= 100
    found = findings(stiefel)
    assert found["verdict_kind"] == "not_converged"
    assert "--chains 1,3-4 " in found["warnings"][0]["advice"]
    assert "--chains 1,3-4" in stiefel("predict", path, "--top", 1).stderr
    assert findings(stiefel, "--chains", "1,3-4")["verdict_kind"] == "equal_modes"


@pytest.mark.parametrize("nodes, kind", [(100, "not_converged"), (2500, "equal_modes")])
def test_larger_networks_have_a_wider_band_of_equal_heights(stiefel, tmp_path, seed, nodes, kind):
    with h5py.File(write_converged(tmp_path / "draws.h5", seed, 2, 250, nodes), "r+") as file:
        file["sample_stats/lp"][1] -= 30
    found = findings(stiefel)
    assert found["verdict_kind"] == kind
    assert "--resume" not in found["warnings"][0]["advice"]


def test_a_rare_mode_seen_once_is_noted_and_one_seen_often_is_not(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["posterior/Lambda"][1, 500:510, 2] += 60
    found = findings(stiefel)
    (note,) = found["notes"]
    assert found["converged"] and note["kind"] == "rare_mode"
    assert "Lambda[3]" in note["problem"] and "in 1 visit" in note["problem"]
    with h5py.File(path, "r+") as file:
        file["posterior/Lambda"][:, 7::100, 2] += 60
    assert findings(stiefel)["notes"] == []


def test_node_effects_are_judged_without_a_row_each(stiefel, path, seed):
    with h5py.File(path, "r+") as file:
        effects = add_variable(file["posterior"], "a", (4, 2000, 12), ["node"], position=9)
        effects[...] = np.random.default_rng(seed).normal(size=effects.shape)
    assert findings(stiefel)["converged"] and "a[1]" not in stiefel.summary()
    with h5py.File(path, "r+") as file:
        file["posterior/a"][0, :, 9] += np.linspace(0, 6, 2000)
    found = findings(stiefel)
    assert kinds(found) == {"frame"} and found["verdict_kind"] == "not_converged"
    effects = found["frames"][1]
    assert (effects["variable"], effects["invariant"], effects["entries"]) == ("a", None, 12)
    assert effects["worst"][0]["name"] == "n10"


def test_entries_between_distant_nodes_are_judged(stiefel, tmp_path, seed):
    """The second chain repeats the first, but has the later half of the nodes mirrored."""
    with h5py.File(write_converged(tmp_path / "draws.h5", seed, 2, 8, 60_000), "r+") as file:
        u = np.tile(np.random.default_rng(seed).uniform(1, 1.1, (4, 60_000, 3)), (2, 2, 1, 1))
        u[1, :, 30_000:] *= -1
        file["posterior/U"][...], file["posterior/Lambda"][...] = u, 1
    assert 8 <= findings(stiefel)["frames"][0]["above_limit"] <= 16


def test_advice_names_no_method_that_would_refuse_the_fit(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["sample_stats/diverging"][2, 5] = 1
    assert "sampler.method=gibbs" in findings(stiefel)["warnings"][0]["advice"]
    with h5py.File(path, "r+") as file:
        add_variable(file["posterior"], "a", (4, 2000, 12), ["node"], position=9)[...] = 0
    assert "gibbs" not in findings(stiefel)["warnings"][0]["advice"]


@pytest.mark.parametrize("targets", [[], ["sampler.until_ess=5", "sampler.draws=2000"]])
def test_advice_to_take_more_draws_can_be_followed(stiefel, tmp_path, seed, targets):
    np.savetxt(tmp_path / "y.txt", np.random.default_rng(0).normal(size=(40, 3)) * [9, 3, 1])
    job = ["run", "model.type=pca", "data.table=y.txt", "sampler.draws=20", f"sampler.seed={seed}"]
    stiefel(*job, "sampler.thin=2", *targets)
    for _ in range(5):
        if (found := findings(stiefel))["converged"]:
            break
        advice = re.findall(r"sampler\.\w+=[\d.]*\d", found["warnings"][0]["advice"])
        stiefel(*job, "sampler.thin=2", "--resume", *advice)
    assert findings(stiefel)["converged"]


def test_divergences_are_warned_of(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["sample_stats/diverging"][2, 5:8] = 1
    assert "3 of 8000 draws" in stiefel("summary", path).stderr
    assert findings(stiefel, "--chains", "1,2,4")["converged"]


def test_modes_of_256_chains_fit_on_a_screen(stiefel, tmp_path, seed):
    path = write_converged(tmp_path / "draws.h5", seed, chains=256, draws=200, nodes=4)
    mode = np.arange(256) % 8
    with h5py.File(path, "r+") as file:
        file["sample_stats/lp"][:] -= 60 * mode[:, None]
        file["diagnostics/search_restarted"] = (np.arange(256) == 8).astype(float)
    found = findings(stiefel)
    assert [m["chains"] for m in found["modes"]] == [list(range(k, 257, 8)) for k in range(1, 9)]
    assert found["search"] == {"unaided": 31, "chains": 256}
    assert findings(stiefel, "--chains", "best")["chains"] == found["modes"][0]["chains"]
    result = stiefel("summary", "draws.h5")
    lines = (result.stdout + result.stderr).splitlines()
    assert len(lines) <= 36 and max(map(len, lines)) <= 100


def test_random_starts_on_the_protein_network_lie_in_several_modes(stiefel, shared_data, seed):
    network = f"data.network={shared_data}/networks/hoff.dat"
    settings = ["model.rank=3", "sampler.chains=24", "sampler.draws=400", "sampler.init=random"]
    result = stiefel("run", network, *settings, "sampler.patience=0", f"sampler.seed={seed}")
    assert "different modes" in result.stderr and "1 (best)" in result.stdout
    best = findings(stiefel)["modes"][0]
    # The means of protein.py, which says how they were obtained.
    assert best["mean_lp"] == pytest.approx(-2066, abs=8)
    assert best["eigenvalues"] == pytest.approx([139.9, 95.8, -106.8], abs=2)
    assert len(findings(stiefel, "--chains", "best")["modes"]) == 1


def test_random_starts_on_a_simulated_network_lie_in_several_modes(stiefel, seed):
    """Rank 1 must choose between a positive and a weaker negative eigenvalue."""
    stiefel("simulate", "--nodes", 60, "--lambda", "90,-60", "--c", 0.5)
    job = ["data.network=simulated.csv", "model.rank=1", "sampler.init=random", "sampler.chains=24"]
    job += ["sampler.warmup=150", "sampler.draws=150", "sampler.thin=1", f"sampler.seed={seed}"]
    assert "different modes" in stiefel("run", *job).stderr
    found = findings(stiefel)
    assert found["verdict_kind"] == "not_converged"
    assert found["modes"][0]["eigenvalues"][0] > 0 > found["modes"][-1]["eigenvalues"][0]
    assert "sampler.init=search" in found["warnings"][0]["advice"]
    assert len(findings(stiefel, "--chains", "best")["modes"]) == 1


def test_the_default_protein_fit_has_one_mode(stiefel, protein_fit):
    found = findings(stiefel, file=protein_fit)
    assert [mode["chains"] for mode in found["modes"]] == [[1, 2, 3, 4]]
    assert found["search"]["chains"] == 4 and found["converged"]


def test_chains_are_selected(stiefel, path):
    with h5py.File(path) as file:
        expected = file["posterior/c"][[0, 2, 3]].mean()
    assert stiefel.summary(path, "--chains=3-4,1")["c"]["mean"] == pytest.approx(expected, rel=1e-9)


def test_an_unfinished_file_says_how_far_it_has_come(stiefel, path):
    with h5py.File(path, "r+") as file:
        file["sample_stats/lp"][:, 1000:] = np.nan
        file["posterior/U"][1, 800:] = np.nan
        expected = file["posterior/c"][:, :800].mean()
        file.flush()
        assert "800 to 1000 of 2000 draws" in stiefel("summary", path).stdout
        assert "Unfinished" in stiefel("summary", path, "--csv").stderr
        assert stiefel.summary()["c"]["mean"] == pytest.approx(expected, rel=1e-9)
        file["sample_stats/lp"][...] = np.nan
    assert "0 of 2000 draws" in stiefel("summary", path).stdout
    assert kinds(findings(stiefel, "--chains", "best")) == {"few_draws"}


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([], "name a draws file"),
        (["absent.h5"], "absent.h5"),
        (["."], "not a draws file"),
        (["draws.h5", "other.h5"], "one draws file"),
        (["draws.h5", "--cvs"], "--csv"),
        (["draws.h5", "--csv", "--json"], "not both"),
        (["draws.h5", "--chains"], "needs a value"),
        (["draws.h5", "--chains", "2-5"], "chains 1 to 4"),
        (["draws.h5", "--chains", "0"], "chains 1 to 4"),
        (["draws.h5", "--chains", "3-1"], "1,3-5"),
        (["draws.h5", "--chains", "1,"], "1,3-5"),
    ],
)
def test_bad_usage_is_refused(stiefel, path, arguments, message):
    assert message in stiefel("summary", *arguments, expect=2).stderr


DAMAGES = {
    "upgrade stiefel": lambda file: file.attrs.modify("format_version", 99),
    "not a stiefel draws file": lambda file: file.attrs.pop("format_version"),
    "Lambda is missing": lambda file: file.pop("posterior/Lambda"),
    "lp is missing": lambda file: file.pop("sample_stats/lp"),
    "draw 8 of chain 2": lambda file: file["posterior/U"].__setitem__((1, 7, 0, 0), np.nan),
}


@pytest.mark.parametrize("message", DAMAGES)
def test_damaged_files_are_refused(stiefel, path, message):
    with h5py.File(path, "r+") as file:
        DAMAGES[message](file)
    assert message in stiefel("summary", path, expect=2).stderr


def test_a_file_cut_short_is_refused_in_one_line(stiefel, path):
    path.write_bytes(path.read_bytes()[:100_000])
    (line,) = stiefel("summary", path, expect=2).stderr.splitlines()
    assert "cut short" in line


def test_a_damaged_heap_of_names_is_refused(stiefel, path):
    content = bytearray(path.read_bytes())
    objects = content.index(b"GCOL") + 16
    content[objects : objects + 64] = bytes(64)
    path.write_bytes(content)
    assert "draws.h5 is damaged" in stiefel("summary", path, expect=2).stderr
