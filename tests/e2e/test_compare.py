"""Held-out scores against dense NumPy, and `stiefel compare`."""

import numpy as np
import pytest
from oracle import DenseFit, write_network
from scipy.stats import mannwhitneyu

NAMES = [f"n{k}" for k in range(90)]


@pytest.fixture(scope="module")
def fit(module_stiefel, seed):
    """Fits a weighted network, once for each name."""
    write_network(module_stiefel.directory / "network.csv", NAMES, seed, weights=3)

    def run(name, *settings):
        path = module_stiefel.directory / f"{name}.h5"
        short = ["sampler.chains=2", "sampler.warmup=100", "sampler.draws=100"]
        common = ["data.network=network.csv", "data.holdout=0.3", f"output.file={path}", *short]
        if not path.exists():
            keys = {setting.split("=")[0] for setting in settings}
            module_stiefel("run", *(s for s in common if s.split("=")[0] not in keys), *settings)
        return path

    return run


def held_out_figures(path, levels):
    """Per held-out pair: the log probability of its level, P(link), and whether it is linked."""
    dense = DenseFit(path)
    pairs = np.triu(dense.held_out)
    at_least = [dense.probability(level)[pairs] for level in range(1, levels)]
    exactly = -np.diff([np.ones(pairs.sum()), *at_least, np.zeros(pairs.sum())], axis=0)
    observed = dense.held_out_level[pairs].astype(int)
    return np.log(exactly[observed, range(len(observed))]), at_least[0], observed > 0


@pytest.mark.parametrize(("response", "levels"), [("binary", 2), ("ordinal", 4)])
def test_held_out_scores(stiefel, fit, response, levels):
    path = fit(response, f"model.response={response}")
    logs, probabilities, linked = held_out_figures(path, levels)
    (row,) = stiefel.table("compare", path, "--csv")
    assert int(row["held_out_pairs"]) == len(logs)
    assert float(row["log_score"]) == pytest.approx(logs.mean())
    wins = mannwhitneyu(probabilities[linked], probabilities[~linked]).statistic
    assert float(row["auc"]) == pytest.approx(wins / linked.sum() / (~linked).sum())


def test_the_true_rank_beats_a_lower_one(stiefel, fit):
    paths = [fit("rank1", "model.rank=1"), fit("binary")]
    lower, true = stiefel.table("compare", *paths, "--csv")
    differences = held_out_figures(paths[0], 2)[0] - held_out_figures(paths[1], 2)[0]
    assert (lower["rank"], true["rank"], true["difference"]) == ("1", "2", "0")
    assert float(lower["difference"]) == pytest.approx(differences.mean())
    se = differences.std(ddof=1) / np.sqrt(len(differences))
    assert float(lower["difference_se"]) == pytest.approx(se)

    result = stiefel("compare", *paths)
    assert [line.endswith("best") for line in result.stdout.splitlines()] == [False, False, True]
    assert "cannot be compared" not in result.stderr


@pytest.mark.parametrize(
    ("name", "setting", "warning"),
    [
        ("resplit", "data.holdout_seed=99", "hold out different pairs"),
        ("whole", "data.holdout=0", "hold out different pairs"),
        ("strong", "data.threshold=1", "different data"),
    ],
)
def test_unlike_fits_draw_a_warning(stiefel, fit, name, setting, warning):
    result = stiefel("compare", fit("binary"), fit(name, setting))
    assert warning in result.stderr
    assert "best" not in result.stdout


def test_bad_requests_are_refused(stiefel, fit):
    assert "name the draws files" in stiefel("compare", expect=2).stderr
    assert "absent.h5" in stiefel("compare", fit("binary"), "absent.h5", expect=2).stderr
