"""The Python package against the command, and its own overheads."""

import importlib
import json
import subprocess
import sys
import time
from statistics import median

import numpy as np
import pandas

from .cases import RELEASE, SCRATCH, Case
from .generated import Country
from .page import milliseconds, table

IMPORT = "import numpy, time; start = time.perf_counter(); import biopm; print(time.perf_counter() - start)"
ITERATIONS, P = 150, 50


def overheads(_: list[Case]) -> str:
    biopm = importlib.import_module("biopm")
    file, front = Country(5000, 2000, 4).compiled(), SCRATCH / "package.json"
    command = [RELEASE / "biopm-run", "-q", file, "-p", P, "--iterations", ITERATIONS, "--threads", 1, "-o", front]
    instance, searches = biopm.read(file), []
    for _round in range(7):
        subprocess.run([str(word) for word in command], check=True)
        start = time.monotonic()
        biopm.solve(instance, P, iterations=ITERATIONS, threads=1, progress=False)
        searches.append([time.monotonic() - start, json.loads(front.read_text())["seconds"]])
    people = pandas.DataFrame(np.random.default_rng(1).random((10**6, 3)) * 50, columns=["lon", "lat", "people"])
    building = []
    for _round in range(5):
        start = time.monotonic()
        biopm.Instance.from_points(people, people[:10_000], weight="people")
        building.append(time.monotonic() - start)
    rows = {
        "the whole call of `solve`": median(run[0] for run in searches),
        "the same search in `biopm-run`, by its own clock": median(run[1] for run in searches),
        "`import biopm`, after NumPy": median(
            float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(7)
        ),
        "an instance from a DataFrame of a million points": median(building),
    }
    return table(["work", "ms"], [[name, milliseconds(seconds)] for name, seconds in rows.items()])
