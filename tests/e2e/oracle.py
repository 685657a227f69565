"""What the commands should answer, worked out densely with NumPy from a draws file."""

import csv
import re

import h5py
import numpy as np
from scipy.special import ndtr


class DenseFit:
    """An eigenmodel's draws with the chains pooled, and its data as m x m matrices."""

    def __init__(self, path, chains=slice(None), draws=slice(None)):
        with h5py.File(path, "r") as file:
            posterior, data = file["posterior"], file["observed_data"]
            self.draws = {
                name: np.concatenate(posterior[name][chains, draws])
                for name in ("U", "Lambda", "c", "beta", "cutpoints")
                if name in posterior
            }
            self.names = list(data["node"].asstr())
            self.level = self.matrix(data, "link", "link_level")
            self.missing = self.matrix(data, "missing") > 0
            self.held_out = self.matrix(data, "held_out") > 0
            self.held_out_level = self.matrix(data, "held_out", "held_out_level")
            count = self.draws["beta"].shape[1] if "beta" in self.draws else 0
            self.covariates = [self.covariate(data, f"covariate_{k + 1}") for k in range(count)]

    def matrix(self, data, pairs, values=None):
        matrix = np.zeros((len(self.names),) * 2)
        if f"{pairs}_a" in data:
            matrix[data[f"{pairs}_a"][()], data[f"{pairs}_b"][()]] = data[values] if values else 1
        return matrix + matrix.T

    def covariate(self, data, name):
        kind, values = data[name].attrs["kind"], data[name][()]
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if kind == "pair_values":
            return self.matrix(data, name, name)
        difference = np.abs(values[:, None] - values)
        return difference == 0 if kind == "same_category" else difference

    def structures(self):
        """U Lambda U' of each draw."""
        return ((u * weights) @ u.T for u, weights in zip(self.draws["U"], self.draws["Lambda"]))

    def probability(self, level=1):
        """P(a pair has at least this level)."""
        cutpoints = self.draws.get("cutpoints", self.draws["c"][:, None])
        total = 0
        for s, eta in enumerate(self.structures()):
            for k, covariate in enumerate(self.covariates):
                eta += self.draws["beta"][s, k] * covariate
            total += ndtr(eta - cutpoints[s, level - 1])
        return total / len(cutpoints)

    def missing_links(self):
        """(name, name, probability) for every pair without an observed link, likeliest first."""
        probability = self.probability()
        a, b = np.nonzero(np.triu(self.level == 0, 1))
        order = np.argsort(-probability[a, b])
        return [
            (self.names[i], self.names[j], probability[i, j]) for i, j in zip(a[order], b[order])
        ]

    def point_estimate(self):
        """The leading eigenvalues, downward, with their eigenvectors and their share."""
        values, vectors = np.linalg.eigh(sum(self.structures()) / len(self.draws["c"]))
        leading = np.sort(np.argsort(np.abs(values))[-self.draws["Lambda"].shape[1] :])[::-1]
        return values[leading], vectors[:, leading], sum(values[leading] ** 2) / sum(values**2)


def printed_estimate(text):
    """The eigenvalues and the percentage that `stiefel positions` prints."""
    values = re.search(r"eigenvalues: (.*)", text)[1].split()
    return [float(value) for value in values], float(re.search(r"([\d.]+)%", text)[1])


def write_csv(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def write_network(path, names, seed, weights=1, threshold=1.0, u=None):
    """A labelled matrix of rank 2 with some NA pairs, and weights from 0 to `weights`."""
    generator = np.random.default_rng(seed)
    u = generator.normal(size=(len(names), 2)) if u is None else u
    z = (u * [0.9, -0.6]) @ u.T + generator.normal(size=(len(names),) * 2)
    values = np.clip(np.ceil(z - threshold), 0, weights)
    values[generator.random(z.shape) < 0.02] = np.nan
    values = np.triu(values, 1) + np.triu(values, 1).T
    cells = np.where(np.isnan(values), "NA", np.nan_to_num(values).astype(int).astype(str))
    return write_csv(path, [["", *names], *([name, *row] for name, row in zip(names, cells))])


def write_table(path, seed, missing=0.0):
    """30 x 6 numbers of rank 2 plus noise. Returns them as they were before cells went missing."""
    generator = np.random.default_rng(seed)
    values = 3 * generator.normal(size=(30, 2)) @ generator.normal(size=(2, 6))
    values = 100 + 10 * (values + generator.normal(size=values.shape))
    cells = np.where(generator.random(values.shape) < missing, "NA", values.astype(str))
    header = ["", *(f"$x_{j}$" for j in range(6))]
    write_csv(path, [header, *([f"<r{i}>", *row] for i, row in enumerate(cells))])
    return values


def copy_with(source, target, change):
    """A copy of a draws file, after `change(file)`."""
    target.write_bytes(source.read_bytes())
    with h5py.File(target, "r+") as file:
        change(file)
    return target


def stopped_after(draws):
    """A change that makes a file look as if the run had stopped after so many draws."""

    def change(file):
        for group in ("posterior", "sample_stats"):
            for dataset in file[group].values():
                if dataset.ndim >= 2:
                    dataset[:, draws:] = np.full_like(dataset[:, draws:], np.nan)
        later = file["diagnostics/draws"][()] > draws
        file["diagnostics/draws"][later] = np.nan

    return change


def move_chain_to_poor_mode(file):
    """A change that gives chain 2 a lower lp and smaller eigenvalues."""
    file["sample_stats/lp"][1] -= 300
    file["posterior/Lambda"][1] *= 0.3
