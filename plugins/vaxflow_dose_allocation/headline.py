"""One region's answer in plain words."""

from math import ceil, isnan

import numpy as np
import xarray as xr

from vaxflow.plugin import Answer, Caution, Headline, number, percent, words
from vaxflow_dose_allocation.outputs import OUTCOME_OF

_VACCINE = {
    "infection": "a vaccine that prevents infection",
    "disease": "a vaccine that prevents only disease",
}
_CLEARLY = 1.01
"""A rival must be this much better: every optimum shifts a little with r0."""


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    """The threshold in the first mode, one supply's plan, the other mode, and the risks."""
    at = Answer(answer).sel(strategy="optimal")
    first, *others = modes = [at.sel(mode=mode) for mode in at.labels("mode")]
    # Cubes of the first release have no imports, and have `robust` only under uncertainty.
    imported = at("imported_cases") if "imported_cases" in at else 0
    best = "robust" if "robust" in at.labels("strategy") else "optimal"
    # Where nobody is infected every allocation ties, and naming one would pass for advice.
    tied = first("threshold") == 0 and not imported
    return Headline.of(
        f"In {region_name}, with {_threshold(first)}",
        *_threshold_details(first),
        *([] if tied else _plan(first.sel(strategy=best))),
        *(f"With {_threshold(other)}" for other in others),
        *(
            _loss_under_stress(m.sel(strategy=best, objective=o))
            for m in modes
            for o in at.labels("objective")
        ),
        f"Outcomes allow for imported cases of {number(100 * imported)} % of the population, as "
        "a safety margin for reintroductions and pockets of low coverage."
        if imported
        else Caution("Where R is at most 1, zero deaths assume that no cases are imported."),
    )


def _threshold(at: Answer) -> str:
    vaccine = _VACCINE[at.chosen["mode"]]
    optimal, uniform = at("threshold"), at("threshold", strategy="uniform")
    if isnan(optimal):
        return (
            f"{vaccine}, no allocation stops the spread: R stays above 1 even if everyone within "
            "reach is vaccinated."
        )
    if optimal == 0:
        return f"{vaccine}, no new doses are needed to stop the spread: R is at most 1 already."
    needed = f"{vaccine}, new courses for {percent(optimal)} of the population stop the spread"
    if percent(optimal) == percent(uniform):
        return f"{needed}. Targeting saves next to nothing over sharing them out evenly."
    return f"{needed} if they are targeted, against {percent(uniform)} if shared out evenly."


def _threshold_details(at: Answer) -> list[str]:
    need = at.need("threshold", "the need, without planning afresh,")
    if not at("threshold") > 0:
        return need
    proof = "That threshold is the best found: its proof was skipped."
    if not isnan(bound := at("threshold_lower_bound")):
        proof = (
            "It is proven that no allocation to these bands does so with less than "
            f"{words.percent_down(bound, 2)}. Finer bands may need less."
        )
    return [proof, *need, at.holds("threshold_holds", "the targeted plan")]


def _plan(at: Answer) -> list[str]:
    """The recommended plan at the middle one of the supplies that leave a choice to make."""
    at = at.sel(objective=words.gravest(at.labels("objective")))
    name = OUTCOME_OF[at.chosen["objective"]]
    supplies = [at.sel(doses=doses) for doses in sorted(at.labels("doses")) if doses > 0]
    if not supplies:
        return []
    open_choices = [each for each in supplies if each(name) and not each("unused_doses")]
    at = open_choices[(len(open_choices) - 1) // 2] if open_choices else supplies[0]
    people = at.by("people_to_vaccinate", "band")
    if not (total := sum(people.values())) > 0:
        return ["Nobody is left within reach to vaccinate."]
    covered = {
        band: v for band, v in at.by("coverage", "band").items() if people[band] > 1e-6 * total
    }
    rivals = [
        f"{number(value)} for {words.spoken(rival)}{_own_supply(at.sel(strategy=rival))}"
        for rival, value in at.rivals(name).items()
        if rival != "optimal"
    ]
    outcome = f"an R of {at.text(name)}" if name == "reproduction_number" else at.outcome(name)
    found = [
        f"With {_supply(at, at.chosen['doses'])}, the recommended allocation for "
        f"{words.spoken(at.chosen['objective'])} covers {words.coverages(covered)}. It leads to "
        f"{outcome}, against {words.series(rivals)}."
    ]
    if name == "reproduction_number" and not isnan(bound := at("lower_bound")):
        gap = ceil(1e4 * (1 - bound / at(name))) / 100 if at(name) else 0
        found.append(f"It is proven to be within {gap:g} % of the least R for these bands.")
    else:
        found.append("That allocation is the best found from many starts, not proven.")
    if at(name) > (least := at(name, strategy="optimal")) * _CLEARLY:
        found.append(
            "It allows for an r0 or other values that are not those given. The optimum for "
            f"exactly those given leads to {number(least)}, but is more fragile."
        )
    if not at("controlled"):
        found.append(f"It does not stop the spread: R is {number(at('reproduction_number'))}.")
    if at("unused_doses") > 0:
        share = at("unused_doses") / at("supply_share")
        found.append(f"Too few people can take it up: {percent(share)} of that supply is left.")
    if not isnan(controlled := at.share("controlled")):
        found.append(f"R is at most 1 in {percent(controlled)} of draws.")
    return found


def _loss_under_stress(at: Answer) -> str:
    """The recommended plan's worst loss to a rival, at the mildest stress that makes it lose."""
    name = f"{OUTCOME_OF[at.chosen['objective']]}_under_stress"
    rivals = ~np.isin(at.labels("strategy"), ["optimal", "perfect_information"])[:, None]
    if "within_supply" in at:
        rivals = rivals & at("within_supply", "strategy", "doses")
    for factor in sorted(at.labels("stress") if name in at else [], key=lambda f: abs(np.log(f))):
        theirs = at(name, "strategy", "doses", stress=factor)
        mine = at(name, "doses", stress=factor)
        loss = np.where(rivals & (mine > theirs * _CLEARLY), mine - theirs, 0.0)
        if loss.any():
            rival, level = np.unravel_index(loss.argmax(), loss.shape)
            supply = _supply(at, at.labels("doses")[level])
            outcome = f"an R of {number(mine[level])}"
            if (objective := at.chosen["objective"]) != "transmission":
                outcome = f"{number(mine[level])} {words.spoken(objective)} per 100,000"
            return Caution(
                f"With {_VACCINE[at.chosen['mode']]} and {supply}, the recommended allocation "
                f"loses if r0 is {factor:g} times as high: it leads to {outcome}, against "
                f"{number(theirs[rival, level])} for {words.spoken(at.labels('strategy')[rival])}."
            )
    return ""


def _supply(at: Answer, doses: float) -> str:
    if at.units("doses") == "dose":
        return f"{doses:,.0f} doses"
    return f"courses for {number(100 * doses)} % of the population"


def _own_supply(at: Answer) -> str:
    """What a user's own plan takes, where that is not the supply."""
    if at.chosen["strategy"] in words.STRATEGY_NAMES or "used_doses" not in at:
        return ""
    used = at("used_supply" if at.units("doses") == "dose" else "used_doses")
    return f" (which takes {_supply(at, used)})"
