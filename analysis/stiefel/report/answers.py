"""The part of the page that depends on the model."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..draws import Draws
from ..eigenmodel import (
    Positions,
    link_probabilities,
    point_estimate,
    replicate_networks,
    shortlist_missing_links,
)
from ..observed import is_listed
from ..plots.network import MOST_LINKS, plot_network, plot_positions, plot_predictive_check
from ..plots.style import INTERVAL
from ..plots.tables import plot_frame, plot_loadings, plot_scores, plot_spectrum, plot_table_check
from ..program import Program
from .html import Html, number, paragraph, picture, section, table

LISTED = 15  # rows in a table of links, hubs or cells
SHORTLIST = 400
PREDICTION_WORK = 1e10  # pairs times draws: some seconds of the vector kernel


def data(draws: Draws) -> Html:
    network = draws.network
    caption = "Nodes are placed by their links alone, and sized by degree."
    if len(network.links) > MOST_LINKS:
        caption += f" Here and below, {MOST_LINKS:,} of the links are drawn."
    if unobserved := len(network.missing):
        caption += f" {unobserved:,} pairs are unobserved or held out."
    return section("The network", picture(plot_network(draws), "The network and degrees", caption))


def hub_table(draws: Draws, positions: Positions) -> Html:
    network = draws.network
    factors = range(min(6, len(positions.values)))
    strength = positions.vectors**2 @ np.abs(positions.values)
    rows = [
        [
            network.names[i],
            str(network.degrees[i]),
            *(f"{positions.vectors[i, r]:.3f} ± {positions.sd[i, r]:.3f}" for r in factors),
        ]
        for i in np.argsort(-strength)[:LISTED]
    ]
    return table(["hub", "degree", *(f"factor {r + 1} ± sd" for r in factors)], rows)


def latent_positions(draws: Draws, positions: Positions) -> Html:
    estimate = (
        f"The posterior mean of U Lambda U', here over {len(draws.sample['c']):,} draws, has the "
        f"leading eigenvalues {', '.join(map(number, positions.values))}. They hold "
        f"{100 * positions.share:.2f}% of its sum of squares, and their eigenvectors place the "
        "nodes. `stiefel positions --csv` exports them."
    )
    caption = (
        "Under a positive eigenvalue, nodes that lie in the same direction from the origin tend to "
        "link. Under a negative one, nodes on opposite sides do. Hubs lie far out, and are named."
    )
    figure = picture(plot_positions(draws, positions), "Latent positions of the nodes", caption)
    return section("Latent positions", paragraph(estimate), figure, hub_table(draws, positions))


def link_row(a: str, b: str, unobserved: bool, probability: float) -> list[str]:
    return [a, b, "unobserved" if unobserved else "no link", number(probability, 3)]


def links_from_program(draws: Draws, program: Program) -> tuple[list[list[str]], str]:
    total = int(draws.written.sum())
    affordable = max(20, int(2 * PREDICTION_WORK / draws.network.nodes**2))
    rows = [
        link_row(
            row["node_a"],
            row["node_b"],
            row["observed"] == "NA",
            float(row["probability"]),
        )
        for row in program.predictions(draws, LISTED, min(total, affordable))
    ]
    return rows, f" These figures rest on up to {affordable:,} draws." * (affordable < total)


def links_from_shortlist(draws: Draws, positions: Positions) -> tuple[list[list[str]], str]:
    network = draws.network
    pairs = shortlist_missing_links(draws, positions, SHORTLIST)
    probabilities = link_probabilities(draws, pairs)
    unobserved = is_listed(network.missing, *pairs.T)
    rows = [
        link_row(
            network.names[pairs[k, 0]], network.names[pairs[k, 1]], unobserved[k], probabilities[k]
        )
        for k in np.argsort(-probabilities)[:LISTED]
    ]
    return rows, f" These are the best of the {len(pairs)} pairs that the point estimate favours."


def missing_links(draws: Draws, positions: Positions, program: Program | None) -> Html:
    rows, basis = (
        links_from_program(draws, program) if program else links_from_shortlist(draws, positions)
    )
    words = (
        f"The pairs with no observed link that the model most expects to have one.{basis} "
        "`stiefel predict --top N` lists more."
    )
    listing = table(["node", "node", "in the data", "probability"], rows, text_columns=3)
    content = [paragraph(words), listing] if rows else [paragraph("Every pair has a link.")]
    return section("Likeliest missing links", *content)


def predictive_check(draws: Draws) -> Html:
    replicates = replicate_networks(draws)
    low, _, high = np.quantile(replicates.triangles, INTERVAL)
    observed = replicates.observed_triangles
    words = (
        f"The network has {observed:,} triangles. The central 90% of {len(replicates.triangles)} "
        f"networks simulated from the posterior have {low:,.0f} to {high:,.0f}."
    )
    if observed > max(high, replicates.triangles.max()):
        words += " The fit misses some of the clustering, which a higher rank may capture."
    caption = "Where the observed network lies outside the simulated ones, the model misses it."
    figure = plot_predictive_check(draws, replicates)
    check = picture(figure, "Observed and simulated degrees and triangles", caption)
    return section("Posterior predictive check", paragraph(words), check)


def eigenmodel(draws: Draws, program: Program | None) -> Iterator[Html]:
    positions = point_estimate(draws)
    yield data(draws)
    yield latent_positions(draws, positions)
    yield missing_links(draws, positions, program)
    yield predictive_check(draws)


def missing_cells(draws: Draws, program: Program | None) -> Html:
    count = np.isnan(draws.table.values).sum()
    words = f"{count:,} cells are missing. `stiefel predict` gives a mean and an interval for each."
    if not program:
        return section("Missing cells", paragraph(words))
    rows = [
        [
            cell["row"],
            cell["column"],
            *(number(float(cell[key])) for key in ("mean", "sd", "q5", "q95")),
        ]
        for cell in program.predictions(draws, LISTED, max(20, int(3e7 / count)))
    ]
    listing = table(["row", "column", "mean", "sd", "5%", "95%"], rows, text_columns=2)
    return section("Missing cells", paragraph(words + " These have the largest means."), listing)


def factor_model(draws: Draws, program: Program | None) -> Iterator[Html]:
    intervals = "Medians and central 90% intervals."
    yield section("Strength of the factors", picture(plot_spectrum(draws), "Spectrum", intervals))
    caption = f"{intervals} They are wide where two factors are about equally strong, and so mix."
    yield section("Loadings", picture(plot_loadings(draws), "Loadings of the columns", caption))
    caption = "Posterior means. The most unusual rows are named."
    yield section("Scores", picture(plot_scores(draws), "Scores of the rows", caption))
    if draws.model == "svd" and np.isnan(draws.table.values).any():
        yield missing_cells(draws, program)
    caption = "Points far from the line, or crosses far from the blue, show what the model misses."
    check = picture(plot_table_check(draws), "The fit against the data", caption)
    yield section("Check of the fit", check)


def bmf(draws: Draws, _: Program | None) -> Iterator[Html]:
    caption = (
        "Where C is zero, X and -X are equally likely, so the mean of X is near 0. "
        "The squared entries then show where each column puts its weight."
    )
    yield section("The draws of X", picture(plot_frame(draws), "Moments of X", caption))


SECTIONS = {"eigenmodel": eigenmodel, "svd": factor_model, "pca": factor_model, "bmf": bmf}
