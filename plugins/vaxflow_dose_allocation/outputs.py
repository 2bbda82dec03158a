"""The variables that `dose_allocation` returns."""

from vaxflow.disease import Bands
from vaxflow.plugin import Case, Dimension, Outputs, Variable
from vaxflow_dose_allocation.parameters import BUILT_IN, UNDER_UNCERTAINTY, DoseParameters

OUTCOME_OF = {
    "transmission": "reproduction_number",
    "infections": "infections",
    "hospitalisations": "hospitalisations",
    "deaths": "deaths",
    "life_years_lost": "life_years_lost",
}
"""The variable that each objective minimises."""

_PER_100K = "per 100,000 people"
_BEST_FOUND = (
    "Where this is the objective, `optimal` is the best found from many starts, not proven. "
    "Zero assumes no imported cases."
)
_PROVEN = "Proven, not estimated. NaN where `optimality_gap` is null."
_GAP = "Above `optimality_gap` where the node limit stopped the proof."
_RANGE = "The widest found by local search, with the other bands chosen afresh; not proven."


def strategies(case: Case[DoseParameters]) -> tuple[str, ...]:
    """The labels of the dimension `strategy`."""
    further = UNDER_UNCERTAINTY if case.uncertain else ()
    return (*BUILT_IN, *case.parameters.allocations, *further)


def point_outputs(case: Case[DoseParameters]) -> Outputs:
    """The variables of the cube."""
    given = case.parameters
    plan = mode, objective, doses, strategy = _plan_dimensions(case)
    band = Bands.of(case.region.groups, given.bands).dimension
    rule = (mode, strategy)
    outputs = {
        "coverage": Variable(
            "share vaccinated, earlier courses included",
            "1",
            (*plan, band),
            comment="`optimal` is proven for `transmission`; for the other objectives it is the "
            "best found, not proven.",
        ),
        **_outcomes(plan),
        "lower_bound": Variable(
            "reproduction number that no allocation gets below", "1", (mode, doses), comment=_PROVEN
        ),
        "proven_gap": Variable(
            "share of the least reproduction number found that lies above its bound",
            "1",
            (mode, doses),
            comment=_GAP,
        ),
        **_threshold(rule),
        "threshold_coverage": Variable("share vaccinated at the threshold", "1", (*rule, band)),
        "threshold_lower_bound": Variable(
            "threshold that no allocation gets below",
            "1",
            (mode,),
            comment=f"{_PROVEN} Also NaN where no allocation is enough.",
        ),
        "threshold_proven_gap": Variable(
            "share of the optimal threshold that lies above its bound", "1", (mode,), comment=_GAP
        ),
        "threshold_supply": Variable("threshold in doses, wastage included", "dose", rule),
        "people_to_vaccinate": Variable("people who get a new course", "person", (*plan, band)),
        "deaths_averted": Variable("deaths averted, against no new doses", "person", plan),
        "deaths_averted_by_next_thousand_doses": Variable(
            "further deaths averted if the strategy had 1,000 more doses",
            "person",
            plan,
            comment="Can be negative where the objective is not deaths. In large populations it is "
            "the mean rate over courses for a further 0.01 % of people.",
        ),
        "unused_doses": Variable("courses left over, as a share of the population", "1", plan),
        "unused_supply": Variable("doses left over", "dose", plan),
        "supply_share": Variable("supply in courses, as a share of the population", "1", (doses,)),
        "supply_count": Variable("supply in doses, wastage included", "dose", (doses,)),
        "band_population": Variable("population", "person", (band,)),
        "earlier_coverage": Variable("share vaccinated before these doses", "1", (band,)),
    }
    for testing, who in (("with", "only those not immune"), ("without", "the immune too")):
        outputs[f"doses_{testing}_testing"] = Variable(
            f"new courses as a share of the population, if {who} are vaccinated", "1", plan
        )
        outputs[f"threshold_{testing}_testing"] = Variable(
            f"courses that `threshold_coverage` takes, if {who} are vaccinated", "1", rule
        )
    if given.stress:
        stress = Dimension("stress", given.stress, "factor on r0")
        for name in OUTCOME_OF.values():
            outcome = outputs[name]
            outputs[f"{name}_under_stress"] = Variable(
                f"{outcome.long_name}, with the same allocation and another r0",
                outcome.units,
                (*plan, stress),
            )
    if given.near_optimal is not None:
        for name, word in (("coverage_min", "least"), ("coverage_max", "most")):
            outputs[name] = Variable(
                f"{word} coverage of a near-optimal allocation",
                "1",
                (mode, objective, doses, band),
                comment=_RANGE,
            )
    return outputs


def outputs_of_a_draw(case: Case[DoseParameters]) -> Outputs:
    """The variables of each draw."""
    plan = mode, _, _, strategy = _plan_dimensions(case)
    return {
        **_outcomes(plan),
        "regret": Variable(
            "excess of the objective over the draw's own optimum",
            "as the objective",
            plan,
            comment="The draw's own optimum, `perfect_information`, is the best found, not proven.",
        ),
        **_threshold((mode, strategy)),
        "threshold_holds": Variable(
            "whether the point estimate's `threshold_coverage` keeps R at or below 1",
            "1",
            (mode, strategy),
            dtype="bool",
        ),
    }


def _plan_dimensions(case: Case[DoseParameters]) -> tuple[Dimension, ...]:
    given = case.parameters
    supply = (
        ("doses supplied", "dose")
        if given.supply
        else ("new courses, as a share of the population", "1")
    )
    return (
        Dimension("mode", given.modes, "what the vaccine prevents"),
        Dimension("objective", given.objectives, "what is minimised"),
        Dimension("doses", given.levels, *supply),
        Dimension("strategy", strategies(case), "how the doses are allocated"),
    )


def _outcomes(plan: tuple[Dimension, ...]) -> Outputs:
    return {
        "reproduction_number": Variable("effective reproduction number", "1", plan),
        "controlled": Variable(
            "whether the reproduction number is at most 1", "1", plan, dtype="bool"
        ),
        "infections": Variable("infections", _PER_100K, plan, comment=_BEST_FOUND),
        "hospitalisations": Variable("hospitalisations", _PER_100K, plan, comment=_BEST_FOUND),
        "deaths": Variable("deaths", _PER_100K, plan, comment=_BEST_FOUND),
        "life_years_lost": Variable(
            "life years lost",
            f"year {_PER_100K}",
            plan,
            comment=f"{_BEST_FOUND} Not discounted. NaN where life expectancy is not known.",
        ),
    }


def _threshold(rule: tuple[Dimension, ...]) -> Outputs:
    return {
        "threshold": Variable(
            "least new courses that bring R to 1, as a share of the population",
            "1",
            rule,
            comment="NaN where the strategy cannot; 0 where R is at most 1 already.",
            nan_is_infinite=True,
        ),
        "feasible": Variable("whether the strategy can bring R to 1", "1", rule, dtype="bool"),
    }
