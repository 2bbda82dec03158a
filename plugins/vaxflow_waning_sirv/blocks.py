"""The parts of a population that transmit as one."""

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array


def blocks(matrix: Array) -> list[NDArray[np.intp]]:
    """The sets of groups that can all infect each other, directly or not."""
    reaches = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    if reaches.all():
        return [np.arange(len(matrix))]
    while ((further := reaches @ reaches) != reaches).any():
        reaches = further
    first = (reaches & reaches.T).argmax(axis=1)
    return [np.flatnonzero(first == leader) for leader in sorted(set(first))]
