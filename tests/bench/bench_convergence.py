"""Default fits of real networks on two ranks: how many converge, how fast, and whether rightly.

The suite `undirected` fits 14 networks at ranks 2, 3 and 5. A verdict of convergence is checked
against the known posterior where there is one, and against the other seed. The suite `shapes` fits
directed and two-mode networks, with and without node effects, and an ordinal table.
"""

import argparse
import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from measure import network_folder, run_on_ranks

sys.path.append(str(Path(__file__).parents[1] / "e2e"))
from weak_factors import largest_gap, reference_for

UNDIRECTED = [
    "monks.csv",
    "lopho_network.csv",
    "GCSPspaceoverlap3.csv",
    "karate.gml",
    "soc-dolphins.mtx",
    "out.moreno_train",
    "friends.csv",
    "genesis-words.csv",
    "jazz.gexf",
    "hoff.dat",
    "string_interactions_fly.tsv",
    "asnr_Network_337_dolphins.graphml",
    "celegansneural.edges",
    "galFiltered.sif",
]
SHAPES = {
    "krackhardt_advice.csv": ["data.kind=directed", "data.weight=advice_tie"],
    "divorce.net": ["data.kind=two-mode"],
    "celegansneural.edges": ["data.kind=directed"],
    "out.moreno_crime_crime": ["data.kind=two-mode"],
    "email-Eu-core.txt": ["data.kind=directed"],
}
BFI = ["model.type=svd", "model.response=ordinal", "data.drop=gender,education,age"]


def fit(label, settings, reference=None, keep=None):
    """The seconds, the summary, and the largest gap from the reference in standard errors."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = run_on_ranks(2, ["run", *settings], folder)
        path = Path(folder) / "draws.h5"
        with h5py.File(path) as file:
            summary, thin = json.loads(file.attrs["summary"]), file.attrs["sampler.thin"]
            sampling = float(np.squeeze(file.attrs["sampling_seconds"]))
        gap = largest_gap(path, reference) if reference else 0
        if keep:
            shutil.copy(path, keep)
    rows = [row for row in summary["variables"] if row["variable"] not in ("lp", "loglik")]
    ess = min(row["ess_bulk"] for row in rows if row["ess_bulk"])
    print(
        f"{label:50} {summary['verdict_kind']:13} {seconds:6.1f} s, thinned by {thin:>3}, "
        f"{summary['divergences']} divergences, {ess / sampling / 2:6.1f} effective draws a "
        "core-second"
        + "".join(f", note: {note['kind']}" for note in summary["notes"])
        + (f", {gap:.1f} errors from the reference" if reference else ""),
        flush=True,
    )
    return seconds, summary, gap


def gap_between(first, second):
    pairs = zip(first["variables"], second["variables"], strict=True)
    return max(
        abs(a["mean"] - b["mean"]) / np.hypot(a["mcse_mean"], b["mcse_mean"]) for a, b in pairs
    )


def run_undirected(names, ranks, seeds, folder):
    times, converged, wrong = [], 0, 0
    for name in names:
        for rank in ranks:
            settings = [f"data.network={network_folder() / name}"]
            passed = []
            for seed in seeds:
                seconds, summary, gap = fit(
                    f"{name}, rank {rank}, seed {seed}",
                    [*settings, f"model.rank={rank}", f"sampler.seed={seed}"],
                    reference_for(name, rank),
                    folder / f"{name}-{rank}.h5" if folder and seed == seeds[0] else None,
                )
                times.append(seconds)
                if summary["converged"]:
                    wrong += max([gap, *(gap_between(summary, other) for other in passed)]) > 5
                    passed.append(summary)
            converged += len(passed)
    if times:
        print(
            f"{converged} of {len(times)} converged (target: 95%), {wrong} wrongly (target: none); "
            f"median {statistics.median(times):.1f} s (target: under 20), "
            f"longest {max(times):.0f} s"
        )


def run_shapes(names):
    for name in (name for name in SHAPES if name in names):
        for effects in ("false", "true"):
            settings = [*SHAPES[name], f"model.node_effects={effects}"]
            label = f"{name}{', node effects' * (effects == 'true')}"
            fit(label, [f"data.network={network_folder() / name}", *settings])
    if "bfi.csv" in names:
        table = network_folder().parent / "tables" / "bfi.csv"
        fit("bfi.csv, rank 5 (target: 300 s)", [f"data.table={table}", *BFI, "model.rank=5"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suites", nargs="+", default=["undirected", "shapes"])
    parser.add_argument("--files", nargs="+", default=[*UNDIRECTED, *SHAPES, "bfi.csv"])
    parser.add_argument("--ranks", nargs="+", type=int, default=[2, 3, 5])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2])
    parser.add_argument("--keep", type=Path, help="a folder for the first seed's undirected fits")
    options = parser.parse_args()
    if "undirected" in options.suites:
        chosen = [name for name in UNDIRECTED if name in options.files]
        run_undirected(chosen, options.ranks, options.seeds, options.keep)
    if "shapes" in options.suites:
        run_shapes(options.files)
