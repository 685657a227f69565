"""Places the nodes of a network in the plane, from its links alone."""

from __future__ import annotations

import numpy as np

from .observed import Array, Network

STEPS = 200
REPELLING_PAIRS = 600_000  # at each step


def spring_layout(network: Network) -> Array:
    """Fruchterman and Reingold's forces, on points held as complex numbers.

    In a large network a fresh random subset of the nodes repels at each step, so that the time
    grows linearly. A pull to the centre keeps small components in view.
    """
    nodes = network.nodes
    generator = np.random.default_rng(1)
    radius = np.sqrt(nodes)
    points = radius * (generator.normal(size=nodes) + 1j * generator.normal(size=nodes))
    a, b = network.links.T
    repellers = min(nodes, max(16, REPELLING_PAIRS // nodes))
    stiffness = 4 / max(2.0, network.degrees.mean())
    for reach in np.geomspace(0.5 * radius, 0.002 * radius, STEPS):
        single = points.astype(np.complex64)
        apart = single[:, None] - generator.choice(single, repellers, replace=False)
        push = apart * (1 / (apart.real**2 + apart.imag**2 + 0.01 * nodes / repellers))
        force = push.sum(axis=1) * (nodes / repellers) - 0.8 * points
        span = points[b] - points[a]
        pull = stiffness * span * np.abs(span)
        np.add.at(force, a, pull)
        np.subtract.at(force, b, pull)
        points += force * (reach / np.maximum(np.abs(force), reach))
    points /= np.abs(points) ** 0.3  # magnifies the crowded centre
    return np.column_stack([points.real, points.imag])
