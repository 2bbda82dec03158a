"""One region's answer in plain words."""

from math import ceil, floor, isfinite, isnan

import numpy as np
import xarray as xr

from vaxflow.plugin import Headline
from vaxflow_dose_allocation.outputs import OUTCOME_OF

_VACCINE = {
    "infection": "a vaccine that prevents infection",
    "disease": "a vaccine that prevents only disease",
}
_SHOWN_FIRST = ("deaths", "life_years_lost", "hospitalisations", "infections", "transmission")
_CLEAR_REVERSAL = 1.01
"""A rival must be this much better under stress: every optimum shifts a little with r0."""


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    """The threshold in the first mode, then the other mode, one supply's plan, and its risks."""
    first, *others = (answer.sel(mode=mode) for mode in answer["mode"].values)
    details = [*_threshold_details(first), *_plan(first)]
    details += [f"With {_threshold(other)}" for other in others]
    warnings = [text for at in (first, *others) for text in _reversals(at)]
    if answer["controlled"].any():
        warnings.append(
            "Where R is at most 1, zero infections and deaths assume that no cases are imported."
        )
    return Headline(f"In {region_name}, with {_threshold(first)}", details, warnings)


def _threshold(at: xr.Dataset) -> str:
    vaccine = _VACCINE[at["mode"].item()]
    optimal, uniform = at["threshold"].sel(strategy=["optimal", "uniform"]).values
    if isnan(optimal):
        return (
            f"{vaccine}, no allocation stops the spread: R stays above 1 even if everyone within "
            "reach is vaccinated."
        )
    if optimal == 0:
        return f"{vaccine}, no new doses are needed to stop the spread: R is at most 1 already."
    needed = f"{vaccine}, new courses for {_percent(optimal)} of the population stop the spread"
    if _percent(optimal) == _percent(uniform):
        return f"{needed}. Targeting saves next to nothing over sharing them out evenly."
    return f"{needed} if they are targeted, against {_percent(uniform)} if shared out evenly."


def _threshold_details(at: xr.Dataset) -> list[str]:
    found = []
    optimal = at.sel(strategy="optimal")
    if optimal["threshold"] > 0:
        bound = float(at["threshold_lower_bound"])
        found.append(
            "That threshold is the best found: its proof was skipped."
            if isnan(bound)
            else f"It is proven that no allocation does so with less than "
            f"{floor(bound * 1e4) / 100:.2f} %."
        )
    if "threshold_quantiles" in at:
        low, high = optimal["threshold_quantiles"].sel(quantile=[0.025, 0.975]).values
        feasible = float(optimal["feasible_share"])
        if isfinite(low):
            end = _percent(high) if isfinite(high) else "more than is within reach"
            found.append(
                f"Keeping to the same priorities, the need is {_percent(low)} to {end} (95 % "
                "interval)."
            )
        found.append(f"The spread can be stopped in {_percent(feasible)} of the draws.")
    return found


def _plan(at: xr.Dataset) -> list[str]:
    """The optimum at the middle one of the supplies at which it leaves a choice to make."""
    objective = next(name for name in _SHOWN_FIRST if name in at["objective"].values)
    name, at = OUTCOME_OF[objective], at.sel(objective=objective)
    optimal = at.sel(strategy="optimal")
    supplies = at["supply_share"].values
    given = [int(k) for k in np.argsort(supplies) if supplies[k] > 0]
    open_ = [k for k in given if optimal[name].values[k] > 0 and not optimal["unused_doses"][k]]
    if not (levels := open_ or given[:1]):
        return []
    level = levels[(len(levels) - 1) // 2]
    at, optimal = at.isel(doses=level), optimal.isel(doses=level)
    people = optimal["people_to_vaccinate"].values
    if not people.sum() > 0:
        return ["Nobody is left within reach to vaccinate."]
    largest = np.argsort(-people, kind="stable")
    count = int(np.searchsorted(np.cumsum(people[largest]), 0.75 * people.sum())) + 1
    bands = _series([str(label) for label in at["band"].values[np.sort(largest[:count])]])
    uniform, oldest = at[name].sel(strategy=["uniform", "oldest_first"]).values
    found = [
        f"With {_supply(at)}, the best allocation for {_words(objective)} gives most doses to "
        f"{bands} and leads to {_outcome(objective, float(optimal[name]))}, against "
        f"{_number(uniform)} for uniform and {_number(oldest)} for oldest_first."
    ]
    gap = float(at["proven_gap"])
    if objective == "transmission" and not isnan(gap):
        found.append(f"It is proven to be within {ceil(gap * 1e4) / 100:g} % of the least R.")
    else:
        found.append("That allocation is the best found from many starts, not proven.")
    if optimal["unused_doses"] > 0:
        share = float(optimal["unused_doses"] / at["supply_share"])
        found.append(f"Uptake limits its use: {_percent(share)} of that supply is left over.")
    if f"{name}_quantiles" in at:
        low, high = optimal[f"{name}_quantiles"].sel(quantile=[0.025, 0.975]).values
        mean, robust = at[f"{name}_mean"].sel(strategy=["optimal", "robust"]).values
        found.append(
            f"Held fixed across the draws it gives {_number(low)} to {_number(high)} (95 % "
            f"interval), and R is at most 1 in {_percent(float(optimal['controlled_share']))} of "
            f"them. Its mean is {_number(mean)}, against {_number(robust)} for robust."
        )
    return found


def _reversals(at: xr.Dataset) -> list[str]:
    """For each objective, the worst loss of `optimal` at the mildest stress that makes it lose."""
    if "stress" not in at.dims:
        return []
    found = []
    rivals = [s for s in at["strategy"].values if s not in ("optimal", "perfect_information")]
    for objective in at["objective"].values:
        outcome = at[f"{OUTCOME_OF[objective]}_under_stress"].sel(objective=objective)
        outcome = outcome.transpose("stress", "doses", "strategy")
        mine, theirs = outcome.sel(strategy="optimal").values, outcome.sel(strategy=rivals).values
        loss = np.where(mine[..., None] > theirs * _CLEAR_REVERSAL, mine[..., None] - theirs, 0.0)
        factors = at["stress"].values
        reversing = [k for k in np.argsort(abs(np.log(factors))) if loss[k].any()]
        if not reversing:
            continue
        k = reversing[0]
        level, rival = np.unravel_index(loss[k].argmax(), loss[k].shape)
        change = f"{abs(factors[k] - 1) * 100:.3g} % {'higher' if factors[k] > 1 else 'lower'}"
        found.append(
            f"The optimum for {_words(objective)} is fragile with {_VACCINE[at['mode'].item()]} "
            f"and {_supply(at.isel(doses=level))}: if r0 is {change} the ranking reverses, and it "
            f"leads to {_outcome(objective, mine[k, level])} against "
            f"{_number(theirs[k, level, rival])} for {rivals[rival]}."
        )
    return found


def _supply(at: xr.Dataset) -> str:
    if at["doses"].attrs.get("units") == "dose":
        return f"{float(at['doses']):,.0f} doses"
    return f"courses for {float(at['doses']) * 100:g} % of the population"


def _outcome(objective: str, value: float) -> str:
    if objective == "transmission":
        return f"an R of {_number(value)}"
    return f"{_number(value)} {_words(objective)} per 100,000"


def _words(objective: str) -> str:
    return objective.replace("_", " ")


def _series(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _percent(share: float) -> str:
    return f"{share * 100:.2g} %" if share < 0.001 else f"{share * 100:.1f} %"
