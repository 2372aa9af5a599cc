"""What each part of the tabu search contributes."""

from statistics import geometric_mean

from .cases import Case, trials
from .page import milliseconds, table
from .speed import NEARLY

# The parameters that turn each part off.
PARTS = {
    "nothing": [],
    "tabu": ["initial_patience=0", "inside/patience=0", "inside/sites_per_step=null", "at_extreme/patience=0"],
    "perturbation": ["perturbation_draws=0"],
    "noise": ["noise/start=0.002", "noise/end=0.002"],
    "penalty": ["penalty/start=1e-9", "penalty/end=1e-9"],
    "Pareto local search": ["pareto_share=0"],
    "restarts": ["inside/restarts=0", "at_extreme/restarts=0"],
}
LIMIT = 0.4


def parts(cases: list[Case]) -> str:
    papers = [case for case in cases if case.published]
    rows = []
    for part, settings in PARTS.items():
        flags = [f"--set=tabu/{setting}" for setting in settings]
        runs = [(case, run) for case in papers for run in trials(case, LIMIT, "--goal", case.best, *flags)]
        passing = [min(run.time_to(case.best_published), LIMIT) for case, run in runs]
        nearing = [min(run.time_to(NEARLY * case.best), LIMIT) for case, run in runs]
        gap = geometric_mean(max(1e6 * (1 - run.hypervolume / case.best), 0.1) for case, run in runs)
        times = [milliseconds(geometric_mean(times)) for times in (passing, nearing)]
        rows.append([part, *times, f"{gap:.1f}"])
    header = ["left out", "ms to the best published", "ms to 99.99%", "gap at the end, ppm"]
    return table(header, rows)
