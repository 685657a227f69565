"""Finding the stiefel program, and asking it for what it computes best."""

from __future__ import annotations

import csv
import io
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

from .draws import Draws, DrawsError
from .observed import Table

# Variables by which a launcher claims the process. The program must start as a job of its own.
LAUNCHER_PREFIXES = (
    "PMIX_",
    "PMI_",
    "OMPI_COMM_WORLD_",
    "OMPI_MCA_ess",
    "OMPI_MCA_orte_",
    "SLURM_",
)


class ProgramError(RuntimeError):
    """The program could not answer."""


@dataclass(frozen=True)
class Program:
    path: Path

    def ask(self, command: str, draws: Draws, *options: str, chains: str | None = None) -> str:
        words = [str(self.path), command, str(draws.path.absolute()), *options]
        words += ["--chains", chains or ",".join(map(str, draws.started().chains))]
        environment = {k: v for k, v in os.environ.items() if not k.startswith(LAUNCHER_PREFIXES)}
        try:
            result = subprocess.run(
                words, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False
            )
        except OSError as error:
            raise ProgramError(f"{self.path} did not start: {error.strerror}") from error
        if result.returncode != 0:
            cause = result.stderr.decode(errors="replace").strip()
            raise ProgramError(f"`{self.path} {command}` failed: {cause or result.returncode}")
        return result.stdout.decode(errors="replace")

    def summary(self, draws: Draws, chains: str | None = None) -> dict[str, Any]:
        try:
            return dict(json.loads(self.ask("summary", draws, "--json", chains=chains)))
        except (TypeError, ValueError) as error:
            raise ProgramError(f"{self.path} printed no summary: {error}") from error

    def predictions(self, draws: Draws, count: int, most_draws: int) -> list[dict[str, str]]:
        printed = self.ask("predict", draws, "--top", str(count), "--draws", str(most_draws))
        # The program puts ' before a name that a spreadsheet would run. A page needs no such guard.
        observed = draws.observed
        names = set(
            draws.network.names
            if not isinstance(observed, Table)
            else observed.rows + observed.columns
        )
        return [
            {key: cell if cell in names else cell.removeprefix("'") for key, cell in row.items()}
            for row in csv.DictReader(io.StringIO(printed, newline=""))
        ]


def source_folder() -> Path:
    """The analysis/ folder that this package was installed from, as pip recorded it (PEP 610)."""
    try:
        origin = json.loads(
            metadata.distribution("stiefel-analysis").read_text("direct_url.json") or ""
        )
    except (metadata.PackageNotFoundError, ValueError):
        origin = {}
    if "dir_info" in origin:
        return Path(unquote(urlparse(origin["url"]).path))
    return Path(__file__).resolve().parents[1]


def likely_places() -> Iterator[Path]:
    """Never beside the draws or in the current folder, which may hold someone else's files."""
    if on_path := shutil.which("stiefel"):
        yield Path(on_path)
    yield Path(sys.argv[0]).parent / "stiefel"
    yield Path(sys.prefix) / "bin" / "stiefel"
    for checkout in (source_folder().parent, Path(sys.prefix).parent):
        yield checkout / "build" / "stiefel"


def is_program(path: Path) -> bool:
    return os.path.isfile(path) and os.access(path, os.X_OK)


def find_program(named: str | None = None) -> Program | None:
    """The program that `named` or $STIEFEL gives, or else the first in the likely places."""
    if named := named or os.environ.get("STIEFEL"):
        if not (found := shutil.which(named)):
            raise DrawsError(f"{named} is not a program; correct --program or $STIEFEL")
        return Program(Path(found).absolute())
    return next((Program(p.absolute()) for p in likely_places() if is_program(p)), None)
