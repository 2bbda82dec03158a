"""Strategies that follow a fixed rule: each is a path of rising coverage as the budget grows."""

from collections.abc import Iterable

import numpy as np
from scipy.optimize import brentq

from vaxflow.numerics.budget import Limits
from vaxflow.numerics.final_size import CRITICAL
from vaxflow.numerics.objective import value_at
from vaxflow.plugin import Array
from vaxflow_dose_allocation.epidemic import Epidemic


class Rule:
    """Straight lines from the earlier coverage through each waypoint. Further doses go unused."""

    def __init__(self, limits: Limits, waypoints: Iterable[Array]) -> None:
        self._points = [limits.lower, *waypoints]
        self._budgets = [limits.spent(point) for point in self._points]

    def at(self, budget: float) -> Array:
        """The coverage that `budget` reaches."""
        for k in range(1, len(self._points)):
            start, end = self._budgets[k - 1], self._budgets[k]
            if budget < end:
                last, following = self._points[k - 1], self._points[k]
                return last + (budget - start) / (end - start) * (following - last)
        return self._points[-1]

    def threshold(self, epidemic: Epidemic) -> Array | None:
        """The first coverage on the path with R ≤ 1, or None."""
        if epidemic.controlled_by(self._points[0]):
            return self._points[0]
        if (least := value_at(epidemic.radius, self._points[-1])) > CRITICAL:
            return None
        goal, enough = max(1 / CRITICAL, least * (1 + 1e-14)), [self._budgets[-1]]

        def excess(budget: float) -> float:
            above = value_at(epidemic.radius, self.at(budget)) - goal
            if above <= 0:
                enough.append(budget)
            return above or -1e-300  # R can be flat, so a root need not be the first

        brentq(excess, 0.0, enough[0], xtol=1e-15, rtol=1e-13, disp=False)
        return self.at(min(enough))


def fixed_rules(limits: Limits, plans: dict[str, Array]) -> dict[str, Rule]:
    """`uniform`, `oldest_first` and the user's own allocations."""
    _, lower, upper = limits
    room, bands = upper - lower, np.arange(len(lower))
    uniform = (np.where(room <= rise, upper, lower + rise) for rise in np.unique(room))
    oldest_first = (np.where(bands >= first, upper, lower) for first in bands[::-1])
    return {
        "uniform": Rule(limits, uniform),
        "oldest_first": Rule(limits, oldest_first),
        **{name: Rule(limits, [plan]) for name, plan in plans.items()},
    }
