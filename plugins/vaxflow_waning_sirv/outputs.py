"""The variables of `waning_sirv`."""

import numpy as np

from vaxflow.plugin import Array, Case, Dimension, Outputs, Variable
from vaxflow_waning_sirv.curves import CURVE_POINTS, SURFACE_SHARES
from vaxflow_waning_sirv.parameters import WaningParameters

STRATEGIES = ("uniform", "max_coverage", "min_r", "min_supply")
GAP = 1e-3
"""An optimum within this share of its bound is called proven."""

_RATE = "1/week"
_PROGRAMME = Dimension("programme", ("none", *STRATEGIES), "no vaccination, or a strategy")
_STATE = Dimension("state", ("susceptible", "infectious", "recovered", "vaccinated"), "state")


def days(parameters: WaningParameters) -> Array:
    """Every seventh day, and the last."""
    return np.append(np.arange(0.0, parameters.days, 7), parameters.days)


def _strategy(case: Case[WaningParameters]) -> Dimension:
    foresight = ("perfect_information",) if case.uncertain else ()
    return Dimension("strategy", (*STRATEGIES, *foresight), "way of sharing out doses")


def draw_outputs(case: Case[WaningParameters]) -> Outputs:
    """The variables that are also computed in each draw."""
    by_strategy = [_strategy(case)]
    return {
        "critical_rate": Variable(
            "critical vaccination rate",
            _RATE,
            comment="The doses per person per week, equal in all groups, that bring R to 1.",
            nan_is_infinite=True,
        ),
        "feasible": Variable("some rate brings R to 1", "1", dtype="bool"),
        "target_feasible": Variable("some rate brings R to target_r", "1", dtype="bool"),
        "mean_rate": Variable(
            "doses per person per week", _RATE, by_strategy, nan_is_infinite=True
        ),
        "coverage": Variable("share protected by vaccine, without disease", "1", by_strategy),
        "reproduction_number": Variable("reproduction number with vaccination", "1", by_strategy),
        "herd_immunity": Variable("R is at most 1", "1", by_strategy, dtype="bool"),
    }


def outputs(case: Case[WaningParameters]) -> Outputs:
    group = Dimension.of_groups(case.region.groups)
    strategy = _strategy(case)
    variables = {
        **draw_outputs(case),
        "rate": Variable("doses per person of the group per week", _RATE, [strategy, group]),
        "reproduction_number_bound": Variable(
            "lower bound on R at the supply",
            "1",
            comment="Proven: no way of sharing the supply does better. Compare with min_r.",
        ),
        "mean_rate_bound": Variable(
            "lower bound on the supply that reaches target_r",
            _RATE,
            comment="Proven: no smaller supply is enough. Compare with min_supply.",
        ),
        "target_reproduction_number": Variable("the target of min_supply", "1"),
        "reproduction_number_floor": Variable(
            "R with unlimited doses", "1", comment="Above 0 only where some protection is 0."
        ),
        "endemic_equilibrium": Variable(
            "share of the group in the long run",
            "1",
            [_PROGRAMME, _STATE, group],
            comment="The disease-free equilibrium where R is at most 1.",
        ),
    }
    if case.parameters.curves:
        point = [Dimension("curve_point", CURVE_POINTS.tolist(), "position along the curve")]
        variables["curve_rate"] = Variable("uniform rate along rate_curve", _RATE, point)
        variables["rate_curve"] = Variable("R at the uniform rate curve_rate", "1", point)
    if has_surface(case):
        first = Dimension("first_share", SURFACE_SHARES.tolist(), "first group's share of doses")
        second = Dimension("second_share", SURFACE_SHARES.tolist(), "second group's share of doses")
        variables["surface_first_rate"] = Variable("first group's rate", _RATE, [first])
        variables["surface_second_rate"] = Variable("second group's rate", _RATE, [second])
        variables["r_surface"] = Variable(
            "R at the supply",
            "1",
            [first, second],
            comment="The third group gets the rest. NaN where the two shares exceed 1.",
        )
    if case.parameters.trajectories:
        day = Dimension("day", days(case.parameters).tolist(), "time since the start", "day")
        variables["trajectory"] = Variable(
            "share of the group",
            "1",
            [_PROGRAMME, _STATE, group, day],
            comment="At day 0, one in 10,000 is infectious and nobody is immune.",
        )
    return variables


def has_surface(case: Case[WaningParameters]) -> bool:
    return case.parameters.curves and len(case.region.groups) == 3
