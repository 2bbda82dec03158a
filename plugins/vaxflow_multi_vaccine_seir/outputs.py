"""The variables of the cube."""

from vaxflow.plugin import Case, Dimension, Outputs, declare
from vaxflow_multi_vaccine_seir.parameters import MOST_DAYS, OutbreakParameters

DAYS_TO_THE_END = (*range(366), *range(370, MOST_DAYS + 1, 10))
"""The days that are stored where `days` is not given."""

_OUTBREAK = """
overall_attack_rate: share of the population infected
total_infections [people]: people infected, in all groups
attack_rate(group): share of the group infected
infections(group) [people]: people infected
    By the last day, with those of day 0.
unvaccinated_infections(group) [people]: people infected unvaccinated
overall_peak_infectious [people]: most people infectious on one day
overall_peak_day [day]: day with the most people infectious
peak_infectious(group) [people]: most of the group infectious on one day
peak_day(group) [day]: day with the most of the group infectious
reproduction_number: effective reproduction number on day 0
last_day [day]: time up to which totals are counted: `days`, or else the outbreak's end
unfinished [bool]: whether the outbreak goes on after the last day
    True if it can still grow, or add more than 0.1 % to its infections.
"""
_VACCINATION = """
breakthrough_infections(vaccine, group) [people]: people infected after vaccination
ever_vaccinated(vaccine, group) [people]: people vaccinated by the last day
coverage(group): share of the group vaccinated by the last day
vaccinated_uninfected_share [may be empty]: share of the vaccinated who were not infected
    Not an efficacy: in a small outbreak a placebo scores near 1.
effectiveness [may be empty]: 1 − infection rate of the vaccinated / that of the unvaccinated
    On person-time, within each group and day, so that a placebo scores 0.
"""
_RATE = """
required_rate [1/day; nan is infinite; may be empty]: vaccination rate for the target coverage
    0 if the target is met without it; NaN if no rate reaches it.
coverage_at_required_rate [may be empty]: target groups' coverage at that rate
attack_rate_at_required_rate [may be empty]: share of the population infected at that rate
highest_coverage: target groups' coverage at the fastest rate allowed
"""
_BREAKTHROUGH = """
required_breakthrough [nan is infinite; may be empty]: breakthrough factor for the target share
    NaN if even a placebo leaves more of the vaccinated uninfected, or nobody is vaccinated.
uninfected_share_at_required_breakthrough [may be empty]: vaccinated uninfected at that factor
attack_rate_at_required_breakthrough [may be empty]: share of the population infected at that factor
placebo_uninfected_share: share of the vaccinated not infected if every vaccine were a placebo
"""
_FORESIGHT = "perfect_information_{0} [{1}; nan is infinite]: required {0}, if a draw were known\n"
_DAILY = """
susceptible(day, group) [people]: people neither vaccinated nor yet infected
exposed(day, group) [people]: people infected and not yet infectious
infectious(day, group) [people]: people infectious
recovered(day, group) [people]: people recovered
daily_reproduction_number(day): effective reproduction number
"""
_DAILY_VACCINATED = "vaccinated(day, vaccine, group) [people]: people vaccinated and uninfected"


def outputs(case: Case[OutbreakParameters], daily: bool = True) -> Outputs:
    given, text = case.parameters, _OUTBREAK + (_VACCINATION if case.parameters.vaccines else "")
    if given.target_coverage is not None:
        text += _RATE + (_FORESIGHT.format("rate", "1/day") if case.uncertain else "")
    if given.target_uninfected_share is not None:
        text += _BREAKTHROUGH + (_FORESIGHT.format("breakthrough", "1") if case.uncertain else "")
    if (given.target_coverage, given.target_uninfected_share) != (None, None):
        text += "feasible [bool]: whether every target can be met"
    dims = [Dimension("vaccine", tuple(given.vaccines), "vaccine")]
    if daily and given.trajectories:
        text += _DAILY + (_DAILY_VACCINATED if given.vaccines else "")
        days = range(given.days + 1) if given.days else DAYS_TO_THE_END
        dims.append(Dimension("day", days, "day", "day"))
    return declare(text, Dimension.of_groups(case.region.groups), *dims)


def draw_outputs(case: Case[OutbreakParameters]) -> Outputs:
    return outputs(case, daily=False)
