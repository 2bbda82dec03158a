"""Linear systems in shift·I − K, where K is non-negative.

Such a matrix needs no pivoting, and its pivots are all positive exactly when shift > ρ(K).
"""

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.jit import compiled


@compiled
def _after(index: int, size: int) -> range:
    # Unsigned, so that inner loops need no test for negative indices.
    return range(np.uint64(index + 1), np.uint64(size))


@compiled
def factorise(matrix: Floats, shift: float, factors: Floats) -> bool:
    """Put the LU factors of shift·I − matrix in `factors`, and say whether shift > ρ(matrix).

    `factors` may be `matrix` itself. A pivot that is not positive is replaced by a tiny one.
    """
    size = len(matrix)
    for i in range(size):
        for j in range(size):
            factors[i, j] = -matrix[i, j]
        factors[i, i] += shift
    positive = True
    for k in range(size):
        if not factors[k, k] > 0.0:
            factors[k, k] = 1e-16 * shift
            positive = False
        for i in _after(k, size):
            multiple = factors[i, k] / factors[k, k]
            factors[i, k] = multiple
            for j in _after(k, size):
                factors[i, j] -= multiple * factors[k, j]
    return positive


@compiled
def solve(factors: Floats, vector: Floats) -> None:
    """Replace `vector` by the x with L U x = vector."""
    size = len(vector)
    for j in range(size):
        known = vector[j]
        for i in _after(j, size):
            vector[i] -= factors[i, j] * known
    for j in range(size - 1, -1, -1):
        known = vector[j] = vector[j] / factors[j, j]
        for i in range(j):
            vector[i] -= factors[i, j] * known


@compiled
def solve_transposed(factors: Floats, vector: Floats) -> None:
    """Replace `vector` by the x with (L U)ᵀ x = vector."""
    size = len(vector)
    for j in range(size):
        known = vector[j] = vector[j] / factors[j, j]
        for i in _after(j, size):
            vector[i] -= factors[j, i] * known
    for j in range(size - 1, -1, -1):
        known = vector[j]
        for i in range(j):
            vector[i] -= factors[j, i] * known
