"""The coverages that a budget allows: lower ≤ v ≤ upper and cost · v = total."""

from typing import NamedTuple

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.jit import compiled


class Limits(NamedTuple):
    """By band: the cost of full coverage, and the least and most coverage."""

    cost: Floats
    lower: Floats
    upper: Floats

    def spent(self, coverage: Floats) -> float:
        """The budget that `coverage` takes. What `lower` covers is already paid for."""
        return float(self.cost @ (coverage - self.lower))

    def total(self, budget: float) -> float:
        """cost · v once `budget` is spent."""
        return float(self.cost @ self.lower) + budget


@compiled
def project(point: Floats, cost: Floats, lower: Floats, upper: Floats, total: float) -> Floats:
    """The allowed coverage nearest to `point`, in the norm weighted by `cost`.

    It is clip(point + shift) for one shift. Bands are fixed at their limits in turn, as Bitran and
    Hax do. A total out of reach gives the nearer corner of the box.
    """
    size = len(point)
    result, free = np.empty(size), np.empty(size, np.int64)
    least = most = 0.0
    for b in range(size):
        result[b], free[b] = point[b], 1
        least += cost[b] * lower[b]
        most += cost[b] * upper[b]
    if not least + 1e-14 * least < total < most - 1e-14 * most:
        for b in range(size):
            result[b] = upper[b] if total - least > most - total else lower[b]
        return result
    for _ in range(size + 1):
        missing, free_cost = total, 0.0
        for b in range(size):
            missing -= cost[b] * result[b]
            free_cost += cost[b] * free[b]
        if free_cost == 0.0:
            break
        excess = 0.0
        for b in range(size):
            if free[b]:
                result[b] += missing / free_cost
                excess += cost[b] * (min(max(result[b], lower[b]), upper[b]) - result[b])
        for b in range(size):
            if free[b] and excess >= 0.0 and result[b] < lower[b]:
                result[b], free[b] = lower[b], 0
            elif free[b] and excess <= 0.0 and result[b] > upper[b]:
                result[b], free[b] = upper[b], 0
        if excess == 0.0 and abs(missing) <= 1e-15 * total:
            break
    for b in range(size):
        result[b] = min(max(result[b], lower[b]), upper[b])
    return result


def fill(order: list[int], limits: Limits, budget: float | Floats) -> Floats:
    """The coverage from filling bands in `order` until the budget, or each budget, is spent."""
    room = limits.cost * (limits.upper - limits.lower)
    spent_before = np.empty(len(room))
    spent_before[order] = np.cumsum(room[order]) - room[order]
    given = np.clip(np.subtract.outer(budget, spent_before), 0.0, room)
    share = np.divide(given, room, out=np.ones(given.shape), where=room > 0)
    return np.where(share == 1, limits.upper, limits.lower + share * (limits.upper - limits.lower))
