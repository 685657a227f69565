"""The set-up of bmf at m = 4,000 (or the m given), on one rank and on two: time and peak memory."""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from measure import launch, run_on_ranks

JOB = ["model.type=bmf", "data.a=a.h5:/A", "data.b=b.txt", "data.c=c.txt", "sampler.chains=2"]
SHORT = ["sampler.warmup=10", "sampler.draws=20", "sampler.init=spectral"]


def write_matrices(folder, m):
    """A row at a time, since a child's peak memory counts from this process's."""
    rng = np.random.default_rng(0)
    with h5py.File(folder / "a.h5", "w") as file:
        a = file.create_dataset("A", (m, m), "f8")
        for i in range(m):
            a[i] = rng.normal(size=m)
    np.savetxt(folder / "b.txt", [3, 2, 1])
    np.savetxt(folder / "c.txt", rng.normal(size=(m, 3)))


def set_up(folder, ranks):
    """Seconds, the megabytes of the fullest rank, and what `check` expected of those."""
    plan = subprocess.check_output([*launch(ranks), "check", *JOB, *SHORT], cwd=folder, text=True)
    expected = dict(line.split(": ", 1) for line in plan.splitlines())["memory per rank"]
    _, megabytes = run_on_ranks(ranks, ["run", *JOB, *SHORT, "--force"], folder)
    with h5py.File(folder / "draws.h5") as file:
        return float(np.squeeze(file.attrs["setup_seconds"])), megabytes, expected


def main():
    m = int(sys.argv[1]) if len(sys.argv) > 1 else 4000
    with tempfile.TemporaryDirectory() as name:
        write_matrices(Path(name), m)
        one, two = (set_up(Path(name), ranks) for ranks in (1, 2))
    for ranks, (seconds, megabytes, expected) in (("one rank", one), ("two ranks", two)):
        print(f"m = {m}, {ranks}: {seconds:.1f} s, {megabytes:.0f} MB a rank (check: {expected})")
    print(f"  two ranks take {two[0] / one[0]:.0%} of the time (target: under 100%)")
    print(f"  and each holds {two[1] / one[1]:.0%} of the memory (target: at most 60%)")


if __name__ == "__main__":
    main()
