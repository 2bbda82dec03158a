"""A bound on R that needs no branching, so that it also serves where there are many bands.

It is exact for reciprocal, assortative contacts, and close for most measured ones:

1. The symmetric G = √(K ∘ Kᵀ) in place of K cannot raise R (Kingman).
2. Take m so that H = G + m I is positive semidefinite. Then ρ(diag(s) G) ≤ 1 exactly when
   ρ(diag(t) H) ≤ 1, where t = s / (1 + m s), and t lies above its secant in the coverage.
3. That radius is at least Σ t (H x)² / (xᵀ H x) for any x. This is linear in the coverage, and a
   greedy choice of bands minimises it.
"""

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits, fill
from vaxflow.numerics.descent import local_minimum
from vaxflow.numerics.objective import Objective

_ROUNDING = 1e-10


def symmetric_part(matrix: Floats) -> tuple[Floats, float]:
    """H and m of step 2."""
    root = np.sqrt(matrix)
    symmetric = root * root.T
    roots = np.linalg.eigvalsh(symmetric)
    shift = float(max(-roots[0], 0.0) + _ROUNDING * roots[-1])
    return symmetric + shift * np.eye(len(symmetric)), shift


class ConvexProof:
    """Has the interface of the branch and bound's `Proof`, but finds no coverages."""

    def __init__(self, radius: Objective, limits: Limits) -> None:
        self.complete = False
        self._band, (cost, lower, upper) = radius.band, limits
        self._scales = 1 - radius.efficacy[0] * np.array([lower, upper])[:, self._band]
        # Coverage is measured from 0 at `lower` to 1 at `upper`.
        self._limits = Limits(cost * (upper - lower), np.zeros(len(cost)), np.ones(len(cost)))
        self._shifted, self._shift = symmetric_part(radius.matrix[0])

    def search(self, budget: float, level: float, wanted: float) -> Floats | None:
        """Set `complete` if no coverage within `budget` brings R to `level`."""
        band, limits, shifted = self._band, self._limits, self._shifted
        top, bottom = self._scales / (level + self._shift * self._scales)
        efficacy = np.clip(1 - bottom / np.maximum(top, 1e-300), 0.0, 1.0)
        relaxed = Objective.of_radius(top[:, None] * shifted, efficacy, band)
        coverage = local_minimum(relaxed, limits, float(budget), limits.lower)[1]
        # The best x is the Perron vector at the relaxed problem's optimum.
        root = np.sqrt(top * (1 - efficacy * coverage[band]))
        x = root * np.abs(np.linalg.eigh(root[:, None] * shifted * root)[1][:, -1])
        weights = (shifted @ x) ** 2
        gains = np.bincount(band, weights * (top - bottom), len(coverage))
        order = np.argsort(-gains / np.where(limits.cost > 0, limits.cost, 1.0), kind="stable")
        best = fill(order.tolist(), limits, budget * (1 + 1e-14))[band]
        least = weights @ (bottom + (top - bottom) * (1 - best))
        self.complete = bool(least > (x @ shifted @ x) * (1 + _ROUNDING))
        return None
