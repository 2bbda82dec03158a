"""Proven lower bounds, from the tangents of log R at a plan.

log R is convex in the rates, so it lies above each tangent. R is also at least the radius of any
set of groups on their own, so tangents are taken for each set that transmits as one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vaxflow.numerics.spectral import radius_and_gradient
from vaxflow.plugin import Array
from vaxflow_waning_sirv.blocks import blocks
from vaxflow_waning_sirv.system import System

# Across a very weak link the tangent is valid but slack, so also try without such links.
_WEAK_LINKS = (0.0, 1e-7, 1e-5)
_ROUNDING = 1e-12


class _Tangent(NamedTuple):
    """In one set of groups, log R ≥ intercept − slope × its doses, however they are shared."""

    intercept: float
    slope: float


def reproduction_number_bound(system: System, rates: Array) -> float:
    """No plan with the supply of `rates` has a lower R."""
    if np.isnan(rates).any():
        return np.nan
    supply = rates @ system.shares
    bound = system.floor
    for tangents in _tangents(system, rates):
        # The k highest sets must share the supply to fall to one level, for every k.
        tangents = sorted((t for t in tangents if t.slope > 0), reverse=True)
        doses = np.cumsum([t.intercept / t.slope for t in tangents])
        levels = (doses - supply) / np.cumsum([1 / t.slope for t in tangents])
        bound = max(bound, float(np.exp(levels.max(initial=-np.inf))))
    return bound * (1 - _ROUNDING)


def mean_rate_bound(system: System, rates: Array, target: float) -> float:
    """No plan with a lower mean rate reaches `target`."""
    if np.isnan(rates).any():
        return np.nan
    return max(
        sum(max(t.intercept - float(np.log(target)), 0) / t.slope for t in tangents if t.slope > 0)
        for tangents in _tangents(system, rates)
    )


def _tangents(system: System, rates: Array) -> Iterator[list[_Tangent]]:
    """A tangent for each set of groups, for each way of parting the groups into sets."""
    susceptible = system.susceptible(rates)
    matrix = susceptible[:, None] * system.matrix
    count = 0
    for weak in _WEAK_LINKS:
        parts = blocks(matrix - weak * matrix.max())
        if len(parts) == count:
            continue
        count, tangents = len(parts), []
        for block in parts:
            r, gradient = radius_and_gradient(matrix[np.ix_(block, block)], np.ones(len(block)))
            if r > 0:
                fall = gradient / r * (system.weeks_protected * susceptible)[block]
                slope = (fall / system.shares[block]).max()
                tangents.append(_Tangent(np.log(r) - _ROUNDING + fall @ rates[block], slope))
        yield tangents
