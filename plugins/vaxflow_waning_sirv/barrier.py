"""The convex program behind `min_r` and `min_supply`, solved by a barrier method.

With u = 1/s, R is below a target T exactly where `diag(T u) − K` is a nonsingular M-matrix, and
u is linear in the rates. Minus the logarithm of that matrix's determinant is convex in its
diagonal and smooth even where K is reducible, which R itself is not.
"""

import numpy as np

from vaxflow.plugin import Array

_TOLERANCE = 1e-11
_SHRINK = 0.02
_MOST_STEPS = 500
_MOST_HALVINGS = 50


def least_total(matrix: Array, base: float, effect: Array, start: Array) -> tuple[Array, Array]:
    """The x ≥ 0 of least sum for which `diag(base + effect @ x) − matrix` is an M-matrix.

    `start` must lie strictly inside. So does the answer, which comes second; first comes a
    copy with the entries that tend to 0 set to 0.
    """

    def inside(x: Array) -> Array | None:
        """The matrix's inverse, or None outside the region."""
        try:
            inverse = np.linalg.inv(np.diag(base + effect @ x) - matrix)
        except np.linalg.LinAlgError:
            return None
        return np.asarray(inverse) if inverse.sum(axis=1).min() > 0 else None

    x, inverse = start, inside(start)
    weight, identity = x.sum() / len(matrix), np.eye(len(x))
    earlier = latest = x
    for _ in range(_MOST_STEPS):
        if inverse is None:
            break
        # Steps are relative to x, which keeps the equations well scaled.
        scaled = effect * x
        hessian = scaled.T @ (inverse * inverse.T) @ scaled + identity
        hessian *= 1 + 1e-14 * identity  # Rounding must not make it singular.
        push = inverse.diagonal() @ scaled + 1
        away, cheaper = np.linalg.solve(hessian, np.array([push, x]).T).T
        step = away - cheaper / weight
        decrement = step @ (push - x / weight)
        if decrement < 0.05:
            earlier, latest = latest, x
            if weight * len(matrix) < _TOLERANCE * max(x.sum(), 1e-3 * start.sum()):
                break
            # Follow the tangent of the central path to the next weight.
            step = step - (1 - _SHRINK) * cheaper / weight
            weight *= _SHRINK
            length = 1.0
        else:
            length = 1 / (1 + np.sqrt(decrement))
        length = min(length, 0.99 / max(-step.min(), 1e-300))
        for _ in range(_MOST_HALVINGS):
            trial = x * (1 + length * step)
            if (inverse := inside(trial)) is not None:
                x = trial
                break
            length *= 0.7
    # An idle entry shrinks with the weight; one in use has settled.
    idle = (latest < 0.5 * earlier) & (x < 1e-4 * x.max())
    return np.where(idle, 0.0, x), x
