"""The convex program behind `min_r` and `min_supply`, solved by a barrier method.

With u = 1/s, R is below a target T exactly where `diag(T u) − K` is a nonsingular M-matrix, and
u is linear in the rates. Minus the logarithm of that matrix's determinant is convex in its
diagonal and smooth even where K is reducible, which R itself is not.
"""

import numpy as np

from vaxflow.plugin import Array
from vaxflow_waning_sirv.system import blocks

_TOLERANCE = 1e-11
_SHRINK = 0.02
_MOST_STEPS = 1000
_RETREATS = 0.7 ** np.arange(80)


def least_total(matrix: Array, base: float, effect: Array, start: Array) -> tuple[Array, Array]:
    """The x ≥ 0 of least sum for which `diag(base + effect @ x) − matrix` is an M-matrix.

    `start` must lie strictly inside. So does the answer, which comes second; first comes a
    copy with the entries that tend to 0 set to 0.
    """
    # One-way links between blocks change no eigenvalue, and would ruin the inverse's accuracy.
    fixed = base * np.eye(len(matrix))
    for block in blocks(matrix):
        fixed[np.ix_(block, block)] -= matrix[np.ix_(block, block)]
    x = earlier = latest = start
    if (inverse := _inverse(fixed + np.diag(effect @ x))) is None:  # No room but for rounding.
        return x, x
    weight, identity = x.sum() / len(matrix), np.eye(len(x))
    for _ in range(_MOST_STEPS):
        # Newton's steps, as shares of x, down the barrier and up the sum.
        scaled, repulsion = effect * x, x * (inverse.diagonal() @ effect) + 1
        hessian = scaled.T @ (inverse * inverse.T) @ scaled + identity
        hessian *= 1 + 1e-14 * identity  # Rounding must not make it singular.
        inward, dearer = np.linalg.solve(hessian, np.array([repulsion, x]).T).T
        step = inward - dearer / weight
        decrement = step @ (repulsion - x / weight)
        safe_length = 1.0 if decrement < 0.05 else 1 / (1 + np.sqrt(decrement))
        if safe_length == 1:
            earlier, latest = latest, x
            if weight * len(matrix) < _TOLERANCE * max(x.sum(), 1e-3 * start.sum()):
                break
            # Follow the tangent of the central path to the next weight.
            step -= (1 - _SHRINK) * dearer / weight
            weight *= _SHRINK
        # Go along the step while it leads downhill, and at least the safe length if there is room.
        for length in min(1.0, 0.99 / max(-step.min(), 1e-300)) * _RETREATS:
            trial = x * (1 + length * step)
            found = _inverse(fixed + np.diag(effect @ trial))
            # Next to the edge Newton's method crawls, so the inverse may not grow too suddenly.
            if found is not None and (found.diagonal() <= inverse.diagonal() * 2 / _SHRINK).all():
                downhill = (x * step) @ (found.diagonal() @ effect + 1 / trial - 1 / weight) >= 0
                if downhill or length <= safe_length:
                    break
        else:
            break
        x, inverse = trial, found
    # An idle entry shrinks with the weight; one in use has settled.
    idle = (latest < 0.5 * earlier) & (x < 1e-4 * x.max())
    return np.where(idle, 0.0, x), x


def _inverse(matrix: Array) -> Array | None:
    """The inverse of an M-matrix, or None if it is not one."""
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return None
    return np.asarray(inverse) if inverse.sum(axis=1).min() > 0 else None
