"""Eigenvalues of non-negative matrices, without the start-up cost of compiled code."""

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array


def radius(matrices: Array) -> Array:
    """The spectral radius of a matrix, or of each in a stack; 0 where they are empty."""
    return np.asarray(np.abs(np.linalg.eigvals(matrices)).max(axis=-1, initial=0.0))


def blocks(matrix: Array) -> list[NDArray[np.intp]]:
    """The sets of groups that can all infect each other, directly or not."""
    reaches = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    while ((further := reaches @ reaches) != reaches).any():
        reaches = further
    first = (reaches & reaches.T).argmax(axis=1)
    return [np.flatnonzero(first == leader) for leader in sorted(set(first))]


def elasticities(matrix: Array) -> Array:
    """d log(radius) / d log(a factor on row i), for an irreducible matrix. They sum to 1."""
    product = np.ones(len(matrix))
    for side in (matrix, matrix.T):
        values, vectors = np.linalg.eig(side)
        product *= np.abs(vectors[:, values.real.argmax()])
    return np.asarray(product / product.sum())
