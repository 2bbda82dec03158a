"""A rule that gives one coverage for each budget, and the budget at which it brings R to 1."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits
from vaxflow.numerics.critical import CRITICAL
from vaxflow.numerics.objective import Objective, value_at


class CoveragePath:
    """Straight lines from `limits.lower` through each waypoint, from the cheapest to the dearest.

    A budget beyond the last waypoint goes unused.
    """

    def __init__(self, limits: Limits, waypoints: ArrayLike) -> None:
        points = np.vstack([limits.lower, np.asarray(waypoints)])
        budgets = (points - limits.lower) @ limits.cost
        order = np.argsort(budgets, kind="stable")
        self._points, self._budgets = points[order], budgets[order]

    def at(self, budget: float | Floats) -> Floats:
        """The coverage that the budget, or each budget, reaches."""
        return np.stack([np.interp(budget, self._budgets, band) for band in self._points.T], -1)

    def threshold(self, radius: Objective) -> Floats:
        """The first coverage on the path with R ≤ 1, or NaN in every band."""
        return first_enough(lambda coverage: value_at(radius, coverage), self._points)


def first_enough(radius: Callable[[Floats], float], points: Sequence[Floats] | Floats) -> Floats:
    """The first coverage with R ≤ 1 on straight lines through `points`, or NaN in every band."""
    for k, end in enumerate(points):
        if radius(end) <= CRITICAL:
            return _between(radius, points[k - 1], end) if k else end
    return np.full(len(points[0]), np.nan)


def _between(radius: Callable[[Floats], float], start: Floats, end: Floats) -> Floats:
    """The point between `start`, where R is above 1, and `end` at which it first falls to 1."""
    # Aim just under 1, so that another program's rounding does not put R above it.
    goal, enough = max(1 / CRITICAL, radius(end) * (1 + 1e-14)), {1.0: end}

    def excess(share: float) -> float:
        coverage = end + (1 - share) * (start - end)
        above = radius(coverage) - goal
        if above <= 0:
            enough[share] = coverage
        return above or -1e-300  # R can be flat, and a zero would end the search too early

    brentq(excess, 0.0, 1.0, xtol=1e-15, rtol=1e-13, disp=False)
    return enough[min(enough)]
