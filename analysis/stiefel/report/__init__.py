"""One self-contained HTML page about a run."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

from ..draws import Draws
from ..observed import Network, Table
from ..program import Program
from ..verdict import Assessment, from_file, from_summary
from . import answers, convergence
from .html import Html, document, prose, section, table, tag


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def header(draws: Draws) -> Html:
    facts = [f"Model {draws.model}"]
    if rank := draws.attributes.get("model.rank"):
        facts.append(f"rank {rank}")
    if isinstance(observed := draws.observed, Network):
        facts += [counted(observed.nodes, "node"), counted(len(observed.links), "link")]
    elif isinstance(observed, Table):
        facts += [counted(len(observed.rows), "row"), counted(len(observed.columns), "column")]
    chains, length = draws.written.shape
    facts.append(f"{counted(chains, 'chain')} of {counted(length, 'draw')}")
    if chains < draws.file_chains:
        facts.append(f"only {convergence.chain_list(draws.chains)} of {draws.file_chains} chains")
    return tag("header", tag("h1", draws.path.name), tag("p", " · ".join(facts)))


def results(draws: Draws, assessment: Assessment, program: Program | None) -> Iterator[Html]:
    if len(assessment.modes) > 1:
        draws = draws.select(assessment.modes[0].chains)
        words = (
            f"What follows uses only the {counted(len(draws.chains), 'chain')} in the best mode."
        )
        yield tag("p", words, kind="caution")
    elif not assessment.converged:
        yield tag("p", "What follows is provisional until the chains converge.", kind="caution")
    if sections := answers.SECTIONS.get(draws.model):
        yield from sections(draws, program)


def provenance(draws: Draws, program: Program | None) -> Html:
    settings = [item for item in sorted(draws.attributes.items()) if item[1] and item[0][0] != "_"]
    listing = table(["name", "value"], settings, text_columns=2)
    source = prose(
        "The stiefel program was not at hand, so R-hat and ESS are those that the run recorded, "
        "and modes are not named. `stiefel-report --program PATH` makes the full page."
    )
    return section(
        "The run",
        tag("details", tag("summary", "Settings and timings"), listing),
        tag("footer", f"Diagnostics by {program.path}." if program else source),
    )


def page_parts(draws: Draws, program: Program | None) -> Iterator[Html]:
    yield header(draws)
    if draws.written.any():
        assessment = from_summary(program.summary(draws)) if program else from_file(draws)
        for part in convergence.PARTS:
            yield part(draws, assessment)
        yield from results(draws, assessment, program)
    else:
        yield convergence.verdict(draws, Assessment(False, "There are no draws yet.", [], []))
        if draws.model == "eigenmodel":
            yield answers.data(draws)
    yield provenance(draws, program)


def render(draws: Draws, program: Program | None = None) -> str:
    """The page. Without the program, it rests on what the file records."""
    with warnings.catch_warnings():
        # A name in a script that the plots' font lacks is still legible in the tables.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        return document(f"{draws.path.name}: stiefel report", page_parts(draws, program))
