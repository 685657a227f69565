"""Whether a run has converged, and what to do if not."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .draws import Draws
from .observed import Array

# The program's own rules: see docs/convergence.md.
RHAT_LIMIT = 1.01
ESS_PER_CHAIN = 100
ENTRY_RHAT_LIMIT = 1.05  # for an entry of a frame such as U
FEWEST_DRAWS = 6

RUN_LONGER = "Take more draws: repeat the run with `--resume` and a larger `sampler.draws`."


@dataclass(frozen=True)
class Problem:
    problem: str
    advice: str


@dataclass(frozen=True)
class Mode:
    chains: list[int]
    mean_lp: float
    eigenvalues: list[float]


@dataclass(frozen=True)
class Assessment:
    """`stiefel summary`, or as much of it as the file itself records."""

    converged: bool
    evidence: str  # one sentence
    problems: list[Problem]
    variables: list[dict[str, Any]]  # the rows of `stiefel summary --csv`
    modes: list[Mode] = field(default_factory=list)  # best first; none if they are not known
    frames: list[dict[str, Any]] = field(default_factory=list)
    search: dict[str, int] | None = None
    held_out: dict[str, Any] | None = None


def from_summary(summary: dict[str, Any]) -> Assessment:
    """Reads what `stiefel summary --json` prints."""
    return Assessment(
        converged=summary["converged"],
        evidence=summary["verdict"],
        problems=[Problem(found["problem"], found["advice"]) for found in summary["warnings"]],
        variables=summary["variables"],
        modes=[Mode(m["chains"], m["mean_lp"], m["eigenvalues"]) for m in summary["modes"]],
        frames=summary["frames"],
        search=summary["search"],
        held_out=summary["held_out"],
    )


def recorded_variables(draws: Draws, checked: bool) -> list[dict[str, Any]]:
    history = draws.history
    rows = []
    for name, values in draws.scalars.items():
        pooled = values[draws.written]
        q5, median, q95 = np.quantile(pooled, (0.05, 0.5, 0.95))
        sd = pooled.std(ddof=1) if len(pooled) > 1 else math.nan
        row = {"variable": name, "mean": pooled.mean(), "sd": sd}
        row |= {"q5": q5, "median": median, "q95": q95}
        if checked and name in history.quantities:
            for figure in ("ess_bulk", "ess_tail", "rhat", "rhat_classic"):
                row[figure] = getattr(history, figure)[-1, history.quantities.index(name)]
        rows.append(row)
    return rows


def fails(beyond_limit: Array, in_frame: Array) -> bool:
    """Whether any variable is beyond a limit, or more than one of the few entries of a frame."""
    return bool(beyond_limit[~in_frame].any() or beyond_limit[in_frame].sum() > 1)


def judge_last_check(draws: Draws) -> tuple[str, list[Problem]]:
    history = draws.history
    rhat, ess = history.rhat[-1], np.fmin(history.ess_bulk[-1], history.ess_tail[-1])
    if np.isnan(rhat).all() or np.isnan(ess).all():
        if draws.model == "bmf" and history.draws[-1] >= FEWEST_DRAWS:
            return "As far as can be seen: the exponent is constant.", []
        return "", [Problem("There are too few distinct draws for R-hat and ESS.", RUN_LONGER)]
    in_frame = np.array([name not in draws.scalars for name in history.quantities])
    largest, least, needed = np.nanmax(rhat), np.nanmin(ess), ESS_PER_CHAIN * len(draws.chains)
    problems = []
    if fails(rhat > RHAT_LIMIT, in_frame) or largest > ENTRY_RHAT_LIMIT:
        worst = history.quantities[np.nanargmax(rhat)]
        advice = (
            "If the traces below wander over the same values, take more draws. If they keep apart, "
            "the chains lie in different modes: run again with `sampler.init=search`."
        )
        problems.append(Problem(f"R-hat is {largest:.3f} for {worst}, above {RHAT_LIMIT}.", advice))
    if fails(ess < needed, in_frame):
        problems.append(Problem(f"The smallest ESS is {least:,.0f}, below {needed:,}.", RUN_LONGER))
    evidence = (
        f"At the run's last check, after {history.draws[-1]:,.0f} draws per chain, the largest "
        f"R-hat was {largest:.3f} and the smallest effective sample size (ESS) {least:,.0f}."
    )
    return evidence, problems


def from_file(draws: Draws) -> Assessment:
    """Judges a run by the last check in /diagnostics, which a finished run makes at its end."""
    checked = len(draws.history.draws) > 0
    if checked:
        evidence, problems = judge_last_check(draws)
    else:
        advice = "`stiefel summary` computes them from the draws so far."
        evidence, problems = "", [Problem("The run has recorded no R-hat or ESS yet.", advice)]
    if divergences := int(np.nansum(draws.variables.get("diverging", 0))):
        advice = "Run again with a larger sampler.warmup."
        problems.append(Problem(f"{divergences:,} draws diverged.", advice))
    return Assessment(not problems, evidence, problems, recorded_variables(draws, checked))
