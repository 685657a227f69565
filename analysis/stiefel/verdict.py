"""Whether a run has converged, and what to do if not."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .draws import Draws

# As in src/diagnostics/convergence.h.
RHAT_LIMIT = 1.01
ESS_PER_CHAIN = 100

RUN_LONGER = "Run again with a larger sampler.draws or sampler.thin."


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


def judge_last_check(draws: Draws) -> tuple[str, list[Problem]]:
    history = draws.history
    rhat = np.fmax.reduce(history.rhat[-1])
    ess = np.fmin.reduce(np.fmin(history.ess_bulk[-1], history.ess_tail[-1]))
    if np.isnan(rhat) or np.isnan(ess):
        return "", [Problem("There are too few distinct draws for R-hat and ESS.", RUN_LONGER)]
    problems = []
    if rhat > RHAT_LIMIT:
        worst = history.quantities[np.nanargmax(history.rhat[-1])]
        advice = (
            "If the chains wander over the same values below, raise sampler.draws or sampler.thin. "
            "If they keep apart, they lie in different modes: use sampler.init=search."
        )
        problems.append(Problem(f"R-hat is {rhat:.3f} for {worst}, above {RHAT_LIMIT}.", advice))
    if ess < (needed := ESS_PER_CHAIN * len(draws.chains)):
        problems.append(Problem(f"The smallest ESS is {ess:,.0f}, below {needed:,}.", RUN_LONGER))
    evidence = (
        f"At the run's last check, after {history.draws[-1]:,.0f} draws per chain, the largest "
        f"R-hat was {rhat:.3f} and the smallest effective sample size (ESS) {ess:,.0f}."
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
