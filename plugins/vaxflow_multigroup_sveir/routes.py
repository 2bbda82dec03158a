"""The coverage at which R reaches a target, as doses are added in a fixed order."""

from collections.abc import Callable

import numpy as np

from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.system import System

_HALVINGS = 44


def first_meeting(system: System, route: Callable[[float], Array], target: float = 1.0) -> Array:
    """The first plan with R ≤ `target` on a route that rises from t = 0 to 1, or NaN."""
    if system.meets(route(0.0), target):
        return route(0.0)
    if not system.meets(route(1.0), target):
        return np.full(len(system.shares), np.nan)
    # R can be flat at the target, where rounding must not hide the start of the flat.
    level = max(target, system.reproduction_number(route(1.0))) * (1 + 1e-13)
    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if system.reproduction_number(route(middle)) <= level:
            high = middle
        else:
            low = middle
    return route(high)


def uniform(system: System) -> Array:
    """The least equal coverage with R ≤ 1. A group stops at its `max_coverage`."""
    return first_meeting(system, lambda t: np.minimum(t, system.max_coverage))


def through(system: System, plan: Array, most: Array, target: float = 1.0) -> Array:
    """Reach `target` by scaling `plan` down, or by closing its gaps to `most` in proportion."""
    plan = np.minimum(plan, most)
    if system.meets(plan, target):
        return first_meeting(system, lambda t: t * plan, target)
    return first_meeting(system, lambda t: plan + t * (most - plan), target)
