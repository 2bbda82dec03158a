"""The endemic equilibrium of a model with several groups."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.arrays import Floats

_MOST_STEPS = 200
_TINY = 1e-100


def endemic_force(
    matrix: Floats, incidence: Callable[[NDArray[Any]], NDArray[Any]], most: Floats
) -> Floats:
    """The largest force of infection with `force = matrix @ incidence(force)`.

    `incidence` gives each group's steady infections per person, from 0 to at most `most`. It must
    accept complex numbers, and several forces as rows. Where it is concave and depends on the
    group's own force alone, Newton's method falls steadily from above, and never stops at the
    disease-free solution by mistake.
    """
    force: Floats = matrix @ most
    negligible = 1e-15 * force
    for _ in range(_MOST_STEPS):
        value = incidence(force + _TINY * 1j * np.eye(len(force)))
        jacobian = np.eye(len(force)) - matrix @ (value.imag.T / _TINY)
        try:
            step = np.linalg.solve(jacobian, force - matrix @ value[0].real)
        except np.linalg.LinAlgError:  # Some groups sit at R = 1, and their force has reached 0.
            break
        force = np.maximum(force - step, 0)
        if (np.abs(step) <= 1e-12 * force + negligible).all():
            break
    return np.where(force > negligible, force, 0.0)
