"""How soon the default search reaches known values."""

from statistics import geometric_mean

from .cases import Case, middle, time_to, trials
from .page import milliseconds, table

NEARLY = 0.9999


def time_to_quality(cases: list[Case]) -> str:
    names, times, shares = [], [], []
    for case in (case for case in cases if case.published):
        one = trials(case, 10, "--goal", NEARLY * case.best)
        two = trials(case, 10, "--goal", case.best, "--threads", 2)
        names.append(case.name)
        nearly = [time_to(runs, NEARLY * case.best) for runs in (one, two)]
        times.append([time_to(one, case.best_published), *nearly, time_to(two, case.best)])
        shares.append(f"{sum(run.hypervolume >= case.best for run in two)} of {len(two)}")
    rows = [[name, *map(milliseconds, row), share] for name, row, share in zip(names, times, shares)]
    means = [milliseconds(geometric_mean(column)) for column in list(zip(*times))[:3]]
    header = [
        "instance",
        "ms to the best published, 1 thread",
        "to 99.99% of best known, 1 thread",
        "the same, 2 threads",
        "to best known, 2 threads",
        "runs that reach it in 10 s",
    ]
    return table(header, [*rows, ["geometric mean", *means, "", ""]])


def unconverged(cases: list[Case]) -> str:
    rows = []
    for case in (case for case in cases if case.stem and not case.published):
        runs = trials(case, 5, "--threads", 2)
        share = middle(runs, lambda run: run.hypervolume) / case.best
        times = [milliseconds(time_to(runs, part * case.best)) for part in (0.99, 1)]
        rows.append([case.name, *times, f"{share:.3%}", middle(runs, lambda run: len(run.points))])
    return table(["instance", "ms to 99%", "ms to 100%", "after 5 s", "points"], rows)


def single_objective(cases: list[Case]) -> str:
    times = []
    for case in (case for case in cases if case.stem is None):
        runs = trials(case, 2, "--single", "--threads", 2, "--goal", case.best)
        times.append(time_to(runs, case.best))
    reached = sorted(time for time in times if time <= 2)
    figures = [milliseconds(time) for time in (geometric_mean(reached), reached[-1])] if reached else []
    header = ["best-known value reached in 2 s", "ms to it, geometric mean", "slowest instance"]
    return table(header, [[f"{len(reached)} of {len(times)}", *figures]])
