"""What the draws of an eigenmodel say: positions, link probabilities, and replicated networks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .draws import Draws, evenly_spaced
from .observed import Array, Network, is_listed

BAND_PAIRS = 1 << 20  # pairs in memory at a time
REPLICATE_WORK = 1e9  # pairs simulated in all: about ten seconds


@dataclass(frozen=True)
class Positions:
    """The leading eigenpairs of the posterior mean of U Lambda U', sorted downward."""

    values: Array
    vectors: Array  # (node, factor)
    sd: Array  # (node, factor)
    share: float  # of the mean's sum of squares


@dataclass(frozen=True)
class Replicates:
    """Networks drawn from the posterior predictive distribution, beside the observed one."""

    degrees: Array  # (replicate, node)
    triangles: Array
    observed_degrees: Array
    observed_triangles: int


def point_estimate(draws: Draws) -> Positions:
    """The paper's point estimate, from `draws.sample`. `stiefel positions` uses every draw."""
    u, weights = draws.sample["U"], draws.sample["Lambda"]
    count, nodes, rank = u.shape
    columns = u.transpose(1, 0, 2).reshape(nodes, -1)

    def mean_times(block: Array) -> Array:
        return np.asarray(columns @ (weights.reshape(-1, 1) / count * (columns.T @ block)))

    # Subspace iteration. The spare columns let it converge where eigenvalues lie close.
    generator = np.random.default_rng(1)
    image = generator.standard_normal((nodes, min(nodes, 2 * rank + 10)))
    for _ in range(20):
        basis = np.linalg.qr(image)[0]
        image = mean_times(basis)
    values, rotation = np.linalg.eigh(basis.T @ image)
    leading = np.sort(np.argsort(np.abs(values))[-rank:])[::-1]
    values, vectors = values[leading], basis @ rotation[:, leading]
    vectors *= np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(rank)])

    # Hutchinson's estimate of the little that the basis leaves of the sum of squares.
    probes = generator.standard_normal((nodes, 64))
    rest = np.sum(mean_times(probes - basis @ (basis.T @ probes)) ** 2) / probes.shape[1]
    share = np.sum(values**2) / (np.sum(image**2) + rest)

    # U Lambda U' v / value has the mean v, whatever the signs and rotation of a draw.
    drawn = u @ (weights[:, :, None] * (u.transpose(0, 2, 1) @ vectors) / values)
    return Positions(values, vectors, drawn.std(axis=0), float(share))


def predictor_bands(
    network: Network, u: Array, weights: Array, beta: Array
) -> Iterator[tuple[int, Array]]:
    """Yields `first` and u_a' Lambda u_b + beta' x_ab at [a - first, b - first], band by band.

    Only the entries above the diagonal are pairs.
    """
    left, right = (u * weights).astype(np.float32), u.T.astype(np.float32)
    node = np.arange(network.nodes)
    height = max(1, BAND_PAIRS // network.nodes)
    for first in range(0, network.nodes, height):
        rows = slice(first, first + height)
        band = left[rows] @ right[:, first:]
        for covariate, coefficient in zip(network.covariates, beta):
            band += coefficient * covariate.at(node[rows, None], node[None, first:])
        yield first, band


def coefficients(draws: Draws) -> Array:
    """beta as (draw, covariate), with no columns if there are no covariates."""
    return draws.sample.get("beta", np.empty((len(draws.sample["c"]), 0)))


def link_probabilities(draws: Draws, pairs: Array) -> Array:
    """The posterior probability of a link for each row (a, b) of `pairs`, from `draws.sample`."""
    sample = draws.sample
    a, b = np.sort(pairs, axis=1).T
    eta = np.einsum("spr,sr,spr->sp", sample["U"][:, a], sample["Lambda"], sample["U"][:, b])
    for covariate, beta in zip(draws.network.covariates, coefficients(draws).T):
        eta += np.outer(beta, covariate.at(a, b))
    erfc = np.vectorize(math.erfc, otypes=[float])
    return np.asarray(0.5 * erfc((sample["c"][:, None] - eta) / math.sqrt(2)).mean(axis=0))


def shortlist_missing_links(draws: Draws, positions: Positions, count: int) -> Array:
    """The `count` pairs with no observed link that the point estimate ranks highest."""
    network = draws.network
    beta = coefficients(draws).mean(axis=0)
    pairs, scores = np.empty((0, 2), int), np.empty(0)
    for first, band in predictor_bands(network, positions.vectors, positions.values, beta):
        floor = scores[-1] if len(scores) == count else -np.inf
        found = np.argwhere(np.triu(band > floor, 1))
        found = found[~is_listed(network.links, *(found + first).T)]
        pairs = np.concatenate([pairs, found + first])
        scores = np.concatenate([scores, band[found[:, 0], found[:, 1]]])
        best = np.argsort(-scores)[:count]
        pairs, scores = pairs[best], scores[best]
    return pairs


def simulate_links(draws: Draws, index: int, generator: np.random.Generator) -> Array:
    """A network from draw `index` of the sample, on the pairs that were observed."""
    sample, network = draws.sample, draws.network
    parameters = sample["U"][index], sample["Lambda"][index], coefficients(draws)[index]
    found = []
    for first, z in predictor_bands(network, *parameters):
        z += generator.standard_normal(z.shape, np.float32)
        a, b = np.divmod(np.flatnonzero(z > float(sample["c"][index])), z.shape[1])
        found.append(np.column_stack([a, b])[a < b] + first)
    links = np.concatenate(found)
    return np.asarray(links[~is_listed(network.missing, *links.T)])


def count_triangles(links: Array, nodes: int) -> int:
    """Counts a < b < c once, as a bit that the later neighbours of a and of b share."""
    slab, chunk = 2048, 1 << 15  # values of c, and links (a, b), at a time
    triangles = 0
    for first in range(0, nodes, slab):
        a, c = links[(links[:, 1] >= first) & (links[:, 1] < first + slab)].T
        later = np.zeros((nodes, min(nodes, slab) // 64 + 1), np.uint64)
        np.bitwise_or.at(later, (a, (c - first) // 64), np.uint64(1) << (c % 64).astype(np.uint64))
        bases = links[links[:, 1] < first + slab]
        for start in range(0, len(bases), chunk):
            a, b = bases[start : start + chunk].T
            shared = later[a] & later[b]
            triangles += int(np.count_nonzero(np.unpackbits(shared[shared != 0].view(np.uint8))))
    return triangles


def replicate_networks(draws: Draws, count: int | None = None, seed: int = 1) -> Replicates:
    """Simulates `count` networks: by default 200, or fewer where that would take long."""
    network = draws.network
    if count is None:
        work = network.nodes * (network.nodes / 2 + len(network.links) / 64)
        count = int(np.clip(REPLICATE_WORK / work, 3, 200))
    generator = np.random.default_rng(seed)
    degrees, triangles = [], []
    for index in evenly_spaced(len(draws.sample["c"]), count):
        links = simulate_links(draws, index, generator)
        degrees.append(np.bincount(links.ravel(), minlength=network.nodes))
        triangles.append(count_triangles(links, network.nodes))
    observed = count_triangles(network.links, network.nodes)
    return Replicates(np.array(degrees), np.array(triangles), network.degrees, observed)
