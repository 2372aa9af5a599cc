"""The whole front by the ε-constraint method, with HiGHS as SciPy ships it. Distances must be whole."""

import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from .cases import Points, efficient


def formulate(customers: Points, sites: Points, p: int) -> tuple[LinearConstraint, Points]:
    """The constraints, and a row of coefficients for each objective.

    The first variables open the sites. Each member then has one for each site in order of distance, which can be 1
    only while no nearer site is open. That is tighter than bounding distances by a large constant.
    """
    count = len(sites)
    entries = [(0, site, 1.0) for site in range(count)]
    upper, gains = [float(p)], [[0.0, 0.0] for _ in range(count)]

    def at_most(limit: float, *terms: tuple[int, float]) -> None:
        entries.extend((len(upper), variable, factor) for variable, factor in terms)
        upper.append(limit)

    for objective, rows in enumerate([customers, sites]):
        for member, row in enumerate(rows):
            order = [int(site) for site in np.argsort(row) if objective == 0 or site != member]
            for rank, site in enumerate(order):
                variable, step = len(gains), float(row[site] - (row[order[rank - 1]] if rank else 0))
                gains.append([step, 0.0] if objective == 0 else [0.0, step])
                if rank:
                    at_most(0, (variable, 1), (variable - 1, -1))
                    at_most(1, (variable, 1), (order[rank - 1], 1))
                elif objective == 1:
                    at_most(0, (variable, 1), (member, -1))
    numbers, variables, factors = zip(*entries)
    matrix = coo_array((factors, (numbers, variables)), shape=(len(upper), len(gains)))
    return LinearConstraint(matrix, [p] + [-np.inf] * (len(upper) - 1), upper), np.array(gains).T


def front(customers: Points, sites: Points, p: int, seconds: float) -> tuple[Points, bool]:
    """The points found in time, and whether they are the whole front."""
    end = time.monotonic() + seconds
    constraints, (f1, f2) = formulate(customers, sites, p)
    is_whole = np.arange(len(f1)) < len(sites)
    apart = sites + np.diag([np.inf] * len(sites))
    points: list[list[float]] = []
    while True:
        floor = LinearConstraint(f2, points[-1][1] + 0.5 if points else 0, np.inf)
        options = {"time_limit": max(end - time.monotonic(), 0.01), "mip_rel_gap": 0}
        result = milp(-f1, constraints=[constraints, floor], integrality=is_whole, bounds=Bounds(0, 1), options=options)
        if result.status != 0:
            return efficient(np.array(points)) if points else np.empty((0, 2)), result.status == 2
        chosen = np.flatnonzero(result.x[: len(sites)] > 0.5)
        points.append([customers[:, chosen].min(axis=1).sum(), apart[np.ix_(chosen, chosen)].min(axis=1).sum()])
