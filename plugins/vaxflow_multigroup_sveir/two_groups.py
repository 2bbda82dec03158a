"""Two groups, where R is 1 on the curve (1 − s₁R₁₁)(1 − s₂R₂₂) = s₁s₂R₁₂R₂₁, with s = 1 − εv."""

from dataclasses import replace

import numpy as np

from vaxflow.numerics.path import first_enough
from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.system import ROUNDING, System


def optimum(system: System) -> Array:
    """The cheapest plan, or NaN: an end of the curve, or where it touches a line of equal cost."""
    plans = [system.scaled(corner) for corner in np.diag(system.max_coverage)]
    if mixing_kind(system) == "assortative" and system.efficacy.all():
        (a, b), (c, d) = system.matrix
        cost = system.shares / system.efficacy
        susceptible = (np.array([d, a]) - np.sqrt(b * c * cost[::-1] / cost)) / (a * d - b * c)
        plans.append(system.scaled((1 - susceptible) / system.efficacy))
    return min(filter(system.meets, plans), key=system.total, default=np.full(2, np.nan))


def mixing_kind(system: System) -> str:
    """Whether infection keeps within groups more or less than under proportionate mixing."""
    (a, b), (c, d) = system.matrix
    if abs(a * d - b * c) <= ROUNDING * (a * d + b * c):
        return "proportionate"
    return "assortative" if a * d > b * c else "disassortative"


def solution_case(system: System, plan: Array) -> str:
    """Where among the allowed coverages the optimum lies."""
    if np.isnan(plan).any():
        return "none"
    first, second = system.vaccination_rate(plan) != 0
    if not (first and second):
        return "only_first" if first else "only_second" if second else "not_needed"
    first, second = plan >= system.max_coverage - ROUNDING
    return "all_of_first" if first else "all_of_second" if second else "interior"


def threshold_curve(system: System, positions: Array) -> Array:
    """Pairs of coverages with R = 1, from one edge of the unit square to another, or NaN."""
    if system.meets(np.zeros(2)) or not system.meets(np.ones(2)):
        return np.full((len(positions), 2), np.nan)
    unlimited = replace(system, max_coverage=np.ones(2), inherited=np.zeros(1))
    last, first = (unlimited.scaled(corner) @ [1, -1] for corner in np.eye(2))
    # The curve falls, so it crosses each diagonal v₁ − v₂ = offset only once.
    offsets = np.outer(first + positions * (last - first), [1, -1])
    diagonals = np.stack([offsets, 1 + offsets], axis=1).clip(0, 1)
    return np.array([first_enough(system.reproduction_number, ends) for ends in diagonals])
