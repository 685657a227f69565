"""Large networks at rank 3 on two ranks: a whole run by `auto`, and its lead over `pairs`.

Without arguments it runs every case, which takes about an hour and a quarter. Otherwise it runs the
cases named, and arguments with an equals sign are settings for the whole runs:
`bench_large.py grqc sampler.seed=2`.

The lead compares the whole run's sampling, corrections included, with a short run by `pairs`,
or on the two largest networks with a gradient of bench_pairs.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from bench_networks import report, summarise
from measure import PROGRAM, launch, network_folder, run_on_ranks

NETWORKS = {
    "grqc": "CA-GrQc.txt",
    "facebook": "facebook_combined.txt",
    "github": "musae_git_edges.csv",
    "caida": "tech-RL-caida.edges.gz",
}

WHOLE_RUNS = {
    "grqc": ("under 3 minutes", []),
    "facebook": ("the best chain's mean lp above -179,200", []),
    "github": ("under 25 minutes", ["sampler.chains=2", "sampler.draws=250"]),
    "caida": (
        "about an hour, under 1.5 GB a rank",
        ["sampler.chains=2", "sampler.warmup=150", "sampler.draws=100"],
    ),
}

LEADS = {"grqc": 6, "facebook": 2, "github": 20, "caida": 50}

# Pairs are too slow on these for a warm-up, let alone an effective sample size.
BY_TRAJECTORY = {"github", "caida"}


def fit(name, settings, folder):
    """The draws file, the seconds of the whole process, and the megabytes of the fullest rank."""
    data = f"data.network={network_folder() / NETWORKS[name]}"
    seconds, megabytes = run_on_ranks(2, ["run", data, "model.rank=3", *settings], folder)
    return Path(folder) / "draws.h5", seconds, megabytes


def sampling_cost(path):
    """Seconds on two cores, and the gradients of all chains."""
    with h5py.File(path) as file:
        gradients = file["sample_stats/n_steps"][:].sum()
        return float(np.squeeze(file.attrs["sampling_seconds"])), gradients


def least_ess(path):
    """Of Lambda and c, added up within chains, since chains may lie in different modes."""
    chains = summarise(path)[0]["chains"]
    alone = [summarise(path, "--chains", str(chain))[1] for chain in chains]
    names = [name for name in alone[0] if name == "c" or name.startswith("Lambda")]
    return min(sum(rows[name]["ess_bulk"] for rows in alone) for name in names)


def effective_draws_a_second(path):
    return least_ess(path) / sampling_cost(path)[0]


def seconds_a_gradient(path):
    seconds, gradients = sampling_cost(path)
    return seconds / gradients


def lead(name, path):
    if name in BY_TRAJECTORY:
        # A trajectory has as many gradients by either back end. Those of pairs are counted
        # without their exact value and their work for each node, which favours them.
        with h5py.File(path) as file:
            nodes = len(file["observed_data/node"])
        timer = [*launch(2)[:-1], PROGRAM.parent / "tests/bench/bench_pairs", str(nodes)]
        pairs, moments = float(subprocess.check_output(timer)), seconds_a_gradient(path)
        figures, ratio = f"{moments:.4f} s a gradient, and {pairs:.2f} by pairs", pairs / moments
    else:
        short = ["parallel.likelihood=pairs", "sampler.chains=1", "sampler.search_effort=0.1"]
        short += ["sampler.warmup=150", "sampler.draws=100", "sampler.patience=0"]
        with tempfile.TemporaryDirectory() as folder:
            pairs = effective_draws_a_second(fit(name, short, folder)[0])
        moments = effective_draws_a_second(path)
        figures = f"{moments:.2f} effective draws a second, and {pairs:.2f} by pairs"
        ratio = moments / pairs
    print(f"  {figures}: {ratio:.1f} times (target: {LEADS[name]})", flush=True)


def run_case(name, extra):
    target, settings = WHOLE_RUNS[name]
    with tempfile.TemporaryDirectory() as folder:
        path, seconds, megabytes = fit(name, settings + extra, folder)
        with h5py.File(path) as file:
            back_end = file.attrs["likelihood"]
        print(f"{name} by {back_end}: {seconds:.0f} s, {megabytes:.0f} MB a rank; target: {target}")
        report(path)
        lead(name, path)


if __name__ == "__main__":
    given = [argument for argument in sys.argv[1:] if "=" in argument]
    chosen = [argument for argument in sys.argv[1:] if "=" not in argument] or NETWORKS
    if not set(chosen) <= set(NETWORKS):
        sys.exit(f"the cases are {', '.join(NETWORKS)}")
    for case in chosen:
        run_case(case, given)
