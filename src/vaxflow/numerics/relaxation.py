"""Lower bounds on R(v) = ρ(diag(s) K), s = 1 − efficacy × v, over a box of coverages.

log ρ is convex in log s (Kingman), so each tangent, or cut, lies below it everywhere. On a box,
log s lies above its secant in v. Together they make each cut a plane below log R. Any weighted mean
of those planes is one too: the linear programme only picks good weights, and its errors can weaken
a bound but never falsify it.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from vaxflow.numerics.arrays import Floats, Integers
from vaxflow.numerics.budget import Limits
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.simplex import minimax
from vaxflow.numerics.spectral import perron

ROUNDING = 1e-11
"""Taken off log R in every bound: far more than the rounding errors of its sums."""

# A cut from inexact Perron vectors is too high by at most their residual times the spread of the
# logarithms of two vectors' ratios, which this covers for any vectors that doubles can hold.
_LOG_SPREAD = 1500.0


class Cuts(NamedTuple):
    """Inequalities log ρ ≥ constant + elasticity · log s. A new one replaces the longest unused."""

    constant: Floats
    elasticity: Floats
    idle: Floats
    vectors: Floats

    @classmethod
    def empty(cls, count: int, groups: int) -> "Cuts":
        return cls(
            np.full(count, -np.inf), np.zeros((count, groups)), np.ones(count), np.ones((2, groups))
        )


@compiled
def add_cut(cuts: Cuts, matrix: Floats, scale: Floats) -> tuple[float, Floats]:
    """Add the tangent at `scale`. Returns ρ there, and the elasticities."""
    k = 0
    for other in range(len(cuts.idle)):
        if cuts.idle[other] > cuts.idle[k]:
            k = other
    elasticity = cuts.elasticity[k]
    radius, residual = perron(matrix, scale, cuts.vectors, elasticity)
    constant = log(radius) - _LOG_SPREAD * residual - ROUNDING
    for i in range(len(scale)):
        if elasticity[i] > 0.0:
            constant -= elasticity[i] * log(scale[i])
    cuts.constant[k], cuts.idle[k] = constant if constant < np.inf else -np.inf, 0.0
    return radius, elasticity


@compiled
def narrow(
    cuts: Cuts,
    efficacy: Floats,
    band: Integers,
    box: Limits,
    total: float,
    level: float,
    point: Floats,
    relaxed: Floats,
) -> bool:
    """Shrink `box`, keeping every v with cost · v ≤ total and R ≤ level. False if there is none.

    Sets `point` to the coverage with the least bound, and `relaxed` to the secants' s there.
    """
    cost, lower, upper = box
    bands, groups, count = len(cost), len(band), len(cuts.constant)
    spare = total * (1.0 + 1e-14)
    for b in range(bands):
        spare -= cost[b] * lower[b]
    if spare < 0.0:
        return False

    # From here on a point is x, the share of each band's range that is withheld.
    range_cost, withheld, excess = np.empty(bands), np.empty(bands), -spare
    for b in range(bands):
        if cost[b] * (upper[b] - lower[b]) > spare:
            upper[b] = lower[b] + spare / cost[b]
        range_cost[b] = cost[b] * (upper[b] - lower[b])
        excess += range_cost[b]
    base, rise = np.empty(groups), np.empty(groups)
    for i in range(groups):
        base[i] = log(1.0 - efficacy[i] * upper[band[i]])
        rise[i] = log(1.0 - efficacy[i] * lower[band[i]]) - base[i] if base[i] > -np.inf else 0.0
    offsets, slopes = _planes(cuts, band, base, rise, bands)
    weights = np.empty(count)
    price = minimax(offsets, slopes, range_cost, excess, withheld, weights)
    for b in range(bands):
        point[b] = upper[b] - withheld[b] * (upper[b] - lower[b])
    for i in range(groups):
        relaxed[i] = exp(base[i] + rise[i] * withheld[band[i]])

    # The Lagrangian Σ weight × (plane − log level) + price × (excess − range_cost · x) is at most 0
    # at every point that must be kept.
    least, reduced = price * excess, np.empty(bands)
    for b in range(bands):
        reduced[b] = -price * range_cost[b]
    for k in range(count):
        cuts.idle[k] += 1.0
        if weights[k] > 0.0:
            cuts.idle[k] = 0.0
            least += weights[k] * (offsets[k] - log(level))
            for b in range(bands):
                reduced[b] += weights[k] * slopes[k, b]
    for b in range(bands):
        least += min(reduced[b], 0.0)
    least -= 1e-14 * price * total
    if least > 0.0:
        return False
    for b in range(bands):
        if abs(reduced[b]) > -least:
            kept = (upper[b] - lower[b]) * -least / abs(reduced[b])
            if reduced[b] > 0.0:
                lower[b] = max(lower[b], upper[b] - kept - 1e-15)
            else:
                upper[b] = min(upper[b], lower[b] + kept + 1e-15)
    return True


@compiled
def _planes(
    cuts: Cuts, band: Integers, base: Floats, rise: Floats, bands: int
) -> tuple[Floats, Floats]:
    """The cuts with base + rise × x for log s. One that rests on a group with s = 0 gives −∞."""
    constants, elasticities = cuts.constant, cuts.elasticity
    count = len(constants)
    offsets, slopes = np.empty(count), np.empty((count, bands))
    for k in range(count):
        offset = constants[k]
        for b in range(bands):
            slopes[k, b] = 0.0
        for i in range(len(band)):
            elasticity = elasticities[k, i]
            if elasticity > 0.0:
                offset += elasticity * base[i]
                slopes[k, np.uint64(band[i])] += elasticity * rise[i]
        offsets[k] = offset
    return offsets, slopes
