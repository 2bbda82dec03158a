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
    if system.inherited.any():
        return _with_ageing(system, known, gap)
    return _ignoring_ageing(system, system.shares, known, gap)


def _with_ageing(system: System, known: Array, gap: float | None) -> Optimum:
    """Descend among the plans that can be held, which add no negative coverage to any group."""
    added = (np.eye(len(known)) - np.diag(system.inherited, -1))[1:]
    limits = [(0, most) for most in system.max_coverage]

    def slack(plan: Array) -> tuple[Array, Array]:
        """How far the plan is within each constraint, and the gradients of that."""
        r, gradient = radius_and_gradient(system.matrix, 1 - system.efficacy * plan.clip(0, 1))
        room = np.append(1 - 10 * ROUNDING - r, added @ plan)
        return room, np.vstack([gradient * system.efficacy, added])

    def descend(start: Array) -> Array:
        within = {"type": "ineq", "fun": lambda v: slack(v)[0], "jac": lambda v: slack(v)[1]}
        problem = {"bounds": limits, "constraints": within, "jac": lambda v: system.shares}
        found = minimize(system.total, system.scaled(start), method="SLSQP", tol=1e-12, **problem)
        return system.scaled(np.where(found.x > ROUNDING, found.x, 0))

    best = min(known, descend(known), key=system.total)
    # Any prices on those constraints give a bound. The best are the duals at R's tangent.
    rows = -slack(best)[1]
    tangent = linprog(system.shares, rows, [rows[0] @ best, *0 * best[1:]], bounds=limits)
    cost = system.shares + (tangent.ineqlin.marginals[1:] @ added if tangent.success else 0)
    relaxed = _ignoring_ageing(system, cost.clip(0), best, gap and gap / 2)
    bound = relaxed.bound + cost.clip(max=0) @ system.max_coverage
    if not system.total(best) <= (enough := bound * (1 + (gap or 0))):
        # This may be the wrong local optimum. With few groups, also start from each one alone.
        alone = np.diag(system.max_coverage) if len(known) <= _MOST_FOR_BRANCHING and gap else ()
        best = min(best, *map(descend, (relaxed.coverage, *alone)), key=system.total)
    return Optimum(best, system.total(best), max(bound, 0), system.total(best) <= enough)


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
