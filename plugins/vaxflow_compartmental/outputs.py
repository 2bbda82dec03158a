"""The variables of `compartmental`."""

from dataclasses import replace

from vaxflow.plugin import Case, Dimension, Outputs, declare
from vaxflow_compartmental.parameters import CompartmentalParameters

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)

_OF_A_DRAW = """
outbreak_size [person]: new infections
    The total of the flows with `infectious`, up to the last day. First cases are not counted.
infections [per 100,000 people]: new infections
total(flow, group) [person]: people moved in all
peak(compartment) [person]: most people at the start of a day
peak_day(compartment) [day]: day of the peak
curve(compartment, day) [person]: people in all groups together"""
_OF_THE_ESTIMATE = """
people(compartment, group, day) [person]: people at the start of the day
incidence(flow, group, day) [person]: people moved during the day that ends then
reproduction_number(day): reproduction number
    If that day's people, rates and contacts were to last. NaN while no case can end.
ended [bool]: the outbreak is over by the last day
    Under 0.1 % of the infections are still to come, and no change, import or waning follows.
infectious(compartment) [bool]: the compartment infects
flow_kind(flow) [str]: rate, infectious or amount
flow_from(flow) [str]: compartment left
flow_to(flow) [str]: compartment entered"""
_CHANCES = """
outbreak_chance(size): chance of more new infections than the size
exceedance(flow, size): chance that the flow's total exceeds the size"""
_REPLICATES = """
outbreak_chance_error(size): Monte Carlo standard error of outbreak_chance
    With one run added on each side, so that it is never 0.
exceedance_error(flow, size): Monte Carlo standard error of exceedance
outbreak_size_replicates(replicate) [person]: new infections in each stochastic run
total_replicates(flow, replicate) [person]: people moved in each stochastic run
peak_replicates(compartment, replicate) [person]: the peak in each stochastic run
people_band(level, compartment, day) [person]: quantiles of the stochastic runs' people
    Day by day, of up to the first 1,000 runs. No single run follows a quantile.
incidence_band(level, flow, day) [person]: quantiles of the stochastic runs' incidence
stochastic_method [str]: the method that ran: exact or stepped"""
_DATES = "\ndate(day) [str]: date"


def draw_outputs(case: Case[CompartmentalParameters]) -> Outputs:
    text = _OF_A_DRAW + (_CHANCES if case.parameters.replicates else "")
    return declare(text, *_dimensions(case))


def outputs(case: Case[CompartmentalParameters]) -> Outputs:
    given = case.parameters
    text = _OF_A_DRAW + _OF_THE_ESTIMATE + (_DATES if given.start_date else "")
    found = declare(text + (_CHANCES + _REPLICATES if given.replicates else ""), *_dimensions(case))
    # A study has one diagram: with the ends written here, a sweep that changes them is refused.
    ends = (f"{f.source or 'outside'} to {f.to or 'outside'}" for f in given.flows.values())
    return found | {"flow_to": replace(found["flow_to"], comment=f"Here: {', '.join(ends)}.")}


def _dimensions(case: Case[CompartmentalParameters]) -> list[Dimension]:
    given = case.parameters
    return [
        Dimension.of_groups(case.region.groups),
        Dimension("compartment", given.compartments, "compartment"),
        Dimension("flow", list(given.flows), "flow"),
        Dimension("day", range(given.days + 1), "time since the start", "day"),
        Dimension("replicate", range(given.replicates), "stochastic run"),
        Dimension("size", sorted(set(given.outbreak_sizes)), "size to exceed", "person"),
        Dimension("level", LEVELS, "share of the stochastic runs at or below the value"),
    ]
