"""The library against SciPy, which is given batches so that Python's overhead does not count."""

import os
import subprocess
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import ortho_group, vonmises_fisher

BUILD = Path(os.environ.get("STIEFEL", "build/stiefel")).parent
KAPPA = 20


def compare(name, m, count, scipy_draw):
    command = [BUILD / "tests/bench/peers/time_library", name, str(m), str(count), str(KAPPA)]
    ours = float(subprocess.check_output(command))
    draw = partial(scipy_draw, size=count, random_state=np.random.default_rng(1))
    theirs = min(timeit.repeat(draw, number=1, repeat=3)) / count
    print(
        f"{name:8} {m:5} {1e6 * ours:12.3f} {1e6 * theirs:12.3f} {theirs / ours:8.1f}x", flush=True
    )


def race_scipy():
    print(f"Microseconds a draw: von Mises-Fisher with kappa = {KAPPA}, and uniform m x m")
    print(f"{'':8} {'m':>5} {'stiefel':>12} {'SciPy':>12} {'our lead':>9}  (target: above 1)")
    for m, count in ((3, 300_000), (50, 50_000), (1000, 3000)):
        compare("vmf", m, count, vonmises_fisher(np.full(m, m**-0.5), KAPPA).rvs)
    for m, count in ((3, 20_000), (50, 500), (1000, 2)):
        compare("uniform", m, count, partial(ortho_group.rvs, m))
