"""The variables of `multigroup_sveir`."""

import numpy as np

from vaxflow.plugin import Array, Case, Dimension, Outputs, declare
from vaxflow_multigroup_sveir.parameters import SveirParameters

CURVE_POINTS = np.arange(41) / 40
_POINT = Dimension("curve_point", CURVE_POINTS.tolist(), "position along the curve")
_SIDE = Dimension("side", ("above", "below"), "coverage above or below the threshold")
_STATES = ("susceptible", "vaccinated", "exposed", "infectious", "recovered")

_IN_DRAWS = """
threshold(strategy) [nan is infinite]: share of the population to vaccinate for herd immunity
    NaN where not feasible. In a draw, `optimal` scales the `priorities` until R is 1; with more
    than six groups, `perfect_information` is the best found, not proven.
feasible [bool]: the highest coverage allowed brings R to 1
reproduction_number(strategy): reproduction number at the recommended coverage
herd_immunity(strategy) [bool]: R is at most 1 at the recommended coverage
reproduction_number_floor: R at the highest coverage allowed
homogeneous_threshold [nan is infinite; may be empty]: threshold if everyone were alike
    (1 − 1/R0) / mean efficacy. NaN where that exceeds 1.
cohort_threshold [nan is infinite; may be empty]: share of newborns to vaccinate once
    If everyone were alike, allowing for waning. NaN where it would exceed 1.
"""
_PLANS = """
coverage(strategy, group): share of the group to keep vaccinated
lower_bound: lower bound on the threshold
    Proven: with one coverage for each of these groups, no less is enough.
proven [bool]: the optimal threshold is within `gap` of its bound
vaccination_rate(strategy, group) [1/day; may be empty]: rate that holds the coverage
    For each unvaccinated person. NaN for a coverage of 1, which no rate holds.
attainable(strategy) [bool]: finite rates hold the coverage
"""
_PRIORITIES = "priorities(group): coverage that the draws scale for the strategy `optimal`"
_TWO_GROUPS = """
solution_case [str]: where the optimum lies
    interior, only_first, only_second (no doses for the other), all_of_first, all_of_second (up to
    max_coverage, with some of the other), not_needed, or none.
mixing_kind [str]: kind of mixing: assortative, proportionate or disassortative
threshold_curve(curve_point, group) [may be empty]: coverages that give R = 1
"""
_TRAJECTORIES = """
trajectory(side, state, group, day) [may be empty]: share of the group
    Both sides start near the endemic state of `below`. NaN for a side that no plan reaches.
trajectory_coverage(side, group) [may be empty]: coverage that the rates hold without disease
trajectory_reproduction_number(side) [may be empty]: reproduction number at that coverage
"""


def days(parameters: SveirParameters) -> Array:
    return np.linspace(0.0, parameters.days, 251)


def draw_outputs(case: Case[SveirParameters]) -> Outputs:
    return declare(_IN_DRAWS, Dimension.of_strategies(("optimal", "uniform"), case.uncertain))


def outputs(case: Case[SveirParameters]) -> Outputs:
    text = _IN_DRAWS + _PLANS + (_PRIORITIES if case.uncertain else "")
    text += _TWO_GROUPS if len(case.region.groups) == 2 else ""
    text += _TRAJECTORIES if case.parameters.trajectories else ""
    strategy = Dimension.of_strategies(("optimal", "uniform"), case.uncertain)
    day = Dimension("day", days(case.parameters).tolist(), "time since the start", "day")
    group, state = Dimension.of_groups(case.region.groups), Dimension("state", _STATES, "state")
    return declare(text, strategy, group, state, day, _SIDE, _POINT)
