"""The variables of the cube."""

from functools import lru_cache

from vaxflow.plugin import Case, Dimension, Groups, Outputs, Variable
from vaxflow_multi_vaccine_seir.parameters import OutbreakParameters

_AFRESH = "Found again in each draw, which assumes that the draw is known in advance."


def variables(case: Case[OutbreakParameters], trajectories: bool) -> Outputs:
    """The variables of a case, with or without the daily ones."""
    parameters = case.parameters
    return _variables(
        case.region.groups,
        tuple(parameters.vaccines),
        parameters.days if trajectories else None,
        parameters.target_coverage is not None,
        parameters.target_uninfected_share is not None,
        case.uncertain,
    )


@lru_cache(maxsize=32)
def _variables(
    groups: Groups,
    vaccines: tuple[str, ...],
    days: int | None,
    asks_rate: bool,
    asks_breakthrough: bool,
    uncertain: bool,
) -> Outputs:
    group, vaccine = Dimension.of_groups(groups), Dimension("vaccine", vaccines, "vaccine")
    found = _outbreak(group)
    if vaccines:
        found |= _vaccination(vaccine, group)
    if asks_rate:
        found |= _rate_question(uncertain)
    if asks_breakthrough:
        found |= _breakthrough_question(uncertain)
    if asks_rate or asks_breakthrough:
        found["feasible"] = Variable("whether every target can be met", "1", dtype="bool")
    if days is not None:
        found |= _daily(Dimension("day", range(days + 1), "day", "day"), vaccine, group)
    return found


def _outbreak(group: Dimension) -> dict[str, Variable]:
    return {
        "overall_attack_rate": Variable("share of the population infected", "1"),
        "total_infections": Variable("people infected, in all groups", "people"),
        "attack_rate": Variable("share of the group infected", "1", [group]),
        "infections": Variable(
            "people infected", "people", [group], comment="By the last day, with those of day 0."
        ),
        "unvaccinated_infections": Variable("people infected unvaccinated", "people", [group]),
        "overall_peak_infectious": Variable("most people infectious on one day", "people"),
        "overall_peak_day": Variable("day with the most people infectious", "day"),
        "peak_infectious": Variable("most of the group infectious on one day", "people", [group]),
        "peak_day": Variable("day with the most of the group infectious", "day", [group]),
        "reproduction_number": Variable("effective reproduction number on day 0", "1"),
        "unfinished": Variable(
            "whether the outbreak goes on after the last day",
            "1",
            dtype="bool",
            comment="True if it can still grow, or add more than 1 % to its infections.",
        ),
    }


def _vaccination(vaccine: Dimension, group: Dimension) -> dict[str, Variable]:
    both = [vaccine, group]
    return {
        "breakthrough_infections": Variable("people infected after vaccination", "people", both),
        "ever_vaccinated": Variable("people vaccinated by the last day", "people", both),
        "coverage": Variable("share of the group vaccinated by the last day", "1", [group]),
        "vaccinated_uninfected_share": Variable(
            "share of the vaccinated who were not infected",
            "1",
            comment="Not an efficacy: in a small outbreak a placebo scores near 1.",
            may_be_empty=True,
        ),
        "effectiveness": Variable(
            "1 − attack rate of the vaccinated / attack rate of the never vaccinated",
            "1",
            comment="Crude: not adjusted for group, nor for time at risk before vaccination, "
            "so that vaccinating during the outbreak inflates it.",
            may_be_empty=True,
        ),
    }


def _rate_question(uncertain: bool) -> dict[str, Variable]:
    found = {
        "required_rate": Variable(
            "vaccination rate that reaches the target coverage",
            "1/day",
            comment="0 if the target is met without it; NaN if no rate reaches it.",
            nan_is_infinite=True,
        ),
        "coverage_at_required_rate": Variable("target groups' coverage at that rate", "1"),
        "attack_rate_at_required_rate": Variable(
            "share of the population infected by the last day at that rate", "1"
        ),
        "highest_coverage": Variable("target groups' coverage at the fastest rate allowed", "1"),
    }
    if uncertain:
        found["perfect_information_rate"] = Variable(
            "required rate with perfect information", "1/day", comment=_AFRESH, nan_is_infinite=True
        )
    return found


def _breakthrough_question(uncertain: bool) -> dict[str, Variable]:
    found = {
        "required_breakthrough": Variable(
            "breakthrough factor that leaves the target share of the vaccinated uninfected",
            "1",
            comment="NaN if even a placebo leaves more uninfected, or nobody is vaccinated.",
            nan_is_infinite=True,
        ),
        "uninfected_share_at_required_breakthrough": Variable(
            "share of the vaccinated not infected at that breakthrough factor", "1"
        ),
        "attack_rate_at_required_breakthrough": Variable(
            "share of the population infected by the last day at that breakthrough factor", "1"
        ),
        "placebo_uninfected_share": Variable(
            "share of the vaccinated not infected if every vaccine were a placebo", "1"
        ),
    }
    if uncertain:
        found["perfect_information_breakthrough"] = Variable(
            "required breakthrough factor with perfect information",
            "1",
            comment=_AFRESH,
            nan_is_infinite=True,
        )
    return found


def _daily(day: Dimension, vaccine: Dimension, group: Dimension) -> dict[str, Variable]:
    both = [day, group]
    found = {
        "susceptible": Variable("people neither vaccinated nor yet infected", "people", both),
        "exposed": Variable("people infected and not yet infectious", "people", both),
        "infectious": Variable("people infectious", "people", both),
        "recovered": Variable("people recovered", "people", both),
        "daily_reproduction_number": Variable("effective reproduction number", "1", [day]),
    }
    if vaccine.labels:
        found["vaccinated"] = Variable(
            "people vaccinated and not yet infected", "people", [day, vaccine, group]
        )
    return found
