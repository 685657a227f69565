"""The files of every released format, kept in tests/formats, open and resume in later versions."""

import shutil

import h5py
import numpy as np
import pytest
from conftest import ROOT
from runs import attributes, contents

FORMATS = ROOT / "tests" / "formats"
DRAWS_FORMATS = {"v1": 1, "v2": 2, "v3": 2}  # a folder is named for its checkpoints' version
RUNS = sorted(str(path.relative_to(FORMATS).with_suffix("")) for path in FORMATS.glob("v*/*.ini"))


@pytest.fixture
def version_1(tmp_path):
    shutil.copytree(FORMATS / "v1", tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("run", RUNS)
def test_a_released_run_opens_and_goes_on(stiefel, tmp_path, run):
    version, name = run.split("/")
    shutil.copytree(FORMATS / version, tmp_path, dirs_exist_ok=True)
    before = contents(tmp_path / f"{name}.h5")
    assert stiefel.summary(f"{name}.h5")["lp"]["mean"] == pytest.approx(
        before["sample_stats/lp"].mean(), rel=1e-4
    )
    for draws in (15, 20):  # the second time, from a checkpoint of today's format
        stiefel("run", f"{name}.ini", f"sampler.draws={draws}", "--resume")
    after = contents(tmp_path / f"{name}.h5")
    assert after["sample_stats/lp"].shape == (2, 20)
    assert np.isfinite(after["sample_stats/lp"]).all()
    assert attributes(tmp_path / f"{name}.h5")["format_version"] == DRAWS_FORMATS[version]
    for key, values in before.items():
        if key.startswith("posterior/") and values.ndim >= 2:
            np.testing.assert_array_equal(after[key][:, :10], values)


@pytest.mark.parametrize(
    "change", ["model.node_effects=true", "data.kind=directed", "parallel.likelihood=moments"]
)
def test_a_setting_that_version_1_lacks_cannot_change_its_run(stiefel, version_1, change):
    result = stiefel("run", "eigenmodel-auto.ini", "sampler.draws=20", change, "--resume", expect=2)
    assert f"{change.split('=')[0]} was" in result.stderr


def test_what_version_1_ignored_for_a_table_stays_ignored(stiefel, version_1, tmp_path):
    ignored = {"model.response": "ordinal", "data.holdout": "0.2"}
    settings = [f"{key}={value}" for key, value in ignored.items()]
    with h5py.File(tmp_path / "svd-auto.h5", "r+") as file:
        file.attrs.update(ignored)
    for draws in (15, 20):
        stiefel("run", "svd-auto.ini", *settings, f"sampler.draws={draws}", "--resume")
    assert contents(tmp_path / "svd-auto.h5")["posterior/sigma2"].shape == (2, 20)
