"""The least total coverage with R ≤ 1, and a bound that proves it."""

import numpy as np
from scipy.optimize import linprog, minimize

from vaxflow.numerics.allocation import Optimum, least_budget
from vaxflow.numerics.spectral import radius_and_gradient
from vaxflow.plugin import Array
from vaxflow_multigroup_sveir import two_groups
from vaxflow_multigroup_sveir.system import ROUNDING, System

# With more groups than this, branch and bound takes seconds and seldom completes its proof.
_MOST_FOR_BRANCHING = 12


def optimum(system: System, known: Array, gap: float | None) -> Optimum:
    """The best plan, given one that just meets R = 1. With no `gap`, a search without a proof."""
    if len(known) <= 2 or not known.sum() > 0:
        plan = two_groups.optimum(system) if len(known) == 2 else known
        return Optimum(plan, system.total(plan), system.total(plan), True)
    if not system.inherited.any():
        return _ignoring_ageing(system, system.shares, known, gap)

    # With ageing, `added @ plan` cannot be negative. Pricing that constraint, at any prices of
    # at least 0, leaves a problem without it whose least cost is a lower bound (Lagrange).
    added = (np.eye(len(known)) - np.diag(system.inherited, -1))[1:]
    limits = [(0, most) for most in system.max_coverage]

    def slack(plan: Array) -> tuple[float, Array]:
        radius, gradient = radius_and_gradient(system.matrix, 1 - system.efficacy * plan.clip(0, 1))
        return 1 - 10 * ROUNDING - radius, gradient * system.efficacy

    def descend(start: Array) -> Array:
        constraints = [
            {"type": "ineq", "fun": lambda v: slack(v)[0], "jac": lambda v: slack(v)[1]},
            {"type": "ineq", "fun": lambda v: added @ v, "jac": lambda v: added},
        ]
        problem = {"bounds": limits, "constraints": constraints, "jac": lambda v: system.shares}
        found = minimize(system.total, system.scaled(start), method="SLSQP", tol=1e-12, **problem)
        return system.scaled(np.where(found.x > ROUNDING, found.x, 0))

    starts = known, _ignoring_ageing(system, system.shares, known, None).coverage
    best, bound = min(known, *map(descend, starts), key=system.total), 0.0
    while gap is not None:
        # The best prices are the duals of the problem with R replaced by its tangent.
        rows = -np.vstack([slack(best)[1], added])
        tangent = linprog(system.shares, rows, [rows[0] @ best, *0 * best[1:]], bounds=limits)
        cost = system.shares + (tangent.ineqlin.marginals[1:] @ added if tangent.success else 0)
        relaxed = _ignoring_ageing(system, cost.clip(0), best, gap / 2)
        bound = max(bound, relaxed.bound + cost.clip(max=0) @ system.max_coverage)
        if system.total(other := descend(relaxed.coverage)) > system.total(best) * (1 - gap / 10):
            break
        best = other
    enough = bound * (1 + (gap or 0))
    if gap and system.total(best) > enough and len(known) <= _MOST_FOR_BRANCHING:
        # This may be the wrong local optimum, so also start from each group alone.
        best = min(best, *map(descend, np.diag(system.max_coverage)), key=system.total)
    return Optimum(best, system.total(best), bound, system.total(best) <= enough)


def _ignoring_ageing(system: System, cost: Array, known: Array, gap: float | None) -> Optimum:
    def search(start: Array, node_limit: int | None) -> Optimum:
        problem, most = (system.matrix, system.efficacy, cost), system.max_coverage
        found = least_budget(*problem, upper=most, gap=gap, starts=[start], node_limit=node_limit)
        # None: only rounding lets the highest coverage meet the target.
        return found or Optimum(known, float(known @ cost), 0.0, False)

    if gap is None or len(known) <= _MOST_FOR_BRANCHING:
        return search(known, None)
    best, near = search(known, 1), 1.05 if system.inherited.any() else 1.02
    return best if best.proven or best.value <= best.bound * near else search(best.coverage, None)
