"""What the cuts rule out of a box of coverages v, where s = 1 − efficacy × v.

On a box, each cut's concave f(s) lies above its secant in v. That makes each cut a plane, which is
at most 0 wherever R ≤ level. Any weighted mean of those planes is too: the linear programme only
picks good weights, and its errors can weaken a bound but never falsify it.
"""

from math import exp, log

import numpy as np

from vaxflow.numerics.arrays import Floats, Integers
from vaxflow.numerics.budget import Limits
from vaxflow.numerics.cuts import QUOTIENT, TANGENT, Cuts
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.simplex import minimax


@compiled
def narrow(
    cuts: Cuts,
    shift: float,
    efficacy: Floats,
    band: Integers,
    box: Limits,
    total: float,
    level: float,
    point: Floats,
    relaxed: Floats,
) -> bool:
    """Shrink `box`, keeping every v with cost · v ≤ total and R ≤ level. False if there is none.

    Sets `point` to the coverage with the least bound, and `relaxed` to the s that the secants of
    log s give there.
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
    base, rise = np.empty((2, groups)), np.empty((2, groups))
    for i in range(groups):
        low, high = 1.0 - efficacy[i] * upper[band[i]], 1.0 - efficacy[i] * lower[band[i]]
        base[TANGENT, i] = log(low / level)
        rise[TANGENT, i] = log(high / low) if low > 0.0 else 0.0
        base[QUOTIENT, i] = low / (level + shift * low)
        rise[QUOTIENT, i] = (high - low) / (level + shift * high) * level / (level + shift * low)
    offsets, slopes = _planes(cuts, band, base, rise, bands)
    weights = np.empty(count)
    price = minimax(offsets, slopes, range_cost, excess, withheld, weights)
    for b in range(bands):
        point[b] = upper[b] - withheld[b] * (upper[b] - lower[b])
    for i in range(groups):
        relaxed[i] = level * exp(base[TANGENT, i] + rise[TANGENT, i] * withheld[band[i]])

    # The Lagrangian Σ weight × plane + price × (excess − range_cost · x) is at most 0 at every
    # point that must be kept.
    least, reduced = price * excess, np.empty(bands)
    for b in range(bands):
        reduced[b] = -price * range_cost[b]
    for k in range(count):
        cuts.idle[k] += 1.0
        if weights[k] > 0.0:
            cuts.idle[k] = 0.0
            least += weights[k] * offsets[k]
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
    """The cuts with base + rise × x for f(s). A tangent on a group with s = 0 gives −∞."""
    constants, weights = cuts.constant, cuts.weight
    count = len(constants)
    offsets, slopes = np.empty(count), np.empty((count, bands))
    for k in range(count):
        offset, kind = constants[k], np.uint64(cuts.kind[k])
        for b in range(bands):
            slopes[k, b] = 0.0
        for i in range(len(band)):
            weight = weights[k, i]
            if weight > 0.0:
                offset += weight * base[kind, i]
                slopes[k, np.uint64(band[i])] += weight * rise[kind, i]
        offsets[k] = offset
    return offsets, slopes
