"""How far each band's coverage can move while an objective stays near its best."""

import numpy as np

from vaxflow.numerics.budget import Limits
from vaxflow.numerics.descent import local_minima
from vaxflow.numerics.final_size import CRITICAL
from vaxflow.numerics.objective import Objective
from vaxflow.plugin import Array
from vaxflow_dose_allocation.search import Search

_PRECISION = 1e-4


def near_optimal_range(search: Search, name: str, level: int, share: float) -> tuple[Array, Array]:
    """By band, the least and most coverage found within `share` of the best."""
    objective, ceiling = search.objectives[name], search.value[name, level] * (1 + share)
    if ceiling == 0 and search.value["transmission", level] <= CRITICAL:
        # Whatever stops the spread is as good, and R has a gradient where the burden has none.
        name, objective, ceiling = "transmission", search.objectives["transmission"], CRITICAL
    minima = search.minima.get((name, level), [])
    near = [search.best[name, level], *(found for value, found in minima if value <= ceiling)]
    limits = search.limits
    budget = limits.spent(near[0])
    room = limits.upper - limits.lower
    unspent = max(limits.spent(limits.upper) - budget, 0.0)
    cost = np.maximum(limits.cost, 1e-300)
    least = np.where(unspent < cost * room, limits.upper - unspent / cost, limits.lower)
    most = np.where(budget < cost * room, limits.lower + budget / cost, limits.upper)
    for band in range(len(cost)):
        for sign, end in ((-1, least[band]), (1, most[band])):
            start = near[int(np.argmax([sign * coverage[band] for coverage in near]))]
            near.append(_push(objective, limits, ceiling, start, band, end))
    return np.min(near, axis=0), np.max(near, axis=0)


def _push(
    objective: Objective, limits: Limits, ceiling: float, start: Array, band: int, end: float
) -> Array:
    """Move one band from `start` towards `end`, by bisection, as far as the others make up for."""
    total = float(limits.cost @ start)
    fixed = Limits(limits.cost, limits.lower.copy(), limits.upper.copy())
    trial = end
    while abs(end - start[band]) > _PRECISION:
        fixed.lower[band] = fixed.upper[band] = trial
        value, coverage = local_minima(objective, fixed, total - fixed.total(0.0), [start])[0]
        if value <= ceiling:
            start = coverage
        else:
            end = trial
        trial = (start[band] + end) / 2
    return start
