"""The final size of an epidemic: the largest solution of z = 1 − exp(−K z − h).

h is the hazard from cases outside the population, and is 0 for a closed one. The residual is
convex, so Newton's method falls monotonically to that solution from z = 1.
"""

from math import expm1

import numpy as np
from numpy.typing import ArrayLike

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.critical import CRITICAL
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.m_matrix import factorise, solve, solve_transposed
from vaxflow.numerics.spectral import checked_matrix

__all__ = ["CRITICAL", "final_size"]

_MOST_STEPS = 200


def final_size(matrix: ArrayLike) -> Floats:
    """Each group's risk of infection. `matrix[i, j]` is i's hazard if all of j is infected."""
    square = checked_matrix(matrix)
    risk = np.ones(len(square))
    solve_final_size(square, np.zeros(len(square)), risk, np.empty_like(square))
    return risk


@compiled
def solve_final_size(matrix: Floats, outside: Floats, risk: Floats, factors: Floats) -> bool:
    """Turn the guess `risk` into the final size, and say whether anyone is infected.

    If so, `factors` holds the factorised Jacobian, for `adjoint`.
    """
    size = len(matrix)
    step, closed = np.empty(size), True
    for i in range(size):
        closed = closed and outside[i] == 0.0
    for iteration in range(_MOST_STEPS):
        for i in range(size):
            hazard = outside[i]
            for j in range(size):
                hazard += matrix[i, j] * risk[j]
            infected = -expm1(-hazard)
            step[i] = risk[i] - infected
            for j in range(size):
                factors[i, j] = (1.0 - infected) * matrix[i, j]
        # With positive pivots a step from any guess lands above the solution. Without them the
        # guess was too low, so start again from 1.
        if not factorise(factors, 1.0, factors):
            if iteration > 0:
                break
            for i in range(size):
                risk[i] = 1.0
            continue
        solve(factors, step)
        largest, settled = 0.0, True
        for i in range(size):
            risk[i] = min(max(risk[i] - step[i], 0.0), 1.0)
            largest = max(largest, risk[i])
            # A step squares the error, but only halves it for an isolated group with R = 1.
            settled = settled and abs(step[i]) <= 1e-8 * risk[i] + 1e-14
        if closed and largest < 1e-3 and factorise(matrix, CRITICAL, np.empty((size, size))):
            for i in range(size):
                risk[i] = 0.0
            return False
        if settled:
            break
    return True


@compiled
def adjoint(factors: Floats, risk: Floats, weight: Floats) -> None:
    """Replace `weight` by the λ with ∂(weight · z) / ∂h[i] = λ[i]."""
    solve_transposed(factors, weight)
    for i in range(len(risk)):
        weight[i] *= 1.0 - risk[i]
