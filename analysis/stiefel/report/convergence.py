"""The part of the page that every model has: the verdict, the summary and the chains."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..draws import Draws
from ..plots.chains import plot_modes, plot_rhat, plot_traces
from ..verdict import ESS_PER_CHAIN, RHAT_LIMIT, Assessment, Problem
from .html import Html, number, paragraph, picture, prose, section, table, tag

SUMMARY_COLUMNS = {"mean": "mean", "sd": "sd", "q5": "5%", "median": "median", "q95": "95%"}
MOST_MODES = 12


def unfinished(draws: Draws) -> Problem:
    return Problem(
        f"The file holds {draws.written.sum():,} of {draws.written.size:,} draws.",
        "Wait for the run, or if it has stopped, repeat its `stiefel run` command with `--resume`.",
    )


def verdict(draws: Draws, assessment: Assessment) -> Html:
    problems = assessment.problems
    heading = "Converged" if assessment.converged else "Not converged"
    if not draws.written.all():
        heading = "Not finished" if assessment.converged else "Not finished, and not converged"
        problems = [unfinished(draws), *problems]
    evidence = assessment.evidence.removeprefix("Converged: ").removeprefix("Not converged: ")
    if any(evidence.lower().rstrip(".") in p.problem.lower() for p in problems):
        evidence = ""
    items = [tag("li", tag("strong", prose(p.problem)), " ", prose(p.advice)) for p in problems]
    return tag(
        "div",
        tag("h2", heading),
        tag("p", evidence[:1].upper() + evidence[1:]) if evidence else "",
        tag("ul", *items) if items else paragraph("No more sampling is needed."),
        kind="verdict bad" if problems else "verdict good",
    )


def diagnostic_cells(row: dict[str, Any], chains: int) -> Iterator[str]:
    """ESS and R-hat, in bold where they fail."""
    for key in ("ess_bulk", "ess_tail"):
        cell = number(ess := row.get(key), 0)
        yield tag("strong", cell) if ess is not None and ess < ESS_PER_CHAIN * chains else cell
    cell = number(rhat := row.get("rhat"), 3)
    yield tag("strong", cell) if rhat is not None and rhat > RHAT_LIMIT else cell
    yield number(row.get("rhat_classic"), 3)


def frame_note(frame: dict[str, Any]) -> Html:
    worst = ", ".join(f"{row['name']} ({number(row['rhat'], 3)})" for row in frame["worst"])
    return tag(
        "p",
        f"{frame['variable']} is judged by {frame['entries']:,} entries of {frame['invariant']}, "
        "which do not depend on signs or rotations; its row shows the worst of them. ",
        f"The worst rows, with their R-hat: {worst}." if worst and frame["above_limit"] else "",
    )


def summary(draws: Draws, assessment: Assessment) -> Html:
    chains = len(draws.started().chains)
    covariates = draws.network.covariates if draws.model == "eigenmodel" else []
    meaning = {f"beta[{k + 1}]": f" {covariate.name}" for k, covariate in enumerate(covariates)}
    rows = [
        [
            row["variable"] + meaning.get(row["variable"], ""),
            *(number(row[key]) if key in row else "" for key in SUMMARY_COLUMNS),
            *diagnostic_cells(row, chains),
        ]
        for row in assessment.variables + assessment.frames
    ]
    header = ["", *SUMMARY_COLUMNS.values(), "bulk ESS", "tail ESS", "R-hat", "Gelman-Rubin"]
    parts = [table(header, rows), *map(frame_note, assessment.frames)]
    if scores := assessment.held_out:
        parts.append(
            paragraph(
                f"On {scores['pairs']:,} held-out pairs, {scores['links']:,} of them links, the "
                f"log score is {number(scores['log_score'])} per pair and the AUC is "
                f"{number(scores['auc'], 3)}. `stiefel compare` sets these beside other fits."
            )
        )
    return section("Summary", *parts)


def chains(draws: Draws, assessment: Assessment) -> Html:
    figure = plot_traces(draws, [mode.chains for mode in assessment.modes])
    caption = "Chains that agree overlap in one level band. lp is the log posterior density."
    parts = [picture(figure, "Traces by chain", caption)]
    if len(draws.history.draws):
        caption = (
            f"The checks of all chains during the run. R-hat should fall below {RHAT_LIMIT}, "
            f"and the effective sample size should pass {ESS_PER_CHAIN} for each chain."
        )
        parts.append(picture(plot_rhat(draws), "R-hat and ESS over the run", caption))
    return section("Traces, and R-hat over the run", *parts)


def chain_list(numbers: list[int]) -> str:
    """As --chains takes it: 1,3-5."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def mode_table(assessment: Assessment) -> Html:
    rows = [
        [
            str(k + 1) if k else "1 (best)",
            chain_list(mode.chains).replace(",", ", "),
            ", ".join(map(number, mode.eigenvalues)),
            str(len(mode.chains)),
            number(mode.mean_lp, 1),
        ]
        for k, mode in enumerate(assessment.modes[:MOST_MODES])
    ]
    return table(["mode", "chains", "eigenvalues", "count", "mean lp"], rows, text_columns=3)


def modes(draws: Draws, assessment: Assessment) -> Html:
    parts = []
    if len(assessment.modes) > 1:
        parts += [
            paragraph(f"The chains lie in {len(assessment.modes)} modes."),
            mode_table(assessment),
        ]
    elif assessment.modes and len(draws.chains) > 1:
        parts.append(paragraph("No chain lies in a mode apart from the others."))
    if search := assessment.search:
        parts.append(
            paragraph(
                f"In the search before warm-up, {search['unaided']} of {search['chains']} chains "
                "found the best mode unaided. Chains that miss it restart from it, so agreement "
                "shows that they mix within this mode, not that there is no better one."
            )
        )
    figure = plot_modes(draws, [mode.chains for mode in assessment.modes])
    caption = "The median and central 90% of each chain. One in a poorer mode has a lower lp."
    return section("Modes", *parts, picture(figure, "The chains side by side", caption))


PARTS = (verdict, summary, chains, modes)
