"""Proven lower bounds, from the tangents of log R at a plan.

log R is convex in the rates, so it lies above each tangent. R is also at least the radius of any
set of groups on their own, so tangents are taken for each set that transmits as one.
"""

from collections.abc import Iterator

import numpy as np

from vaxflow.numerics.spectral import radius_and_gradient
from vaxflow.plugin import Array
from vaxflow_waning_sirv.system import System, blocks

# Across a very weak link the tangent is valid but slack, so also try without such links.
_WEAK_LINKS = (0.0, 1e-7, 1e-5)
_ROUNDING = 1e-12


def reproduction_number_bound(system: System, rates: Array) -> float:
    """No plan with the supply of `rates` has a lower R."""
    supply, bound = rates @ system.shares, system.floor()
    for intercepts, slopes in _tangents(system, rates):
        # The k highest sets must share the supply to fall to one level, for every k.
        levels = (np.cumsum(intercepts / slopes) - supply) / np.cumsum(1 / slopes)
        bound = float(np.exp(levels).max(initial=bound))
    return bound * (1 - _ROUNDING)


def mean_rate_bound(system: System, rates: Array, target: float) -> float:
    """No plan with a lower mean rate reaches `target`."""
    tangents = _tangents(system, rates)
    return max(float((at - np.log(target)).clip(0) @ (1 / slopes)) for at, slopes in tangents)


def _tangents(system: System, rates: Array) -> Iterator[Array]:
    """For each way of parting the groups, the intercepts and slopes of the sets, highest first.

    In a set, log R ≥ intercept − slope × its doses, however they are shared. No plan gives NaN.
    """
    if np.isnan(rates).any():
        yield np.full((2, 1), np.nan)
        return
    susceptible = system.susceptible(rates)
    matrix = susceptible[:, None] * system.matrix
    partings = {len(parts := blocks(matrix - weak * matrix.max())): parts for weak in _WEAK_LINKS}
    for parts in partings.values():
        tangents = []
        for block in parts:
            r, gradient = radius_and_gradient(matrix[np.ix_(block, block)], np.ones(len(block)))
            fall = gradient * (system.weeks_protected * susceptible)[block]
            if r > 0 and (slope := (fall / system.shares[block]).max() / r) > 0:
                tangents.append((np.log(r) - _ROUNDING + fall @ rates[block] / r, slope))
        yield np.reshape(sorted(tangents, reverse=True), (-1, 2)).T
