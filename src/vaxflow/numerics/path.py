"""A rule that gives one coverage for each budget, and the budget at which it brings R to 1."""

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
        for k, end in enumerate(self._points):
            if value_at(radius, end) <= CRITICAL:
                return _first_enough(radius, self._points[k - 1], end) if k else end
        return np.full(self._points.shape[1], np.nan)


def _first_enough(radius: Objective, start: Floats, end: Floats) -> Floats:
    """The point between `start`, where R is above 1, and `end` at which it first falls to 1."""
    # Aim just under 1, so that another program's rounding does not put R above it.
    goal, enough = max(1 / CRITICAL, value_at(radius, end) * (1 + 1e-14)), {1.0: end}

    def excess(share: float) -> float:
        coverage = end + (1 - share) * (start - end)
        above = value_at(radius, coverage) - goal
        if above <= 0:
            enough[share] = coverage
        return above or -1e-300  # R can be flat, and a zero would end the search too early

    brentq(excess, 0.0, 1.0, xtol=1e-15, rtol=1e-13, disp=False)
    return enough[min(enough)]
