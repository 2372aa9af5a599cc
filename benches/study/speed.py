"""How soon the default search reaches known values."""

from statistics import geometric_mean

from .cases import Case, time_to, trials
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


def single_objective(cases: list[Case]) -> str:
    times = []
    for case in (case for case in cases if case.stem is None):
        runs = trials(case, 2, "--single", "--threads", 2, "--goal", case.best)
        times += [run.time_to(case.best) for run in runs]
    reached = sorted(time for time in times if time <= 2)
    figures = [milliseconds(time) for time in (geometric_mean(reached), reached[-1])] if reached else []
    header = ["runs that reach the best-known value in 2 s", "ms to it, geometric mean", "slowest run"]
    return table(header, [[f"{len(reached)} of {len(times)}", *figures]])
