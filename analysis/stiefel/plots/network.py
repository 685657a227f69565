"""The network, its latent positions as the paper draws them, and the check of the fit."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..draws import Draws, evenly_spaced
from ..eigenmodel import Positions, Replicates, point_estimate, replicate_networks
from ..layout import spring_layout
from ..observed import Array, Network
from .style import BLUE, GREY, INTERVAL, RED, count_ticks, name_points, panels, title, zero_lines

MOST_LINKS = 30_000
LINES = 100
DEGREE_TICKS = np.array([0, 2, *(k * 10**power for power in range(6) for k in (5, 10, 20))])
MOST_PLANES = 4
NAMED_HUBS = 12


def draw_graph(panel: Axes, network: Network, points: Array, colors: Array | str = BLUE) -> None:
    """Links, then nodes sized by degree. Both fade as they grow in number."""
    links = network.links[evenly_spaced(len(network.links), MOST_LINKS)]
    opacity = float(np.clip(12 / np.sqrt(len(links) + 1), 0.06, 0.7))
    # Matplotlib is slow per line, so the links are dealt to a few lines with gaps (NaN) in them.
    segments = np.concatenate([points[links], np.full((len(links), 1, 2), np.nan)], axis=1)
    lines = [segments[k::LINES].reshape(-1, 2) for k in range(min(LINES, len(links)))]
    panel.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, alpha=opacity))
    size = float(np.clip(500 / network.nodes**0.62, 0.8, 40))
    sizes = size * (0.4 + 2 * np.sqrt(network.degrees / max(1, network.degrees.max())))
    panel.scatter(points[:, 0], points[:, 1], s=sizes, c=colors, linewidths=0, alpha=0.85, zorder=3)


def plot_network(draws: Draws) -> Figure:
    """The observed network and the histogram of its degrees."""
    network = draws.network
    figure, (graph, histogram) = panels(2, 2, height=4.8)
    draw_graph(graph, network, spring_layout(network))
    graph.set_aspect("equal", adjustable="datalim")
    graph.set_axis_off()
    title(graph, f"{network.nodes:,} nodes, {len(network.links):,} links")

    largest = int(network.degrees.max())
    width = largest // 60 + 1
    edges = np.arange(0, largest + width + 1, width) - 0.5
    histogram.hist(network.degrees, edges.tolist(), color=BLUE, log=network.nodes > 1000)
    histogram.set(xlabel="degree", ylabel="nodes")
    count_ticks(histogram)
    title(histogram, "Degrees")
    return figure


def planes(values: Array) -> list[list[int]]:
    """Pairs up factors of one sign, strongest first. A factor left over stands alone."""
    positive = np.flatnonzero(values >= 0).tolist()
    negative = np.flatnonzero(values < 0).tolist()[::-1]
    pairs = [side[k : k + 2] for side in (positive, negative) for k in range(0, len(side), 2)]
    strongest = sorted(pairs, key=lambda pair: -abs(values[pair[0]]))[:MOST_PLANES]
    return sorted(strongest)


def degree_height(degrees: Array) -> Array:
    """Linear for small degrees, and logarithmic for large ones."""
    return np.asarray(np.arcsinh(degrees / 4))


def draw_plane(
    panel: Axes, network: Network, positions: Positions, factors: list[int]
) -> tuple[Array, Array]:
    """Draws two factors, or one against the degree. Returns the points and which to name."""
    coordinates = positions.vectors[:, factors]
    axis_names = [f"factor {k + 1} (eigenvalue {positions.values[k]:.4g})" for k in factors]
    positive = positions.values[factors[0]] >= 0
    if len(factors) == 2:
        points = coordinates
        zero_lines(panel)
    else:
        points = np.column_stack([coordinates, degree_height(network.degrees)])
        axis_names.append("degree")
        ticks = DEGREE_TICKS[max(2, network.degrees.max()) >= DEGREE_TICKS]
        panel.set_yticks(degree_height(ticks), [f"{tick:,}" for tick in ticks])
        panel.axvline(0, color=GREY, linewidth=0.5, zorder=0)
    opposed = not positive and len(factors) == 1
    draw_graph(panel, network, points, np.where(opposed & (points[:, 0] < 0), RED, BLUE))
    panel.margins(0.08)
    panel.set(xlabel=axis_names[0], ylabel=axis_names[1])
    title(panel, "Positive: like links to like" if positive else "Negative: opposites link")
    return points, np.argsort(-np.sum(coordinates**2, axis=1))[:NAMED_HUBS]


def plot_positions(draws: Draws, positions: Positions | None = None) -> Figure:
    """The point estimate with the links and the hubs' names, for each sign of eigenvalue."""
    positions = positions or point_estimate(draws)
    shown = planes(positions.values)
    figure, axes = panels(len(shown), min(2, len(shown)), height=4.8 if len(shown) > 1 else 6.5)
    drawn = [draw_plane(panel, draws.network, positions, pair) for panel, pair in zip(axes, shown)]
    for panel, (points, hubs) in zip(axes, drawn):
        name_points(panel, points, draws.network.names, hubs)
    return figure


def draw_degree_check(panel: Axes, replicates: Replicates) -> None:
    largest = max(2, replicates.degrees.max(), replicates.observed_degrees.max())
    levels = np.unique(np.geomspace(1, largest, 200).round())

    def at_least(degrees: Array) -> Array:
        return np.asarray(len(degrees) - np.searchsorted(np.sort(degrees), levels))

    low, _, high = np.quantile([at_least(row) for row in replicates.degrees], INTERVAL, axis=0)
    panel.fill_between(levels, low, high, color=BLUE, alpha=0.35, label="simulated, central 90%")
    panel.plot(levels, at_least(replicates.observed_degrees), color=RED, label="observed")
    panel.set(xlim=(1, 1.1 * largest), ylim=(0.8, 1.3 * len(replicates.observed_degrees)))
    panel.set(xscale="log", yscale="log", xlabel="degree", ylabel="nodes of at least that degree")
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
        axis.set_minor_formatter(NullFormatter())
    title(panel, "Degrees")


def plot_predictive_check(draws: Draws, replicates: Replicates | None = None) -> Figure:
    """The observed degrees and triangles among those of networks simulated from the fit."""
    replicates = replicates or replicate_networks(draws)
    figure, (degrees, triangles) = panels(2, 2, height=3.4)
    draw_degree_check(degrees, replicates)
    counts = np.append(replicates.triangles, replicates.observed_triangles)
    width = (counts.max() - counts.min()) // 40 + 1
    edges = np.arange(counts.min(), counts.max() + width + 1, width) - 0.5
    triangles.hist(replicates.triangles, edges.tolist(), color=BLUE, alpha=0.5, label="simulated")
    triangles.axvline(replicates.observed_triangles, color=RED, label="observed")
    triangles.set(xlabel="triangles", ylabel="simulated networks")
    triangles.locator_params(integer=True, nbins=6, min_n_ticks=1)
    title(triangles, "Triangles")
    for panel in (degrees, triangles):
        panel.legend(frameon=False, fontsize=8.5)
    return figure
