"""Times predict, positions and the report on large draws files.

Sampling such files would take hours, so a run only creates each one, and made-up draws fill it.
Usage: bench_answers.py [FOLDER], where FOLDER keeps the files and the pages.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np
from measure import PROGRAM

ROOT = Path(__file__).resolve().parents[2]
REPORT = [sys.executable, "-c", "from stiefel.cli import main; raise SystemExit(main())"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT / "analysis"), "STIEFEL": str(PROGRAM)}
REPORT_TARGET = 60  # seconds
DRAWS, THRESHOLD = 1000, 3.5
WEIGHTS = np.array([0.25, 0.2, -0.2])  # times the number of nodes


def write_network(folder, u, generator):
    nodes = len(u)
    with open(folder / "network.txt", "w") as file:
        for a in range(nodes):
            z = u[a + 1 :] @ (nodes * WEIGHTS * u[a]) + generator.normal(size=nodes - a - 1)
            file.writelines(f"n{a} n{a + 1 + b}\n" for b in np.flatnonzero(z > THRESHOLD))
    (folder / "nodes.txt").write_text("".join(f"n{a}\n" for a in range(nodes)))


def create_empty_file(path, chains):
    settings = ["data.network=network.txt", "data.nodes=nodes.txt", "model.rank=3"]
    settings += [f"sampler.chains={chains}", f"sampler.draws={DRAWS}", "sampler.init=random"]
    path.unlink(missing_ok=True)
    command = [PROGRAM, "run", *settings, f"output.file={path}", "--force"]
    with subprocess.Popen(command, cwd=path.parent, stderr=subprocess.DEVNULL) as run:
        while not path.exists() and run.poll() is None:
            time.sleep(0.1)
        run.terminate()


def make_up_fit(path, nodes, chains):
    generator = np.random.default_rng(1)
    u = np.linalg.qr(generator.normal(size=(nodes, 3)))[0]
    write_network(path.parent, u, generator)
    create_empty_file(path, chains)
    with h5py.File(path, "r+") as file:
        for chain in range(chains):
            noise = generator.normal(size=(DRAWS, nodes, 3)) / np.sqrt(nodes)
            file["posterior/U"][chain] = 0.92 * u + 0.39 * noise
        for name, mean in (("Lambda", nodes * WEIGHTS), ("c", THRESHOLD)):
            dataset = file["posterior"][name]
            dataset[...] = mean * generator.normal(1, 0.01, dataset.shape)
        for name, dataset in file["sample_stats"].items():
            if dataset.ndim == 2:
                dataset[...] = generator.normal(-9000, 50, dataset.shape) * (name[0] == "l")


def measure(label, command):
    start = time.perf_counter()
    process = subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{label} failed")
    print(f"  {label:32} {seconds:6.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU)")
    return seconds


def main(folder):
    slowest = 0
    for nodes, chains in ((10_000, 4), (270, 256)):
        path = folder / f"{nodes}-nodes.h5"
        make_up_fit(path, nodes, chains)
        print(f"{nodes} nodes, {chains} chains of {DRAWS} draws")
        measure("positions", [PROGRAM, "positions", path])
        measure("predict --top 20", [PROGRAM, "predict", path, "--top", "20"])
        slowest = max(slowest, measure(f"report (target {REPORT_TARGET} s)", [*REPORT, path]))
    return int(slowest > REPORT_TARGET)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve()))
