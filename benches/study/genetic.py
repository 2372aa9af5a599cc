"""pymoo's genetic algorithms on plans, with operators that keep p sites open."""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.util.ref_dirs import get_reference_directions

from .cases import Case, Points, efficient

Plans = NDArray[np.bool_]
POPULATION = 200


def objectives(by_site: Points, between: Points, radius: float | None, plan: Plans) -> list[float]:
    """f1, f2 and, with a radius, the customers beyond it: all to be maximised."""
    sites = np.flatnonzero(plan)
    nearest = by_site[sites].min(axis=0)
    values = [nearest.sum(), between[sites][:, sites].min(axis=0).sum()]
    return values if radius is None else [*values, (nearest > radius).sum()]


class Siting(Problem):  # type: ignore[misc]
    def __init__(self, case: Case, radius: float | None) -> None:
        self.by_site, self.between = case.matrix("customers").T.copy(), case.matrix("sites")
        np.fill_diagonal(self.between, np.inf)
        self.radius = radius
        super().__init__(n_var=len(self.between), n_obj=2 if radius is None else 3, vtype=bool)

    def _evaluate(self, plans: Plans, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = -np.array([objectives(self.by_site, self.between, self.radius, x) for x in plans])


def best_of(scores: Points, p: int) -> Plans:
    chosen: Plans = scores >= np.sort(scores, axis=-1)[..., -p, None]
    return chosen


class SharedSites(Crossover):  # type: ignore[misc]
    """Keeps the sites that both parents open, and fills up from those that one does."""

    def __init__(self, p: int, random: np.random.Generator) -> None:
        super().__init__(2, 1)
        self.p, self.random = p, random

    def _do(self, _: Siting, parents: Plans, **__: Any) -> Plans:
        votes = parents.sum(axis=0)
        return best_of(votes + self.random.random(votes.shape), self.p)[None]


class Swaps(Mutation):  # type: ignore[misc]
    """Makes one random swap."""

    def __init__(self, random: np.random.Generator) -> None:
        super().__init__(prob=0.7)
        self.random = random

    def _do(self, _: Siting, plans: Plans, **__: Any) -> Plans:
        draws = self.random.random(plans.shape)
        swapped: Plans = plans ^ best_of(draws * plans, 1) ^ best_of(draws * ~plans, 1)
        return swapped


def evolve(case: Case, seconds: float, radius: float | None = None, method: str = "NSGA-II") -> Points:
    """The non-dominated points of all that the algorithm evaluates, not only its last population."""
    problem, random = Siting(case, radius), np.random.default_rng(1)
    settings = {
        "pop_size": POPULATION,
        "sampling": best_of(random.random((POPULATION, problem.n_var)), case.p),
        "crossover": SharedSites(case.p, random),
        "mutation": Swaps(random),
        "eliminate_duplicates": Repeats(),
    }
    if method == "NSGA-II":
        algorithm = NSGA2(**settings)
    else:
        algorithm = NSGA3(get_reference_directions("das-dennis", 3, n_partitions=18), **settings)
    algorithm.setup(problem, termination=("n_gen", 10**9), seed=1)
    seen, deadline = [], time.monotonic() + seconds
    while time.monotonic() < deadline:
        algorithm.next()
        seen.append(-algorithm.off.get("F"))
    return efficient(np.concatenate(seen))


class Repeats(DuplicateElimination):  # type: ignore[misc]
    """Finds repeated plans by hashing; pymoo's default compares every pair."""

    def _do(self, plans: Any, others: Any, is_repeat: Plans) -> Plans:
        known = set() if others is None else {other.X.tobytes() for other in others}
        for index, plan in enumerate(plans):
            is_repeat[index] |= plan.X.tobytes() in known
            known.add(plan.X.tobytes())
        return is_repeat
