"""The share of a run with 256 protein chains, on two ranks, that goes to checks and to waiting.

Settings given as arguments are passed on, such as sampler.draws=100 for a shorter run.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py

PROGRAM = os.environ.get("STIEFEL", Path(__file__).resolve().parents[2] / "build" / "stiefel")


def main():
    if not os.environ.get("STIEFEL_DATA"):
        print("many chains: skipped, since STIEFEL_DATA is not set")
        return
    network = Path(os.environ["STIEFEL_DATA"]) / "networks" / "hoff.dat"
    launcher = [*shlex.split(os.environ.get("MPIRUN", "mpirun")), "-n", "2"]
    settings = [f"data.network={network}", "model.rank=3", "sampler.chains=256", *sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "draws.h5"
        command = [*launcher, PROGRAM, "run", *settings, f"output.file={output}"]
        summary = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        with h5py.File(output) as file:
            times = dict(file.attrs)
    total = times["warmup_seconds"] + times["sampling_seconds"]
    print(f"256 protein chains on 2 ranks: {total:.0f} s")
    print(f"  checks at rank 0: {times['check_seconds'] / total:.2%} (target: under 2%)")
    print(f"  writing, or waiting for the other rank: {times['idle_seconds'] / total:.2%}")
    print(f"  lines of summary: {len(summary.splitlines())} (target: one screen)")


if __name__ == "__main__":
    main()
