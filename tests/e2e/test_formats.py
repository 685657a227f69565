"""Files of format version 1, kept in tests/formats, open and resume in every later version."""

import shutil

import numpy as np
import pytest
from runs import contents

RUNS = ["eigenmodel-auto", "eigenmodel-gibbs", "bmf-auto", "bmf-gibbs", "svd-auto", "pca-auto"]


@pytest.mark.parametrize("name", RUNS)
def test_a_version_1_run_opens_and_goes_on(stiefel, root, tmp_path, name):
    shutil.copytree(root / "tests" / "formats" / "v1", tmp_path, dirs_exist_ok=True)
    before = contents(tmp_path / f"{name}.h5")
    assert stiefel.summary(f"{name}.h5")["lp"]["mean"] == pytest.approx(
        before["sample_stats/lp"].mean(), rel=1e-4
    )
    stiefel("run", f"{name}.ini", "sampler.draws=20", "--resume")
    after = contents(tmp_path / f"{name}.h5")
    assert after["sample_stats/lp"].shape == (2, 20)
    assert np.isfinite(after["sample_stats/lp"]).all()
    for key, values in before.items():
        if key.startswith("posterior/") and values.ndim >= 2:
            np.testing.assert_array_equal(after[key][:, :10], values)
