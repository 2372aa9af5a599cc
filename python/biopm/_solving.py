"""The search."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, Literal

from . import _engine, _places
from ._errors import InputError, Interrupted, warn
from ._fronts import read_front
from ._instance import Instance, PathLike
from ._progress import Progress, ProgressLine
from ._result import Result, Results

BVNS = ("alpha", "k_max", "constructions", "restarts")
HOPELESS = "this proof is not expected to finish; a larger `gap` or a `time_limit` ends the run with the gap so far"


def solve(
    instance: Instance,
    p: int | range | None = None,
    *,
    objectives: str | Sequence[str] = ("f1", "f2"),
    radius: float | None = None,
    open: Any = None,
    exclude: Any = None,
    min_distance: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    prove: bool = False,
    gap: float | None = None,
    max_points: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    simd: str = "auto",
    algorithm: Literal["default", "bvns"] = "default",
    alpha: float | None = None,
    k_max: int | None = None,
    constructions: int | None = None,
    restarts: int | None = None,
    start: Any = None,
    resume: Result | PathLike | None = None,
    checkpoint: PathLike | None = None,
    checkpoint_every: float = 10,
    callback: Callable[[Progress], object] | None = None,
    progress: bool | None = None,
) -> Any:
    """Returns the `Result` for `p` open sites, or `Results` for a range of p, found within one time limit.

    The keywords are the run flags. `open` and `exclude` take ids, indices or a mask, and `resume` a result or a path.

    - `start` is plans to start from, or a result.
    - `callback` gets a `Progress` at each improvement, and stops the run by returning True.
    - `progress` shows a line on standard error; by default, in a terminal or a notebook.

    Ctrl-C raises `Interrupted`, a `KeyboardInterrupt` whose `result` is the front so far.

    >>> instance = Instance.from_points([[0, 0]], [[1, 0], [4, 0], [9, 0], [10, 0]])
    >>> solve(instance, p=2, open=[1], prove=True).site_ids
    [('2', '4')]
    >>> list(solve(instance, p=range(2, 4), iterations=5))
    [2, 3]
    """
    keywords, line = dict(locals()), ProgressLine(progress)
    if not isinstance(instance, Instance):
        raise InputError(f"`instance` is a {type(instance).__name__}; make one with biopm.read")
    keywords.update(_counts(instance, p))
    _prepare(instance, keywords)
    trace: list[Progress] = []
    warned: list[str] = []

    def observe(seconds: float, hypervolume: float, points: int, gap: float | None, is_hopeless: bool) -> bool:
        trace.append(Progress(seconds, hypervolume, points, gap))
        line.update(trace[-1])
        if is_hopeless and not warned:
            warned.append(HOPELESS)
            warn(warned)
        return bool(callback and callback(trace[-1]))

    try:
        found, failure = _engine.solve(instance._engine, keywords, observe)
    finally:
        line.draw("\n")
    results = Results()
    for count, (front, hypervolume, stopped_by, seconds, done, _) in enumerate(found, keywords["p"]):
        result = results[count] = Result(front, instance)
        result.hypervolume, result.stopped_by = hypervolume, stopped_by
        result.seconds, result.iterations = seconds, done
        result.trace = () if isinstance(p, range) else trace
    answer = results if isinstance(p, range) else results[keywords["p"]]
    if failure is not None:
        raise Interrupted(answer) if isinstance(failure, KeyboardInterrupt) else failure
    warn(warning for entry in found for warning in entry[-1])
    return answer


def _counts(instance: Instance, p: int | range | None) -> dict[str, Any]:
    if isinstance(p, range):
        if not p or any(later != earlier + 1 for earlier, later in pairwise(p[:2])):
            raise InputError(f"`p` is {p}; give a range that ascends by 1, such as range(3, 7)")
        return {"p": p[0], "last_p": p[-1]}
    if p is None and instance.default_p is None:
        raise InputError("the input stores no p; say how many sites to open with `p`")
    return {"p": instance.default_p if p is None else p}


def _prepare(instance: Instance, keywords: dict[str, Any]) -> None:
    """Checks the run flags, and gives them the forms that the engine takes."""
    objectives, gap, start = keywords["objectives"], keywords["gap"], keywords["start"]
    keywords["objectives"] = objectives.replace(" ", "").split(",") if isinstance(objectives, str) else list(objectives)
    if gap is not None and not keywords["prove"]:
        raise InputError("`gap` needs prove=True")
    if keywords["algorithm"] != "bvns" and any(keywords[name] is not None for name in BVNS):
        raise InputError('`alpha`, `k_max`, `constructions` and `restarts` need algorithm="bvns"')
    if keywords["checkpoint"] is not None and not str(keywords["checkpoint"]).lower().endswith(".json"):
        raise InputError("the name of a `checkpoint` must end in .json")
    if keywords["radius"] is not None and "f3" not in keywords["objectives"]:
        warn(['`radius` changes no plan without f3; add it with objectives="f1,f2,f3"'])
    keywords["gap"] = (gap or 0.0) if keywords["prove"] else None
    for keyword in ("open", "exclude"):
        keywords[keyword] = [] if keywords[keyword] is None else instance._indices(keyword, keywords[keyword]).tolist()
    if start is not None:
        plans = instance._indices("start", start._front.site_ids() if isinstance(start, Result) else start)
        keywords["start"] = plans.tolist() if plans.ndim == 2 else [plans.tolist()]
    if _places.is_path(keywords["resume"]):
        keywords["resume"] = read_front(keywords["resume"])
    keywords["resume"] = getattr(keywords["resume"], "_front", keywords["resume"])
