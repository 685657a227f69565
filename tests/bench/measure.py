"""What the benchmarks of the whole program share."""

import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

PROGRAM = Path(os.environ.get("STIEFEL", Path(__file__).parents[2] / "build" / "stiefel")).resolve()


def network_folder():
    """Ends a benchmark that has no data."""
    if not os.environ.get("STIEFEL_DATA"):
        print("skipped: STIEFEL_DATA is not set")
        sys.exit()
    return Path(os.environ["STIEFEL_DATA"]).resolve() / "networks"


def launch(ranks):
    return [*shlex.split(os.environ.get("MPIRUN", "mpirun")), "-n", str(ranks), PROGRAM]


def run_on_ranks(ranks, arguments, folder):
    """The seconds of the whole process, and the megabytes of the fullest rank.

    What it prints is left in the folder, as `output` and `log`.
    """
    log = Path(folder) / "log"
    started = time.perf_counter()
    with open(Path(folder) / "output", "w") as out, open(log, "w") as err:
        process = subprocess.Popen([*launch(ranks), *arguments], cwd=folder, stdout=out, stderr=err)
        _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(log.read_text())
    return time.perf_counter() - started, usage.ru_maxrss * 1024e-6
