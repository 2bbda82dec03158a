"""The spectral radius of a non-negative matrix, and its gradient.

The matrix is split into classes of groups that reach each other. Noda's shifted inverse iteration
finds each class's Perron root and vectors, and the largest root is the radius.
"""

import numpy as np
from numpy.typing import ArrayLike

from vaxflow.numerics.arrays import Floats, Integers, floats
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.m_matrix import factorise, solve, solve_transposed

LEAST_SCALE = 1e-14
"""Gradients are taken at this scale in place of 0, where they can be infinite."""

_TOLERANCE = 1e-12
_LEAST_COMPONENT = 1e-140
_POWER_STEPS = 3
_MOST_STEPS = 1000


def spectral_radius(matrix: ArrayLike) -> float:
    """ρ(matrix)."""
    square = checked_matrix(matrix)
    size = len(square)
    return perron(square, np.ones(size), np.ones((2, size)), np.empty(size))[0]


def radius_and_gradient(matrix: ArrayLike, scale: ArrayLike) -> tuple[float, Floats]:
    """ρ(diag(scale) matrix) and its gradient in `scale`; where classes tie, that of the first."""
    square, exact = checked_matrix(matrix), floats(scale)
    if exact.shape != (len(square),) or not 0 <= exact.min() <= exact.max() < np.inf:
        raise ValueError("scale should have one non-negative number for each row of the matrix")
    positive = np.where(exact > 0, exact, LEAST_SCALE)
    vectors, elasticity = np.ones((2, len(square))), np.empty(len(square))
    radius = perron(square, positive, vectors, elasticity)[0]
    gradient = radius * elasticity / positive
    if not exact.all():
        radius = perron(square, exact, vectors, elasticity)[0]
    return radius, gradient


def checked_matrix(matrix: ArrayLike) -> Floats:
    """A copy of `matrix` that compiled code, which checks nothing, can take."""
    square = floats(matrix)
    if square.ndim != 2 or len(square) != len(square.T) or not square.size:
        raise ValueError("the matrix should be square")
    if not 0 <= square.min() <= square.max() < np.inf:
        raise ValueError("the matrix should be finite and non-negative")
    return square


@compiled
def perron(
    matrix: Floats, scale: Floats, vectors: Floats, elasticity: Floats
) -> tuple[float, float]:
    """ρ(diag(scale) matrix) and its relative residual. Sets `elasticity` to ∂ log ρ / ∂ log scale.

    `vectors` holds positive guesses at the right and left Perron vectors, and is updated.
    """
    size = len(matrix)
    pending = np.empty(size, np.int64)
    members = np.empty(size, np.int64)
    for i in range(size):
        pending[i] = 1 if scale[i] > 0.0 else 0
        elasticity[i] = 0.0
    radius = residual = 0.0
    for seed in range(size):
        if not pending[seed]:
            continue
        count = _take_class(matrix, seed, pending, members)
        block = np.empty((count, count))
        right, left, flow = np.empty(count), np.empty(count), np.empty(count)
        for a in range(count):
            i = members[a]
            right[a], left[a] = vectors[0, i], vectors[1, i]
            for b in range(count):
                block[a, b] = scale[i] * matrix[i, members[b]]
        if count == 1:
            root, error, flow[0] = block[0, 0], 0.0, 1.0
        else:
            root, error = _noda(block, right, left, flow)
        for a in range(count):
            vectors[0, members[a]], vectors[1, members[a]] = right[a], left[a]
        if root > radius:
            radius, residual = root, error
            for i in range(size):
                elasticity[i] = 0.0
            for a in range(count):
                elasticity[members[a]] = flow[a]
    return radius, residual


@compiled
def _take_class(matrix: Floats, seed: int, pending: Integers, members: Integers) -> int:
    """List in `members` the pending groups that reach `seed` and that it reaches; count them.

    `pending` counts how far a group has come: 1 waiting, 2 reached one way, 3 both ways, 0 taken.
    """
    size = len(matrix)
    for stage in range(1, 3):
        members[0], pending[seed] = seed, stage + 1
        visited, found = 0, 1
        while visited < found < size:
            i = members[visited]
            visited += 1
            for j in range(size):
                if pending[j] == stage and (matrix[i, j] if stage == 1 else matrix[j, i]) > 0.0:
                    members[found], pending[j] = j, stage + 1
                    found += 1
    count = 0
    for i in range(size):
        if pending[i] == 3:
            members[count], pending[i] = i, 0
            count += 1
        elif pending[i] == 2:
            pending[i] = 1
    return count


@compiled
def _noda(matrix: Floats, right: Floats, left: Floats, flow: Floats) -> tuple[float, float]:
    """The Perron root of an irreducible matrix, and its residual. `flow` gets the elasticities."""
    size = len(matrix)
    factors = np.empty((size, size))
    next_right, next_left = np.empty(size), np.empty(size)
    root = residual = 0.0
    for step in range(_MOST_STEPS):
        _multiply(matrix, right, left, next_right, next_left)
        ceiling = overlap = total = imbalance = 0.0
        for i in range(size):
            ceiling = max(ceiling, next_right[i] / right[i])  # Collatz and Wielandt: at least ρ
            flow[i] = left[i] * next_right[i]
            overlap += left[i] * right[i]
            total += flow[i]
            imbalance += abs(flow[i] - next_left[i] * right[i])
        root = total / overlap
        residual = abs(ceiling / root - 1.0) + imbalance / total
        for i in range(size):
            flow[i] /= total
        if residual < _TOLERANCE:
            break
        if step >= _POWER_STEPS:  # which are far cheaper, and mend a rough guess
            factorise(matrix, ceiling * (1.0 + 1e-14), factors)
            for _ in range(2):
                solve(factors, right)
                solve_transposed(factors, left)
                _normalise(right, right)
                _normalise(left, left)
        else:
            _normalise(next_right, right)
            _normalise(next_left, left)
    return root, residual


@compiled
def _multiply(
    matrix: Floats, right: Floats, left: Floats, next_right: Floats, next_left: Floats
) -> None:
    for j in range(len(matrix)):
        next_left[j] = 0.0
    for i in range(len(matrix)):
        total, weight = 0.0, left[i]
        for j in range(len(matrix)):
            total += matrix[i, j] * right[j]
            next_left[j] += weight * matrix[i, j]
        next_right[i] = total


@compiled
def _normalise(vector: Floats, result: Floats) -> None:
    largest = 0.0
    for i in range(len(vector)):
        largest = max(largest, vector[i])
    for i in range(len(vector)):
        result[i] = max(vector[i] / largest, _LEAST_COMPONENT)
