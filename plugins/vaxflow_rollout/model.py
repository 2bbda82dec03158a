"""The model's class, and the variables that it returns."""

from vaxflow.disease import Bands, Disease
from vaxflow.plugin import OUTCOMES, Case, Dimension, Model, Outputs, declare, defined_in, words
from vaxflow_rollout.parameters import RolloutParameters
from vaxflow_rollout.strategies import fixed_ranks, searched_names
from vaxflow_rollout.system import System

_TOTALS = """
infections(plan) [per 100,000]: infections within the run
hospitalisations(plan) [per 100,000]: hospitalisations from infections within the run
deaths(plan) [per 100,000]: deaths from infections within the run
life_years_lost(plan) [per 100,000]: life years lost from infections within the run
share_averted(plan, outcome): share of the outcome averted, against no further doses
peak_infections(plan) [per 100,000]: most infections in one day
peak_day(plan) [day]: day with the most infections
end_day(plan) [day; nan is infinite]: day on which the epidemic ends
    Empty where it does not end within the run.
doses_used(plan): doses given within the run, as a share of people
doses_by_end(plan): doses given by the epidemic's end, as a share of people
doses_per_death_averted(plan) [nan is infinite]: doses by the epidemic's end for each death averted
    Empty where no death is averted.
unfinished(plan) [bool]: whether the epidemic goes on after the run"""
_DETAILS = """
priority(plan, band): place in the queue: 1 goes first, and equal places go together
    best_order is the best found by a search, not proven unless all_orders_tried.
order(objective) [str]: bands that get doses in the best order, first to last
all_orders_tried [bool]: whether the search tried every order
coverage(plan, band): share of the band vaccinated within the run, with earlier doses
attack_rate(plan, group): infections per person of the group
doses_given(plan, day, band): doses given so far, as a share of the whole population
daily_infections(plan, day) [per 100,000; float32]: the day's infections
daily_hospitalisations(plan, day) [per 100,000; float32]: hospitalisations by day of infection
daily_deaths(plan, day) [per 100,000; float32]: deaths by day of infection"""


class Rollout(Model[RolloutParameters]):
    """Who goes first, when doses arrive during the epidemic?"""

    Parameters = RolloutParameters
    assumptions = (
        "Unless the study gives its own values, susceptibility, symptoms and severity by age "
        "describe COVID-19 in 2020.",
        "The best order comes from a search, and serves one band at a time. Sharing doses between "
        "bands could do better.",
        "A dose is a whole course. The vaccine is all-or-nothing unless `vaccine_action` is leaky.",
        "Hospital stays and deaths are counted on the day of infection, and life years are not "
        "discounted.",
        "There are no births, imported cases or changes of behaviour beyond `contact_periods`, and "
        "an epidemic can return from less than one case.",
    )
    citation = (
        "Disease values: Meehan et al., medRxiv 10.1101/2020.10.08.20208108. Fatality: O'Driscoll "
        "et al., Nature, doi:10.1038/s41586-020-2918-0."
    )
    next_generation_matrix = staticmethod(Disease.matrix_of)
    solve = evaluate = defined_in("solver")
    headline, tables, figures = map(defined_in, ("headline", "tables", "figures"))

    def check(self, case: Case[RolloutParameters]) -> None:
        fixed_ranks(case, System(case).bands)

    def outputs(self, case: Case[RolloutParameters]) -> Outputs:
        return _declare(case, _TOTALS + _DETAILS)

    def draw_outputs(self, case: Case[RolloutParameters]) -> Outputs:
        return _declare(case, _TOTALS)

    def headline_variable(self, case: Case[RolloutParameters]) -> str:
        return words.gravest(case.parameters.goals)


def _declare(case: Case[RolloutParameters], variables: str) -> Outputs:
    groups, given = case.region.groups, case.parameters
    bands = Bands.of(groups, given.bands)
    strategies = (*fixed_ranks(case, bands), *searched_names(case))
    objective = Dimension("objective", given.goals, "outcome that best_order minimises")
    plan = objective, Dimension("strategy", strategies, "order of vaccination")
    day = Dimension("day", range(given.curve_days + 1), "time since the start", "day")
    outcome, group = Dimension("outcome", OUTCOMES, "outcome"), Dimension.of_groups(groups)
    return declare(variables, objective, outcome, day, group, bands.dimension, plan=plan)
