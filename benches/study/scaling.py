"""How the search grows with the instance, on generated clustered ones."""

import json
import os
import signal
import subprocess
import time
from statistics import median

import numpy as np
from matplotlib.figure import Figure

from .cases import RELEASE, SCRATCH, SEEDS, Case, compile_instance, generation, trial, watched
from .page import milliseconds, save_plot, table

BASE = {"n": 10_000, "m": 1000, "p": 20, "threads": 1}
SWEEPS = {
    "n": [1000, 10_000, 100_000],
    "m": [100, 1000, 10_000],
    "p": [3, 30, 300],
    "threads": sorted({1, 2, os.cpu_count() or 1}),
}
THEORY = {"n": "0 to 1", "m": "1", "p": "0 to 1", "threads": "-1"}
MEASURES = ["µs a step", "ms to 99%", "heap, MB"]
SWEEP_SECONDS = 3


def measure(n: int, m: int, p: int, threads: int) -> list[float]:
    file = compile_instance("sweep", *generation(n, m))
    run = trial(file, SWEEP_SECONDS, "-p", p, "--threads", threads)
    step = (run.seconds - run.trace[0][0]) / run.steps
    return [1e6 * step, 1e3 * run.time_to(0.99 * run.hypervolume), run.heap / 1e6]


def sweeps(_: list[Case]) -> str:
    figure, rows = Figure(figsize=(12, 7), layout="constrained"), []
    for panels, (name, values) in zip(figure.subplots(3, 4, sharey="row").T, SWEEPS.items()):
        columns = np.array([measure(**{**BASE, name: value}) for value in values]).T
        cells = []
        for panel, label, column in zip(panels, MEASURES, columns):
            exponent = np.polyfit(np.log(values), np.log(column), 1)[0]
            panel.loglog(values, column, "o-", color="#0072b2")
            panel.set(xlabel=name, ylabel=label, title=f"exponent {exponent:.2f}")
            cells.append(" · ".join(f"{cell:,.0f}" for cell in column) + f" ({exponent:.2f})")
        rows.append([f"{name} = " + " · ".join(f"{value:,}" for value in values), THEORY[name], *cells])
    save_plot(figure, "scaling")
    return table(["varied", "exponent of a step in theory", *MEASURES], rows)


def plain_write(length: int) -> float:
    path, block, start = SCRATCH / "plain", os.urandom(8 << 20), time.monotonic()
    with path.open("wb") as file:
        for _ in range(length // len(block)):
            file.write(block)
        os.fsync(file.fileno())
    seconds = time.monotonic() - start
    path.unlink()
    return seconds


def interruption(file: object, p: int, after: float) -> float:
    command = [str(RELEASE / "biopm-run"), str(file), "-q", "-p", str(p), "--time-limit", "60"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        time.sleep(after)
        process.send_signal(signal.SIGINT)
        start = time.monotonic()
    return time.monotonic() - start


def large(_: list[Case]) -> str:
    file, start = SCRATCH / "large.biopm", time.monotonic()
    file.unlink(missing_ok=True)
    heap = watched([RELEASE / "biopm-compile", "-q", *generation(100_000, 10_000), "-o", file])[1]
    compiling = time.monotonic() - start
    writing = plain_write(file.stat().st_size)
    long = trial(file, 600, "-p", 100, "--threads", 2, "--seed", 2)
    short = trial(file, 60, "-p", 100, "--threads", 2)
    first = trial(file, 5, "-p", 100, "--threads", 2)
    wide = trial(file, 20, "-p", 1000, "--threads", 2)
    reach = first.points.max(axis=0) / long.points.max(axis=0)
    late = max(short.seconds - 60, first.seconds - 5, wide.seconds - 20)
    halts = max(interruption(file, p, after) for p in (100, 1000) for after in (0.3, 4))
    rows = [
        ["compiling", f"{compiling:.1f} s and {heap / 1e6:.0f} MB of heap; a plain write takes {writing:.1f} s"],
        ["opening", f"{short.opening * 1e3:.2f} ms"],
        ["first front", f"{first.trace[0][0]:.1f} s"],
        ["after 5 s", f"{first.hypervolume / long.hypervolume:.1%}; best f1 {reach[0]:.1%}, best f2 {reach[1]:.1%}"],
        ["after 60 s", f"{short.hypervolume / long.hypervolume:.1%}, with {len(short.points):,} points"],
        ["heap", f"{long.heap / 1e6:.0f} MB in ten minutes; at p = 1,000, {wide.heap / 1e6:.0f} MB in 20 s"],
        ["`--time-limit` overrun, at most", f"{milliseconds(late)} ms"],
        ["Ctrl-C to exit, at most", f"{milliseconds(halts)} ms"],
    ]
    file.unlink()
    return table(["what", "measured"], rows)


def islands(cases: list[Case]) -> str:
    launch = ["mpirun", "--allow-run-as-root", "--bind-to", "none", "-n", "2"]
    solver, front, rows = str(RELEASE / "biopm-run"), SCRATCH / "front.json", []
    commands = [[solver, "--threads", "1"], [solver, "--threads", "2"], [*launch, solver, "--mpi", "--threads", "1"]]
    for case in [case for case in cases if case.stem and not case.published][-1:]:
        shares: list[list[float]] = [[] for _ in commands]
        for seed in SEEDS:
            for command, found in zip(commands, shares):
                flags = [str(case.compiled), "-q", "--time-limit", "2", "--seed", str(seed), "-o", str(front)]
                subprocess.run([*command, *flags], check=True)
                found.append(json.loads(front.read_text())["hypervolume"] / case.best)
        rows.append([case.name, *(f"{median(found):.2%}" for found in shares)])
    return table(["instance", "one thread", "two threads", "two ranks of one thread"], rows)
