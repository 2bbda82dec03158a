"""The convex program behind `min_r` and `min_supply`, solved by a barrier method.

With u = 1/s, R is below a target T exactly where `diag(T u) − K` is a nonsingular M-matrix, and
u is linear in the rates. Minus the logarithm of that matrix's determinant is convex in its
diagonal and smooth even where K is reducible, which R itself is not.
"""

import numpy as np

from vaxflow.plugin import Array
from vaxflow_waning_sirv.blocks import blocks

_TOLERANCE = 1e-11
_SHRINK = 0.02
_MOST_STEPS = 1000
_MOST_RETREATS = 80


def least_total(matrix: Array, base: float, effect: Array, start: Array) -> tuple[Array, Array]:
    """The x ≥ 0 of least sum for which `diag(base + effect @ x) − matrix` is an M-matrix.

    `start` must lie strictly inside. So does the answer, which comes second; first comes a
    copy with the entries that tend to 0 set to 0.
    """
    region = _Region(matrix, base, effect)
    x = earlier = latest = start
    if (inverse := region.inverse(x)) is None:  # The region is thinner than rounding.
        return x, x
    weight = x.sum() / len(matrix)
    for _ in range(_MOST_STEPS):
        inward, dearer = region.newton_steps(x, inverse)
        step = inward - dearer / weight
        decrement = step @ (x * (region.repulsion(x, inverse) - 1 / weight))
        if decrement < 0.05:
            earlier, latest = latest, x
            if weight * len(matrix) < _TOLERANCE * max(x.sum(), 1e-3 * start.sum()):
                break
            # Follow the tangent of the central path to the next weight.
            step -= (1 - _SHRINK) * dearer / weight
            weight *= _SHRINK
            safe_length = 1.0
        else:
            safe_length = 1 / (1 + np.sqrt(decrement))
        if (moved := region.move(x, inverse, step, weight, safe_length)) is None:
            break
        x, inverse = moved
    # An idle entry shrinks with the weight; one in use has settled.
    idle = (latest < 0.5 * earlier) & (x < 1e-4 * x.max())
    return np.where(idle, 0.0, x), x


class _Region:
    """The x that are allowed, and the barrier that keeps x among them."""

    def __init__(self, matrix: Array, base: float, effect: Array) -> None:
        # One-way links between blocks change no eigenvalue, and would ruin the inverse's accuracy.
        self.fixed = base * np.eye(len(matrix))
        for block in blocks(matrix):
            self.fixed[np.ix_(block, block)] -= matrix[np.ix_(block, block)]
        self.effect = effect

    def inverse(self, x: Array) -> Array | None:
        """The M-matrix's inverse, or None outside the region."""
        try:
            inverse = np.linalg.inv(self.fixed + np.diag(self.effect @ x))
        except np.linalg.LinAlgError:
            return None
        return np.asarray(inverse) if inverse.sum(axis=1).min() > 0 else None

    def repulsion(self, x: Array, inverse: Array) -> Array:
        """Minus the barrier's gradient."""
        return np.asarray(inverse.diagonal() @ self.effect + 1 / x)

    def newton_steps(self, x: Array, inverse: Array) -> Array:
        """Newton's steps, as shares of x, down the barrier and up the sum."""
        scaled, identity = self.effect * x, np.eye(len(x))
        hessian = scaled.T @ (inverse * inverse.T) @ scaled + identity
        hessian *= 1 + 1e-14 * identity  # Rounding must not make it singular.
        slopes = np.array([x * self.repulsion(x, inverse), x])
        return np.asarray(np.linalg.solve(hessian, slopes.T).T)

    def move(
        self, x: Array, inverse: Array, step: Array, weight: float, safe_length: float
    ) -> tuple[Array, Array] | None:
        """Go along `step` while it leads downhill, and at least `safe_length` if there is room."""
        # Next to the edge Newton's method crawls, so the inverse may not grow too suddenly.
        limit = inverse.diagonal() * 2 / _SHRINK
        length = min(1.0, 0.99 / max(-step.min(), 1e-300))
        for _ in range(_MOST_RETREATS):
            trial = x * (1 + length * step)
            found = self.inverse(trial)
            if found is not None and (found.diagonal() <= limit).all():
                downhill = (x * step) @ (self.repulsion(trial, found) - 1 / weight) >= 0
                if downhill or length <= safe_length:
                    return trial, found
            length *= 0.7
        return None
