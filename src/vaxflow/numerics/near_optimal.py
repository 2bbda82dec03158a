"""How far each band's coverage can move while an objective stays near its best."""

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits
from vaxflow.numerics.critical import CRITICAL
from vaxflow.numerics.descent import local_minimum
from vaxflow.numerics.minima import Minima
from vaxflow.numerics.objective import Objective

_PRECISION = 1e-4


def near_optimal_range(minima: Minima, radius: Minima, level: int, share: float) -> Floats:
    """The least and the most coverage of each band that was found within `share` of the best."""
    ceiling = minima.values[level] * (1 + share)
    if ceiling == 0 and radius.values[level] <= CRITICAL:
        # Whatever stops the spread is as good, and R has a gradient where the burden has none.
        minima, ceiling = radius, CRITICAL
    objective, limits = minima.objective, minima.limits
    near = [minima.best[level], *minima.met[level, minima.met_values[level] <= ceiling]]
    budget = limits.spent(near[0])
    unspent = max(limits.spent(limits.upper) - budget, 0.0)
    cost = np.maximum(limits.cost, 1e-300)
    least = np.maximum(limits.lower, limits.upper - unspent / cost)
    most = np.minimum(limits.upper, limits.lower + budget / cost)
    for band in range(len(cost)):
        for sign, end in ((-1, least[band]), (1, most[band])):
            start = near[int(np.argmax([sign * coverage[band] for coverage in near]))]
            near.append(_push(objective, limits, ceiling, start, band, end))
    return np.array([np.min(near, axis=0), np.max(near, axis=0)])


def _push(
    objective: Objective, limits: Limits, ceiling: float, start: Floats, band: int, end: float
) -> Floats:
    """Move one band from `start` towards `end`, by bisection, as far as the others make up for."""
    total = float(limits.cost @ start)
    fixed = Limits(limits.cost, limits.lower.copy(), limits.upper.copy())
    trial = end
    while abs(end - start[band]) > _PRECISION:
        fixed.lower[band] = fixed.upper[band] = trial
        value, coverage, _ = local_minimum(objective, fixed, total, start)
        if value <= ceiling:
            start = coverage
        else:
            end = trial
        trial = (start[band] + end) / 2
    return start
