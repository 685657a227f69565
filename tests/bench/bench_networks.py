"""Whole fits of real networks at rank 3 on two ranks: time, memory, mixing, and the search.

Without arguments it makes the fits below, in about 40 minutes. Otherwise it fits the one network
named, with the settings that follow it.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from measure import PROGRAM, network_folder, run_on_ranks

FITS = [
    ["hoff.dat"],
    ["bio-yeast-protein-inter.edges"],
    ["facebook_combined.txt"],
    ["CA-GrQc.txt"],
    ["CA-GrQc.txt", "sampler.chains=1", "sampler.seed=2"],
    ["CA-HepTh.txt", "sampler.chains=2", "sampler.warmup=200", "sampler.draws=200"]
    + ["sampler.search_effort=0.5"],
    # Only for its memory.
    ["musae_git_edges.csv", "sampler.chains=1", "sampler.init=spectral", "sampler.warmup=7"]
    + ["sampler.draws=1"],
]


def summarise(path, *options):
    """The summary, and its rows by name."""
    summary = json.loads(subprocess.check_output([PROGRAM, "summary", path, "--json", *options]))
    rows = summary["variables"] + summary["frames"]
    return summary, {row["variable"]: row for row in rows if row["ess_bulk"]}


def report(path):
    summary, rows = summarise(path)
    alone = [summarise(path, "--chains", str(chain))[1] for chain in summary["chains"]]
    with h5py.File(path) as file:
        steps, lp = file["sample_stats/n_steps"][:], file["sample_stats/lp"][:]
        sampling = float(np.squeeze(file.attrs["sampling_seconds"]))
    print(f"  sampling {sampling:.1f} s, {steps.mean():.1f} gradients a draw")
    print(f"  mean lp by chain: {np.round(np.sort(lp.mean(axis=1))[::-1][:8]).tolist()}", end="")
    print(f", lowest {lp.mean(axis=1).min():.0f}; search: {summary['search']}")
    for name, row in rows.items():
        # Chains in different modes have next to no ESS together, however well each one mixes.
        within = sum(chain[name]["ess_bulk"] for chain in alone)
        print(
            f"  {name:10} mean {row.get('mean', np.nan):10.2f}  R-hat {row['rhat']:.3f}"
            f"  ESS {row['ess_bulk']:5.0f}  gradients for each {steps.sum() / row['ess_bulk']:5.0f}"
            f", or {steps.sum() / within:.0f} within chains"
        )
    print(f"  {summary['divergences']} divergences. {summary['verdict']}", flush=True)


def fit(network, *settings):
    with tempfile.TemporaryDirectory() as folder:
        data = f"data.network={network_folder() / network}"
        seconds, megabytes = run_on_ranks(2, ["run", data, "model.rank=3", *settings], folder)
        print(f"{network} {' '.join(settings)}: {seconds:.1f} s, {megabytes:.0f} MB a rank")
        report(Path(folder) / "draws.h5")


if __name__ == "__main__":
    print("targets: protein under 5 s; facebook and GrQc under 10 minutes, with at most 80")
    print("gradients for an effective draw of Lambda and c; musae_git under 300 MB a rank")
    for arguments in [sys.argv[1:]] if sys.argv[1:] else FITS:
        fit(*arguments)
