"""Time and peak memory of `stiefel summary`, on files of three shapes."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measure import PROGRAM

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
from synthetic import write_converged  # noqa: E402

# Nodes, chains, draws, and the target.
SHAPES = [
    (270, 4, 1000, "under 0.5 s"),
    (270, 256, 250, "under 100 MB"),
    (37_700, 4, 250, "under 100 MB"),
]

# A child inherits the peak memory of its parent, so a small process measures it.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"{used.ru_utime + used.ru_stime:.2f} CPU s, {used.ru_maxrss / 1024:.0f} MB", end="")
"""

for nodes, chains, draws, target in SHAPES:
    with tempfile.TemporaryDirectory() as folder:
        path = write_converged(Path(folder, "draws.h5"), 1, chains, draws, nodes)
        used = subprocess.check_output([sys.executable, "-c", MEASURE, PROGRAM, "summary", path])
    print(f"{nodes} nodes, {chains} chains of {draws} draws: {used.decode()} (target: {target})")
