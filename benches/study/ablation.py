"""What each part of the default search contributes."""

from statistics import geometric_mean, mean

from .cases import Case, trials
from .page import milliseconds, table
from .speed import NEARLY

PARTS = [
    "tabu",
    "shaking",
    "noise",
    "steering",
    "pareto-search",
    "guided-effort",
    "remote-starts",
    "sketch",
]
LIMIT = 0.6


def parts(cases: list[Case]) -> str:
    unconverged = [case for case in cases if case.stem and not case.published]
    rows = []
    for part in [None, *PARTS]:
        flags = ["--without", part] if part else []
        times = [
            min(run.time_to(NEARLY * case.best), LIMIT)
            for case in cases
            if case.published
            for run in trials(case, LIMIT, "--goal", NEARLY * case.best, *flags)
        ]
        shares = [
            mean(run.hypervolume for run in trials(case, LIMIT, *flags)) / case.best
            for case in unconverged
        ]
        time, late = milliseconds(geometric_mean(times)), f"{times.count(LIMIT)} of {len(times)}"
        rows.append([part or "nothing", time, late, *(f"{share:.2%}" for share in shares)])
    header = ["left out", "ms to 99.99%", "runs cut off", *(case.name for case in unconverged)]
    return table(header, rows)
