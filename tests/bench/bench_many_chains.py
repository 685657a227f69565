"""The share of a run with 256 protein chains, on two ranks, that goes to checks and to waiting.

Settings given as arguments are passed on, such as sampler.draws=100 for a shorter run.
"""

import sys
import tempfile
from pathlib import Path

import h5py
from measure import network_folder, run_on_ranks


def main():
    network = network_folder() / "hoff.dat"
    settings = [f"data.network={network}", "model.rank=3", "sampler.chains=256", *sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        _, megabytes = run_on_ranks(2, ["run", *settings], folder)
        summary = (Path(folder) / "output").read_text()
        with h5py.File(Path(folder) / "draws.h5") as file:
            times = dict(file.attrs)
            lp = file["sample_stats/lp"][:].mean(axis=1)
            restarted = file["diagnostics/search_restarted"][:].sum()
    total = times["warmup_seconds"] + times["sampling_seconds"]
    print(f"{len(lp)} protein chains on 2 ranks: {total:.0f} s, {megabytes:.0f} MB a rank")
    print(f"  {restarted:.0f} restarted after the search; the lowest mean lp is {lp.min():.0f}")
    print(f"  checks at rank 0: {times['check_seconds'] / total:.2%} (target: under 2%)")
    print(f"  writing, or waiting for the other rank: {times['idle_seconds'] / total:.2%}")
    print(f"  lines of summary: {len(summary.splitlines())} (target: one screen)")


if __name__ == "__main__":
    main()
