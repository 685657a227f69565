"""Fits networks with stiefel, Stan and NumPyro, each on one core, and races SciPy's samplers.

The peers get a head start: they begin at a draw from the best mode, with every parameter scaled by
its posterior sd, and Stan's compilation is not counted. stiefel runs with its default settings.

With --fits, NumPyro races the fits that `bench_convergence.py --keep FOLDER` made on two cores. It
takes one fit on each core at a time.
"""

import argparse
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import arviz
import h5py
import numpy as np
from race_scipy import race_scipy

HERE = Path(__file__).resolve().parent
PROGRAM = os.environ.get("STIEFEL", "build/stiefel")
STAN = ["Rscript", HERE / "fit_stan.R", HERE / "eigenmodel.stan", os.environ["PEERS_CACHE"]]
PEERS = {"stan": STAN, "numpyro": [sys.executable, HERE / "fit_numpyro.py"]}

# A shorter warm-up would estimate a worse metric than the one that the peers are given.
SHORTEST_METRIC_WARMUP = 150

SUITE_SAMPLING = "12s"

# Warm-up and draws of each peer's one chain. A gradient costs 48 times more on the second network.
SCHEDULES = {
    "hoff.dat": {"stan": (150, 1000), "numpyro": (200, 2000)},
    "bio-yeast-protein-inter.edges": {"stan": (10, 30), "numpyro": (30, 200)},
}


@dataclass
class Result:
    draws: np.ndarray  # chain, draw, then Lambda (downward) and c
    sampling_seconds: float
    process_seconds: float
    megabytes: float

    def each(self, statistic):
        return np.array([statistic(self.draws[:, :, k]) for k in range(self.draws.shape[2])])

    @property
    def ess(self):
        return self.each(arviz.ess).min()

    @property
    def rate(self):
        return self.ess / self.sampling_seconds


