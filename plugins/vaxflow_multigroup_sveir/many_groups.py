"""The optimum for more than two groups."""

import numpy as np

from vaxflow.numerics.allocation import Optimum, least_budget
from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.system import ROUNDING, System

# With more groups than this, branch and bound takes seconds and does not get this close.
_MOST_FOR_BRANCHING = 12
_CLOSE = 0.02


def optimum(system: System, known: Array, gap: float | None) -> Optimum:
    """The best plan, given one that meets R = 1. With no `gap`, a local search without a proof."""

    def search(start: Array, gap: float | None) -> Optimum:
        problem = (system.matrix, system.efficacy, system.shares)
        found = least_budget(*problem, upper=system.max_coverage, gap=gap, starts=[start])
        # None: only rounding lets the highest coverage meet the target.
        return found or Optimum(known, float(known @ system.shares), 0.0, False)

    best = search(known, None)
    if gap is None:
        return best
    bound = convex_bound(system)
    wanted = max(gap, _CLOSE) if len(known) > _MOST_FOR_BRANCHING else gap
    if best.value > bound * (1 + wanted):
        best = search(best.coverage, gap)
        bound = max(bound, best.bound)
    return Optimum(best.coverage, best.value, bound, best.value <= bound * (1 + gap))


def convex_bound(system: System) -> float:
    """A lower bound on the threshold, which is tight for reciprocal, assortative contacts.

    Replacing K by the symmetric G = √(K ∘ Kᵀ) cannot raise R (Kingman). With m large enough for
    a positive semidefinite H = G + m I, ρ(diag(s) G) ≤ 1 means ρ(diag(t) H) ≤ 1, t = s / (1 + m s).
    That radius is convex in t, and t lies above its secant in the coverage. So a tangent turns the
    problem into a knapsack.
    """
    most, shares = system.max_coverage, system.shares
    symmetric = np.sqrt(system.matrix * system.matrix.T)
    shift = max(-float(np.linalg.eigvalsh(symmetric)[0]), 0.0) + ROUNDING
    shifted = symmetric + shift * np.eye(len(most))
    # The secant is t = top × (1 − efficacy × coverage).
    top = 1 / (1 + shift)
    efficacy = system.efficacy / (1 + shift * (1 - system.efficacy * most))
    relaxed = least_budget(top * shifted, efficacy, shares, upper=most, gap=None)
    if relaxed is None or relaxed.value == 0:
        return 0.0

    # For any x, the radius is at least Σ t (H x)² / (xᵀ H x): the best x is the relaxed optimum's.
    root = np.sqrt(1 - efficacy * relaxed.coverage)
    x = root * np.linalg.eigh(root[:, None] * shifted * root)[1][:, -1]
    weights = top * (shifted @ x) ** 2 / (x @ shifted @ x)
    gains = weights * efficacy
    order = [i for i in np.argsort(-gains / shares) if gains[i] * most[i] > 0]
    gained, spent = (np.cumsum([0, *(each * most)[order]]) for each in (gains, shares))
    return float(np.interp(weights.sum() - 1 - ROUNDING, gained, spent))
