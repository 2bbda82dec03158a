"""Eigenvalues of non-negative matrices, without the start-up cost of compiled code."""

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array


def radius(matrices: Array) -> Array:
    """The spectral radius of a matrix, or of each in a stack; 0 where they are empty."""
    found = np.zeros(matrices.shape[:-2])
    if matrices.size:
        # Block by block: at an optimum several share one radius, which would cost most digits.
        for block in blocks(matrices.reshape(-1, *matrices.shape[-2:]).max(axis=0)):
            values = np.linalg.eigvals(matrices[..., block[:, None], block])
            found = np.maximum(found, values.real.max(axis=-1))
    return found


def blocks(matrix: Array) -> list[NDArray[np.intp]]:
    """The sets of groups that can all infect each other, directly or not."""
    reaches = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    if reaches.all():
        return [np.arange(len(matrix))]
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
