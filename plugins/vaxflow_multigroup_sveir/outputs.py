"""The variables of `multigroup_sveir`."""

import numpy as np

from vaxflow.plugin import Array, Case, Dimension, Outputs, Variable
from vaxflow_multigroup_sveir.parameters import SveirParameters

CURVE_POINTS = np.arange(41) / 40
_SIDE = Dimension("side", ("above", "below"), "coverage above or below the threshold")
_STATE = Dimension(
    "state", ("susceptible", "vaccinated", "exposed", "infectious", "recovered"), "state"
)


def days(parameters: SveirParameters) -> Array:
    return np.linspace(0.0, parameters.days, 251)


def _strategy(case: Case[SveirParameters]) -> Dimension:
    foresight = ("perfect_information",) if case.uncertain else ()
    return Dimension("strategy", ("optimal", "uniform", *foresight), "way of sharing out doses")


def draw_outputs(case: Case[SveirParameters]) -> Outputs:
    """The variables that are also computed in each draw."""
    by_strategy = [_strategy(case)]
    return {
        "threshold": Variable(
            "share of the population to vaccinate for herd immunity",
            "1",
            by_strategy,
            comment="NaN where not feasible. In a draw, `optimal` keeps the recommended "
            "priorities and scales them until R is 1; with more than six groups, "
            "`perfect_information` is the best found, not proven.",
            nan_is_infinite=True,
        ),
        "feasible": Variable("the highest coverage allowed brings R to 1", "1", dtype="bool"),
        "reproduction_number": Variable(
            "reproduction number at the recommended coverage", "1", by_strategy
        ),
        "herd_immunity": Variable(
            "R is at most 1 at the recommended coverage", "1", by_strategy, dtype="bool"
        ),
        "reproduction_number_floor": Variable("R at the highest coverage allowed", "1"),
        "homogeneous_threshold": Variable(
            "threshold if everyone were alike",
            "1",
            comment="(1 − 1/R0) / mean efficacy. NaN where that exceeds 1.",
            nan_is_infinite=True,
            may_be_empty=True,
        ),
        "cohort_threshold": Variable(
            "share of newborns to vaccinate once, if everyone were alike",
            "1",
            comment="Allows for waning. NaN where it would exceed 1.",
            nan_is_infinite=True,
            may_be_empty=True,
        ),
    }


def outputs(case: Case[SveirParameters]) -> Outputs:
    group, strategy = Dimension.of_groups(case.region.groups), _strategy(case)
    variables = {
        **draw_outputs(case),
        "coverage": Variable("share of the group to vaccinate", "1", [strategy, group]),
        "lower_bound": Variable(
            "lower bound on the threshold", "1", comment="Proven: no lower coverage is enough."
        ),
        "proven": Variable("the optimal threshold is within `gap` of its bound", "1", dtype="bool"),
        "vaccination_rate": Variable(
            "rate of vaccinating the unvaccinated that holds the coverage",
            "1/day",
            [strategy, group],
            comment="NaN for a coverage of 1, which no rate holds.",
            may_be_empty=True,
        ),
        "attainable": Variable("finite rates hold the coverage", "1", [strategy], dtype="bool"),
    }
    if len(case.region.groups) == 2:
        point = Dimension("curve_point", CURVE_POINTS.tolist(), "position along the curve")
        variables["solution_case"] = Variable(
            "where the optimum lies",
            "1",
            dtype="str",
            comment="interior, only_first, only_second, all_of_first, all_of_second (up to "
            "max_coverage, with some of the other), not_needed, or none.",
        )
        variables["mixing_kind"] = Variable(
            "kind of mixing",
            "1",
            dtype="str",
            comment="assortative, proportionate or disassortative.",
        )
        variables["threshold_curve"] = Variable(
            "coverages that give R = 1", "1", [point, group], may_be_empty=True
        )
    if case.parameters.trajectories:
        day = Dimension("day", days(case.parameters).tolist(), "time since the start", "day")
        variables["trajectory"] = Variable(
            "share of the group",
            "1",
            [_SIDE, _STATE, group, day],
            comment="Both sides start near the endemic state of `below`. NaN for a side that no "
            "attainable plan reaches.",
            may_be_empty=True,
        )
        variables["trajectory_coverage"] = Variable(
            "coverage that the trajectory's rates hold without disease",
            "1",
            [_SIDE, group],
            may_be_empty=True,
        )
        variables["trajectory_reproduction_number"] = Variable(
            "reproduction number at that coverage", "1", [_SIDE], may_be_empty=True
        )
    return variables
