"""Held-out scores of real networks, with and without node effects, beside three simple rivals.

All are scored on the same tenth of the pairs. A rival's score becomes a probability by a logistic
regression on an inner split: a tenth of the other pairs is hidden from the score, and predicted.
Usage: bench_held_out.py [NETWORK ...] [section.key=value ...]
"""

import csv
import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from measure import PROGRAM, network_folder, run_on_ranks
from scipy import optimize, sparse, special, stats
from scipy.sparse.linalg import svds

SHARE = 0.1

# The kind, the rank, and what else it takes to read the file.
NETWORKS = {
    "krackhardt_advice.csv": ("directed", 2, ["data.weight=advice_tie"]),
    "celegansneural.edges": ("directed", 2, []),
    "email-Eu-core.txt": ("directed", 2, []),
    "divorce.net": ("two-mode", 2, []),
    "out.moreno_crime_crime": ("two-mode", 2, []),
    "CA-GrQc.txt": ("undirected", 3, ["data.holdout_pairs=100000"]),
}


class Split:
    """The links that a fit saw, and the pairs that it did not."""

    def __init__(self, path, kind):
        with h5py.File(path) as file:
            data = file["observed_data"]
            axes = ("row", "column") if kind == "two-mode" else ("node", "node")
            self.kind, self.shape = kind, tuple(len(data[axis]) for axis in axes)
            self.links, self.missing, self.held_out = (
                np.array([data[f"{name}_a"], data[f"{name}_b"]], np.int64)
                for name in ("link", "missing", "held_out")
            )
            self.linked = data["held_out_level"][()] > 0
        # Where the other pairs are capped, each stands for several, as it does in `compare`.
        rows, columns = self.shape
        cells = rows * (columns - (kind != "two-mode")) / (1 + (kind == "undirected"))
        others = SHARE * (cells - self.links.shape[1] - self.linked.sum())
        self.weights = np.where(self.linked, 1, max(1, others / np.sum(~self.linked)))

    def adjacency(self, links):
        matrix = sparse.csr_array((np.ones(links.shape[1]), tuple(links)), self.shape)
        return matrix + matrix.T if self.kind == "undirected" else matrix

    def inner(self, generator):
        """The links that stay, the pairs hidden from them, and which of those are links."""
        hidden = generator.permutation(self.links.shape[1]) < SHARE * self.links.shape[1]
        free = np.ones(self.shape, bool)
        if self.kind != "two-mode":
            free = (
                np.triu(free, 1) if self.kind == "undirected" else ~np.eye(*self.shape, dtype=bool)
            )
        free[tuple(self.links)] = free[tuple(self.missing)] = False
        others = np.array(np.nonzero(free & (generator.random(self.shape, np.float32) < SHARE)))
        pairs = np.hstack([self.links[:, hidden], others])
        return self.links[:, ~hidden], pairs, np.arange(pairs.shape[1]) < hidden.sum()


def spectral_embedding(adjacency, pairs, _kind, rank):
    """The cube root tames the few huge entries of the truncated SVD, and keeps their order."""
    left, values, right = svds(adjacency, rank, random_state=0)
    return np.cbrt(np.sum(left[pairs[0]] * values * right.T[pairs[1]], axis=1))


def degree_product(adjacency, pairs, _kind, _rank):
    return np.log1p(adjacency.sum(axis=1))[pairs[0]] + np.log1p(adjacency.sum(axis=0))[pairs[1]]


def common_neighbours(adjacency, pairs, kind, _rank):
    """In either direction; between two sets, the paths of three steps."""
    if kind == "two-mode":
        paths = adjacency @ adjacency.T @ adjacency
    else:
        either = (adjacency + adjacency.T).astype(bool).astype(float)
        paths = either @ either
    return np.log1p(np.asarray(paths[pairs[0], pairs[1]]).ravel())


def log_probabilities(logits, linked):
    return special.log_expit(np.where(linked, logits, -logits))


def calibrate(scores, linked):
    """Logistic regression, with a weak penalty in case the scores separate the links."""
    centre, spread = scores.mean(), scores.std() or 1
    x = np.array([np.ones_like(scores), (scores - centre) / spread])

    def loss(beta):
        logits = beta @ x
        value = -log_probabilities(logits, linked).sum() + beta @ beta / 200
        return value, x @ (special.expit(logits) - linked) + beta / 100

    start = [special.logit(linked.mean()), 0]
    intercept, slope = optimize.minimize(loss, start, jac=True, method="L-BFGS-B").x
    return lambda new: intercept + slope * (new - centre) / spread


def score_rival(rival, split, rank):
    kept, pairs, linked = split.inner(np.random.default_rng(1))
    to_logit = calibrate(rival(split.adjacency(kept), pairs, split.kind, rank), linked)
    scores = rival(split.adjacency(split.links), split.held_out, split.kind, rank)
    links, others = scores[split.linked], scores[~split.linked]
    auc = stats.mannwhitneyu(links, others, method="asymptotic").statistic
    log_score = np.average(log_probabilities(to_logit(scores), split.linked), weights=split.weights)
    return log_score, auc / len(links) / len(others)


def score_fit(settings, folder):
    """The log score and the AUC, and a remark on the run."""
    seconds, _ = run_on_ranks(2, ["run", *settings, f"data.holdout={SHARE}", "--force"], folder)
    ask = {"cwd": folder, "text": True, "stderr": subprocess.DEVNULL}
    (row,) = csv.DictReader(
        io.StringIO(subprocess.check_output([PROGRAM, "compare", "draws.h5", "--csv"], **ask))
    )
    summary = json.loads(subprocess.check_output([PROGRAM, "summary", "draws.h5", "--json"], **ask))
    remark = f"{seconds:.0f} s, {summary['verdict_kind'].replace('_', ' ')}"
    return float(row["log_score"]), float(row["auc"]), remark


def report(name, extra_settings):
    """Returns how much node effects raise the log score."""
    kind, rank, reading = NETWORKS[name]
    settings = [f"data.network={network_folder() / name}", f"data.kind={kind}", *reading]
    settings += [f"model.rank={rank}", *extra_settings]
    with tempfile.TemporaryDirectory() as folder:
        plain = score_fit(settings, folder)
        effects = score_fit([*settings, "model.node_effects=true"], folder)
        split = Split(Path(folder) / "draws.h5", kind)
    results = {"stiefel": plain, "stiefel, node effects": effects}
    for rival in (spectral_embedding, degree_product, common_neighbours):
        results[rival.__name__.replace("_", " ")] = (*score_rival(rival, split, rank), "")
    print(f"{name}, {kind}, rank {rank}: {split.linked.sum()} links", end="")
    print(f" among {len(split.linked)} held-out pairs")
    print(f"  {'':22} {'log score':>10} {'per link':>9} {'AUC':>6}")
    for method, (log_score, auc, remark) in results.items():
        per_link = log_score / np.average(split.linked, weights=split.weights)
        print(f"  {method:22} {log_score:10.6f} {per_link:9.3f} {auc:6.3f}  {remark}", flush=True)
    return effects[0] - plain[0]


if __name__ == "__main__":
    print("`per link` is the sum of the log probabilities of all held-out pairs, over their links")
    print("target: node effects raise the log score of CA-GrQc.txt")
    given = [word for word in sys.argv[1:] if "=" in word]
    names = [word for word in sys.argv[1:] if "=" not in word] or NETWORKS
    gains = {network: report(network, given) for network in names}
    sys.exit(gains.get("CA-GrQc.txt", 1) <= 0)
