"""The array types that compiled functions take."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def floats(values: ArrayLike) -> Floats:
    """A writable, contiguous copy: numba would compile afresh for any other kind of array."""
    return np.array(values, dtype=np.float64, order="C")
