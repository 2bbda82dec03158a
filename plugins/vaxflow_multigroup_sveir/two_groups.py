"""The closed form for two groups.

With s = 1 − efficacy × coverage, R is at most 1 where s₁R₁₁ ≤ 1, s₂R₂₂ ≤ 1 and
(1 − s₁R₁₁)(1 − s₂R₂₂) ≥ s₁s₂R₁₂R₂₁. The cheapest such plan lies on an edge of the box of
coverages, or where the curve R = 1 touches a line of equal total coverage.
"""

import numpy as np

from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.routes import first_meeting
from vaxflow_multigroup_sveir.system import ROUNDING, System


def optimum(system: System) -> Array:
    """The coverages of least total with R ≤ 1, or NaN."""
    candidates = [np.zeros(2), system.max_coverage]
    for free, fixed in ((0, 1), (1, 0)):
        for coverage in (0.0, system.max_coverage[fixed]):
            plan = np.full(2, coverage)
            plan[free] = _least_coverage(system, free, coverage)
            candidates.append(plan)
    if mixing(system) == "assortative" and system.efficacy.all():
        candidates.append(_tangent_point(system))
    plans = [np.clip(plan, 0, system.max_coverage) for plan in candidates]
    return min(
        filter(system.meets, plans),
        key=lambda plan: plan @ system.shares,
        default=np.full(2, np.nan),
    )


def mixing(system: System) -> str:
    """Whether infection keeps within groups more or less than under proportionate mixing."""
    (a, b), (c, d) = system.matrix
    if abs(a * d - b * c) <= ROUNDING * (a * d + b * c):
        return "proportionate"
    return "assortative" if a * d > b * c else "disassortative"


def solution_case(system: System, coverage: Array) -> str:
    """Where in the box of coverages the optimum lies."""
    if np.isnan(coverage).any():
        return "none"
    first, second = coverage > 0
    if not (first and second):
        return "only_first" if first else "only_second" if second else "not_needed"
    first, second = coverage >= system.max_coverage - ROUNDING
    return "all_of_first" if first else "all_of_second" if second else "interior"


def threshold_curve(system: System, positions: Array) -> Array:
    """Pairs of coverages with R = 1, from one edge of the unit square to another, or NaN."""
    if system.meets(np.zeros(2)) or not system.meets(np.ones(2)):
        return np.full((len(positions), 2), np.nan)

    def on_diagonal(offset: float) -> Array:
        """The point of the curve with v₁ − v₂ = offset: it falls, so there is only one."""
        low, high = np.clip([offset, -offset], 0, 1), np.clip([1 + offset, 1 - offset], 0, 1)
        return first_meeting(system, lambda t: low + t * (high - low))

    ends = []
    for free in (0, 1):
        # The curve's end where `free` is lowest: on its axis, or else with the other group full.
        other = _least_coverage(system, 1 - free, 0.0)
        ends.append(-other if other <= 1 else min(_least_coverage(system, free, 1.0), 1) - 1)
    return np.array([on_diagonal(x) for x in ends[0] - positions * (ends[0] + ends[1])])


def _least_coverage(system: System, group: int, other_coverage: float) -> float:
    """What `group` needs for R ≤ 1, given the other's coverage. It can exceed 1, or be infinite."""
    other, matrix = 1 - group, system.matrix
    susceptible = 1 - system.efficacy[other] * other_coverage
    room = 1 - susceptible * matrix[other, other]
    round_trip = susceptible * matrix[0, 1] * matrix[1, 0]
    if room < -ROUNDING or (room <= 0 and round_trip > 0):
        return np.inf
    # The group's own reproduction number, with the chains that return through the other group.
    own = matrix[group, group] + (round_trip / room if round_trip > 0 else 0)
    if own <= 1 + ROUNDING:
        return 0.0
    return float((1 - 1 / own) / system.efficacy[group]) if system.efficacy[group] else np.inf


def _tangent_point(system: System) -> Array:
    (a, b), (c, d) = system.matrix
    cost = system.shares / system.efficacy
    susceptible = (np.array([d, a]) - np.sqrt(b * c * cost[::-1] / cost)) / (a * d - b * c)
    return np.asarray((1 - susceptible) / system.efficacy)
