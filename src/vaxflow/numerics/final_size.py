"""The final size of an epidemic: the largest solution of z = 1 − exp(−K z).

The residual is convex, so Newton's method falls monotonically to that solution from z = 1.
"""

from math import expm1

import numpy as np
from numpy.typing import ArrayLike

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.m_matrix import factorise, solve, solve_transposed
from vaxflow.numerics.spectral import checked_matrix

__all__ = ["CRITICAL", "final_size"]

CRITICAL = 1.0 + 1e-12
"""A reproduction number up to this is 1 but for rounding, and gives no epidemic."""

_MOST_STEPS = 200


def final_size(matrix: ArrayLike) -> Floats:
    """Each group's risk of infection. `matrix[i, j]` is i's hazard if all of j is infected."""
    square = checked_matrix(matrix)
    risk = np.ones(len(square))
    solve_final_size(square, risk, np.empty_like(square))
    return risk


@compiled
def solve_final_size(matrix: Floats, risk: Floats, factors: Floats) -> bool:
    """Turn the guess `risk` into the final size, and say whether there is an epidemic.

    If there is, `factors` holds the factorised Jacobian, for `adjoint`.
    """
    size = len(matrix)
    step = np.empty(size)
    for iteration in range(_MOST_STEPS):
        for i in range(size):
            hazard = 0.0
            for j in range(size):
                hazard += matrix[i, j] * risk[j]
            infected = -expm1(-hazard)
            step[i] = risk[i] - infected
            for j in range(size):
                factors[i, j] = (1.0 - infected) * matrix[i, j]
        # With positive pivots one step lands above the solution, from wherever it starts.
        if not factorise(factors, 1.0, factors):
            if iteration > 0:
                break
            for i in range(size):
                risk[i] = 1.0
            continue
        solve(factors, step)
        change = largest = 0.0
        for i in range(size):
            risk[i] = min(max(risk[i] - step[i], 0.0), 1.0)
            change, largest = max(change, abs(step[i])), max(largest, risk[i])
        if largest < 1e-3 and factorise(matrix, CRITICAL, np.empty((size, size))):
            for i in range(size):
                risk[i] = 0.0
            return False
        if change <= 1e-10 * largest:
            break
    return True


@compiled
def adjoint(factors: Floats, risk: Floats, weight: Floats) -> None:
    """Replace `weight` by the λ with ∂(weight · z) / ∂K[i, j] = λ[i] z[j]."""
    solve_transposed(factors, weight)
    for i in range(len(risk)):
        weight[i] *= 1.0 - risk[i]
