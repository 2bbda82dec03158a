"""Ways to share out doses. Each gives weekly rates by group, or NaN where no rates will do."""

import numpy as np

from vaxflow.plugin import CRITICAL, Array
from vaxflow_waning_sirv.barrier import least_total
from vaxflow_waning_sirv.system import System, blocks, radius

_NO_EFFECT = 1e-12  # A supply that protects a smaller share than this is shared evenly.


def least_multiple(system: System, target: float, rates: Array | float = 1) -> float:
    """The least factor on `rates` that brings R to `target`: by default, the uniform rate."""
    gain, needed = system.weeks_protected * rates, 0.0
    for block in blocks(system.matrix):
        matrix = system.matrix[np.ix_(block, block)] / target
        if radius(matrix) <= CRITICAL:
            continue
        on, off = gain[block] > 0, gain[block] == 0
        among_unprotected = matrix[np.ix_(off, off)]
        if radius(among_unprotected) >= 1 / CRITICAL:
            return np.nan
        # Fold chains of infection through unprotected groups into the others' matrix M. The
        # factor is then the largest t with det(I + t diag(gain) − M) = 0.
        chains = np.linalg.solve(np.eye(off.sum()) - among_unprotected, matrix[np.ix_(off, on)])
        folded = matrix[np.ix_(on, on)] + matrix[np.ix_(on, off)] @ chains
        roots = np.linalg.eigvals((folded - np.eye(on.sum())) / gain[block][on, None])
        needed = max(needed, float(roots.real.max()))
    return needed


def max_coverage(system: System, supply: float) -> Array:
    """The rates with the highest coverage, which equalise the gain from one more dose."""
    weeks = system.weeks_protected
    served = weeks > 0
    if not supply * weeks.max() > _NO_EFFECT:
        return np.full(len(weeks), supply)
    while True:
        shares, own = system.shares[served], weeks[served]
        level = (supply + shares @ (1 / own)) / (shares @ own**-0.5)
        rates = np.zeros(len(weeks))
        rates[served] = level * own**-0.5 - 1 / own
        if rates.min() >= 0:
            return rates
        served &= rates > 0


def min_r(system: System, supply: float) -> Array:
    """The rates with the lowest R."""
    even = np.full(len(system.shares), supply)
    served, r0 = system.weeks_protected > 0, radius(system.matrix)
    if not (r0 > 0 and supply * system.weeks_protected.max() > _NO_EFFECT):
        return even
    # In x = R × each group's doses, R is sum(x) / supply and the diagonal R u is linear.
    start = np.full(len(even), 2 * r0 * supply / served.sum())
    doses = _least_doses(system, system.matrix, 0.0, 1 / supply, start)
    plans = np.vstack([even, doses * (supply / doses.sum(axis=1, keepdims=True)) / system.shares])
    return _first_best(plans, system.reproduction_number(plans))


def min_supply(system: System, target: float) -> Array:
    """The rates with the fewest doses that bring R to `target`."""
    rates = np.zeros(len(system.shares))
    # Groups that do not infect each other both ways are separate problems.
    for block in blocks(system.matrix):
        part = System(system.case, block)
        if np.isnan(even := least_multiple(part, target)):
            return np.full(len(rates), np.nan)
        if even > 0:
            doses = _least_doses(part, part.matrix / target, 1.0, 0.0, 2 * even * part.shares)
            tidy, inside = doses / part.shares
            tidy *= least_multiple(part, target, tidy)
            plans = np.array([np.full(len(block), even), tidy, inside])
            rates[block] = _first_best(plans, plans @ part.shares)
    return rates


def _first_best(plans: Array, costs: Array) -> Array:
    """The first plan that only the solver's tolerance separates from the cheapest."""
    return np.asarray(plans[np.argmax(costs <= np.nanmin(costs) * (1 + 1e-9))])


def _least_doses(system: System, matrix: Array, base: float, spill: float, start: Array) -> Array:
    """`least_total` in doses per head. Each adds to its own group's 1/s, and `spill` to all."""
    served, doses = system.weeks_protected > 0, np.zeros((2, len(matrix)))
    effect = np.diag(system.weeks_protected / system.shares)[:, served] + spill
    doses[:, served] = least_total(matrix, base, effect, start[served])
    return doses
