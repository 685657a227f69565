"""The data that a run was fitted to, as /observed_data holds them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def text(value: object) -> str:
    """An attribute or a label of the file as a string."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def labels(dataset: h5py.Dataset) -> list[str]:
    return [text(label) for label in dataset[()]]


def pair_keys(a: Array, b: Array) -> Array:
    """One integer for each pair of node numbers, ordered as the pairs are."""
    return (a.astype(np.int64) << 32) + b


def find_sorted(keys: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each of `wanted` stands in the ascending `keys`, and whether it is there at all."""
    if len(keys) == 0:
        return np.zeros(wanted.shape, int), np.zeros(wanted.shape, bool)
    place = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return place, keys[place] == wanted


def is_listed(pairs: Array, a: Array, b: Array) -> Array:
    """Whether each pair a < b is a row of the sorted `pairs`."""
    return find_sorted(pair_keys(*pairs.T), pair_keys(a, b))[1]


@dataclass(frozen=True)
class Covariate:
    name: str
    kind: str  # same_category, absolute_difference or pair_values
    values: Array  # per node, or per row of `pairs`
    pairs: Array

    def at(self, a: Array, b: Array) -> Array:
        """The covariate at the pairs a < b, which broadcast against each other."""
        if self.kind == "same_category":
            return np.asarray(self.values[a] == self.values[b])
        if self.kind == "absolute_difference":
            return np.asarray(np.abs(self.values[a] - self.values[b]))
        place, found = find_sorted(pair_keys(*self.pairs.T), pair_keys(a, b))
        return np.where(found, self.values[place], 0.0) if found.any() else found


@dataclass(frozen=True)
class Network:
    """Pairs are sorted rows (a, b) of node numbers from 0, with a < b."""

    names: list[str]
    links: Array
    missing: Array  # held-out pairs included
    held_out: Array
    covariates: list[Covariate]

    @property
    def nodes(self) -> int:
        return len(self.names)

    @cached_property
    def degrees(self) -> Array:
        return np.bincount(self.links.ravel(), minlength=self.nodes)


@dataclass(frozen=True)
class Table:
    """`values` is (value in the user's file - center) / scale, and NaN in a missing cell."""

    rows: list[str]
    columns: list[str]
    values: Array
    center: Array
    scale: Array


def read_pairs(group: h5py.Group, name: str) -> Array:
    if f"{name}_a" not in group:
        return np.empty((0, 2), np.int64)
    a, b = group[f"{name}_a"][()], group[f"{name}_b"][()]
    if not np.all((a >= 0) & (a < b) & (b < len(group["node"]))):
        raise IndexError(f"{name}_a and {name}_b are not pairs of its nodes")
    return np.column_stack([a, b]).astype(np.int64)


def read_covariate(group: h5py.Group, name: str) -> Covariate:
    dataset = group[name]
    attributes = dataset.attrs
    return Covariate(
        text(attributes["name"]), text(attributes["kind"]), dataset[()], read_pairs(group, name)
    )


def read_network(group: h5py.Group) -> Network:
    covariates: list[Covariate] = []
    while (name := f"covariate_{len(covariates) + 1}") in group:
        covariates.append(read_covariate(group, name))
    return Network(
        names=labels(group["node"]),
        links=read_pairs(group, "link"),
        missing=read_pairs(group, "missing"),
        held_out=read_pairs(group, "held_out"),
        covariates=covariates,
    )


def read_table(group: h5py.Group) -> Table:
    return Table(
        rows=labels(group["row"]),
        columns=labels(group["column"]),
        values=group["Y"][()],
        center=group["center"][()],
        scale=group["scale"][()],
    )