def measure(command, folder):
    """Seconds and peak megabytes. GNU time does not count this process's memory, as wait4 would."""
    began = time.perf_counter()
    timed = ["time", "--format=%M", f"--output={folder}/memory.txt", *map(str, command)]
    result = subprocess.run(timed, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{result.stdout}{result.stderr}")
    return time.perf_counter() - began, float(np.loadtxt(folder / "memory.txt")) / 1024


def write_pairs(data, m, path):
    """Rows of i, j and +1 or -1, for each observed pair."""
    side = np.triu(np.full((m, m), -1, dtype=np.int8), 1)
    for name, value in (("link", 1), ("missing", 0)):
        if f"{name}_a" in data:
            side[data[f"{name}_a"][:], data[f"{name}_b"][:]] = value
    i, j = np.nonzero(side)
    np.savetxt(path, np.column_stack([i, j, side[i, j]]), fmt="%d")


def write_head_start(posterior, chain, folder):
    """Rows of X = U (X'X)^(1/2), where X'X is near mI, then a row of Lambda and a row of c."""
    u, eigenvalues, c = (posterior[name][chain] for name in ("U", "Lambda", "c"))
    m, rank = u.shape[1:]
    x_sd = np.sqrt(m * u.var(axis=0) + np.mean(u**2, axis=0) / 2)
    # Unequal lengths, since eigh has no gradient where eigenvalues repeat.
    x = np.sqrt(m + np.arange(rank)) * u[-1]
    np.savetxt(folder / "start.txt", np.vstack([x, eigenvalues[-1], [c[-1]] * rank]))
    np.savetxt(folder / "scale.txt", np.vstack([x_sd, eigenvalues.std(axis=0), [c.std()] * rank]))


def fit_stiefel(network, rank, options, folder):
    path = folder / "draws.h5"
    settings = [f"data.network={network}", f"model.rank={rank}", f"output.file={path}"]
    seconds, megabytes = measure([PROGRAM, "run", *settings, *options.set], folder)
    return read_fit(path, folder, 1, seconds, megabytes)


def read_fit(path, folder, cores, seconds=np.nan, megabytes=np.nan):
    """Also leaves the data and the head start in `folder`, for the peers."""
    summary = json.loads(subprocess.check_output([PROGRAM, "summary", path, "--json"]))
    best = [chain - 1 for chain in summary["modes"][0]["chains"]]
    with h5py.File(path) as file:
        posterior = file["posterior"]
        write_pairs(file["observed_data"], posterior["U"].shape[2], folder / "pairs.txt")
        write_head_start(posterior, best[0], folder)
        draws = np.dstack([posterior["Lambda"][best], posterior["c"][best]])
        sampling = cores * float(np.squeeze(file.attrs["sampling_seconds"]))
        return Result(draws, sampling, seconds, megabytes)


def fit_peer(name, warmup, draws, folder):
    adapt = int(warmup >= SHORTEST_METRIC_WARMUP)
    seconds, megabytes = measure([*PEERS[name], folder, warmup, draws, adapt], folder)
    values = np.loadtxt(folder / "draws.txt")
    values[:, :-1] = -np.sort(-values[:, :-1])
    return Result(values[None], float(np.loadtxt(folder / "seconds.txt")), seconds, megabytes)


def largest_gap(ours, theirs):
    """Between the posterior means, in standard errors. The sd is ours, which is better known."""
    error = ours.each(np.std) * np.sqrt(1 / ours.each(arviz.ess) + 1 / theirs.each(arviz.ess))
    return np.max(np.abs(ours.each(np.mean) - theirs.each(np.mean)) / error)


def print_result(name, result, ours):
    rate, lead = result.rate, ours.rate / result.rate
    means = " ".join(f"{mean:.4g}" for mean in result.each(np.mean))
    print(
        f"{name:8} {result.draws[..., 0].size:6} {result.ess:6.0f} {rate:10.4g} {lead:7.0f}x "
        f"{result.ess / result.process_seconds:10.4g} {result.process_seconds:8.1f} "
        f"{result.megabytes:8.0f} {largest_gap(ours, result):5.1f}  {means}"
        + ("  (ESS is rough below 100)" if result.ess < 100 else ""),
        flush=True,
    )


def race_network(network, rank, options, leads):
    """Whether the posteriors agree. Adds our lead over each peer to its list in `leads`."""
    print(f"\n{network.name}, rank {rank}: the smallest bulk ESS of Lambda and c")
    print(f"{'':22} {'ESS/s while sampling':>19} {'whole process':>19} {'peak':>8} {'gap':>5}")
    print(f"{'':9} draws    ESS {'':10} our lead      ESS/s  seconds       MB   /se  means")
    agree = True
    with tempfile.TemporaryDirectory() as folder:
        ours = fit_stiefel(network, rank, options, Path(folder))
        print_result("stiefel", ours, ours)
        for name in (name for name in PEERS if name in options.peers):
            warmup, draws = SCHEDULES.get(network.name, SCHEDULES["hoff.dat"])[name]
            theirs = fit_peer(name, options.warmup or warmup, options.draws or draws, Path(folder))
            print_result(name, theirs, ours)
            leads.setdefault(name, []).append(ours.rate / theirs.rate)
            agree &= largest_gap(ours, theirs) < 5
    print("The posteriors agree." if agree else "THE POSTERIORS DISAGREE.")
    return agree


def race_fit(path):
    """Returns our lead. A chain that misses a mode has a small sd, and an ESS that is too high."""
    with tempfile.TemporaryDirectory() as folder:
        ours = read_fit(path, Path(folder), cores=2)
        theirs = fit_peer("numpyro", SHORTEST_METRIC_WARMUP, SUITE_SAMPLING, Path(folder))
    explored = np.min(theirs.each(np.std) / ours.each(np.std))
    print(
        f"{path.stem:36} ours {ours.rate:7.1f}, theirs {theirs.rate:7.2f} (ESS {theirs.ess:5.0f}): "
        f"{ours.rate / theirs.rate:6.1f} times; means {largest_gap(ours, theirs):.1f} errors "
        f"apart; its least sd is {explored:.2f} of ours",
        flush=True,
    )
    return ours.rate / theirs.rate


def take_core(cores):
    os.sched_setaffinity(0, {cores.get()})


def race_fits(paths):
    cores = multiprocessing.Queue()
    for core in sorted(os.sched_getaffinity(0))[:2]:
        cores.put(core)
    print("Effective draws a core-second while sampling, for the slowest of Lambda and c")
    with ProcessPoolExecutor(2, initializer=take_core, initargs=[cores]) as pool:
        leads = np.array(list(pool.map(race_fit, paths)))
    print(f"Lead over numpyro: median {np.median(leads):.0f}, worst {leads.min():.1f} (target: 10)")


def default_networks():
    if "STIEFEL_DATA" not in os.environ:
        print("STIEFEL_DATA is not set, so the race is on the example network.")
        return [Path("examples/network.csv")]
    return [Path(os.environ["STIEFEL_DATA"], "networks", name) for name in SCHEDULES]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    everyone = [*PEERS, "scipy"]
    parser.add_argument("--peers", nargs="+", choices=everyone, default=everyone)
    parser.add_argument("--network", nargs="+", type=Path, help="default: those of SCHEDULES")
    parser.add_argument("--rank", nargs="+", type=int, default=[3])
    parser.add_argument("--warmup", type=int, help="of each peer")
    parser.add_argument("--draws", type=int, help="of each peer")
    parser.add_argument("--set", nargs="+", default=[], metavar="KEY=VALUE", help="for stiefel")
    parser.add_argument("--fits", nargs="+", type=Path, help="draws files to race NumPyro against")
    options = parser.parse_args()
    if options.fits:
        return race_fits(options.fits)

    if "stan" in options.peers:
        subprocess.run(STAN, check=True)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    if "scipy" in options.peers:
        race_scipy()
    if set(options.peers) & set(PEERS):
        leads = {}
        networks = options.network or default_networks()
        agreed = [race_network(n, rank, options, leads) for n in networks for rank in options.rank]
        for name, each in leads.items():
            print(f"Lead over {name}: median {np.median(each):.0f}, worst {min(each):.0f}")
        sys.exit(0 if all(agreed) else 1)


if __name__ == "__main__":
    main()
