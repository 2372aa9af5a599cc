"""Reruns the studies and rewrites their tables in PERF.md and their plots in docs/."""

import argparse
from collections.abc import Callable
from pathlib import Path

from . import ablation, quality, scaling, speed
from .cases import Case, build, load_cases
from .page import write_section

STUDIES: dict[str, Callable[[list[Case]], str]] = {
    "speed": speed.time_to_quality,
    "unconverged": speed.unconverged,
    "single": speed.single_objective,
    "methods": quality.methods,
    "three": quality.three_objectives,
    "parts": ablation.parts,
    "sweeps": scaling.sweeps,
    "large": scaling.large,
    "islands": scaling.islands,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m benches.study", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="the instances, laid out as PERF.md says")
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=list(STUDIES))
    arguments = parser.parse_args()
    build("unstable,mpi" if "islands" in arguments.only else "unstable")
    cases = load_cases(arguments.folder) if arguments.folder else []
    if not cases and set(arguments.only) - {"sweeps", "large"}:
        parser.error("name a folder that holds instances; see PERF.md")
    for name in arguments.only:
        write_section(name, STUDIES[name](cases))


main()
