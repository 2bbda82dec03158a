"""The variables of `rollout`."""

from vaxflow.disease import Bands
from vaxflow.plugin import Case, Dimension, Variable
from vaxflow_rollout.parameters import OUTCOMES, RolloutParameters
from vaxflow_rollout.strategies import fixed_ranks, searched_names

CURVES = OUTCOMES[:3]
_RATE = "per 100,000"
_BY_DAY_OF_INFECTION = "Counted on the day of infection."


def draw_variables(case: Case[RolloutParameters]) -> dict[str, Variable]:
    """The totals of each run, which are all that a draw keeps."""
    plans = _plans(case)
    outcome = Dimension("outcome", OUTCOMES, "outcome")
    return {
        **{
            name: Variable(f"{name.replace('_', ' ')} from infections within the run", _RATE, plans)
            for name in OUTCOMES
        },
        "share_averted": Variable(
            "share of the outcome averted, against no further doses", "1", (*plans, outcome)
        ),
        "peak_infections": Variable("most infections in one day", _RATE, plans),
        "peak_day": Variable("day with the most infections", "day", plans),
        "end_day": Variable(
            "day on which the epidemic ends",
            "day",
            plans,
            comment="Empty where it does not end within the run.",
            nan_is_infinite=True,
        ),
        "doses_used": Variable("doses given within the run, as a share of people", "1", plans),
        "doses_by_end": Variable(
            "doses given by the epidemic's end, as a share of people", "1", plans
        ),
        "doses_per_death_averted": Variable(
            "doses given by the epidemic's end for each death averted",
            "1",
            plans,
            comment="Empty where no death is averted.",
            nan_is_infinite=True,
        ),
        "unfinished": Variable(
            "whether the epidemic goes on after the run",
            "1",
            plans,
            "bool",
            comment="Following the run further would add over 1 % to an outcome.",
        ),
    }


def variables(case: Case[RolloutParameters]) -> dict[str, Variable]:
    """The totals, the orders and the daily curves."""
    plans = _plans(case)
    band = Bands.of(case.region.groups, case.parameters.bands).dimension
    day = Dimension("day", range(case.parameters.curve_days + 1), "time since the start", "day")
    return {
        **draw_variables(case),
        "priority": Variable(
            "place in the queue: 1 goes first, and equal places go together",
            "1",
            (*plans, band),
            comment="best_order is the best found by a search, not proven unless all_orders_tried.",
        ),
        "order": Variable("bands that get doses in the best order", "1", plans[:1], "str"),
        "all_orders_tried": Variable("whether the search tried every order", "1", dtype="bool"),
        "coverage": Variable(
            "share of the band vaccinated by the end, with earlier doses", "1", (*plans, band)
        ),
        "attack_rate": Variable(
            "infections per person of the group",
            "1",
            (*plans, Dimension.of_groups(case.region.groups)),
        ),
        "doses_given": Variable(
            "doses given so far, as a share of the whole population", "1", (*plans, day, band)
        ),
        **{
            f"daily_{name}": Variable(
                f"{name} from the day's infections",
                _RATE,
                (*plans, day),
                "float32",
                comment=_BY_DAY_OF_INFECTION,
            )
            for name in CURVES
        },
    }


def objectives(parameters: RolloutParameters) -> tuple[str, ...]:
    """The labels of the dimension `objective`."""
    return tuple(parameters.objectives or OUTCOMES)


def _plans(case: Case[RolloutParameters]) -> tuple[Dimension, Dimension]:
    fixed = fixed_ranks(case, Bands.of(case.region.groups, case.parameters.bands))
    return (
        Dimension("objective", objectives(case.parameters), "outcome that best_order minimises"),
        Dimension("strategy", (*fixed, *searched_names(case)), "order of vaccination"),
    )
