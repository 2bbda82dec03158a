"""One region's answer in plain words."""

from dataclasses import dataclass, field, replace
from math import ceil, floor, isfinite, isnan
from typing import Any

import numpy as np
import xarray as xr

from vaxflow.plugin import Headline, percent
from vaxflow_dose_allocation.outputs import OUTCOME_OF

_VACCINE = {
    "infection": "a vaccine that prevents infection",
    "disease": "a vaccine that prevents only disease",
}
_RULES = {
    "uniform": "all alike",
    "oldest_first": "oldest first",
    "robust": "the plan that is best across the draws",
}
_SHOWN_FIRST = ("deaths", "life_years_lost", "hospitalisations", "infections", "transmission")
_INTERVAL = (0.025, 0.975)
_CLEAR_REVERSAL = 1.01
"""A rival must be this much better under stress: every optimum shifts a little with r0."""


@dataclass(frozen=True)
class _Selection:
    """Selects by label, many times faster than xarray: a report asks for thousands of headlines."""

    answer: xr.Dataset
    chosen: dict[str, Any]
    _labels: dict[str, list[Any]] = field(default_factory=dict)

    def labels(self, dimension: str) -> list[Any]:
        if dimension not in self._labels:
            self._labels[dimension] = self.answer.variables[dimension].values.tolist()
        return self._labels[dimension]

    def at(self, **labels: Any) -> "_Selection":
        return replace(self, chosen=self.chosen | labels)

    def __contains__(self, name: str) -> bool:
        return name in self.answer.variables

    def __call__(self, name: str, *order: str, **labels: Any) -> Any:
        """A variable's values at the chosen labels, with the dimensions left in `order`."""
        chosen, variable = self.chosen | labels, self.answer.variables[name]
        dims = [str(dim) for dim in variable.dims]
        index = [self.labels(d).index(chosen[d]) if d in chosen else slice(None) for d in dims]
        left = [dim for dim in dims if dim not in chosen]
        return variable.values[tuple(index)].transpose([left.index(dim) for dim in order])


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    """The threshold in the first mode, one supply's plan, the other mode, and the risks."""
    optimal = _Selection(answer, {"strategy": "optimal"})
    first, *others = (optimal.at(mode=mode) for mode in optimal.labels("mode"))
    details = [*_threshold_details(first), *_plan(first)]
    details += [f"With {_threshold(other)}" for other in others]
    warnings = [text for at in (first, *others) for text in _reversals(at)]
    if "threshold_holds_share" in first and first("threshold") > 0:
        warnings.append(
            f"Held at {percent(first('threshold'))}, the targeted plan stops the spread in "
            f"{percent(first('threshold_holds_share'))} of the draws."
        )
    if answer.variables["controlled"].values.any() or first("feasible"):
        warnings.append(
            "Where R is at most 1, zero infections and deaths assume that no cases are imported."
        )
    return Headline(f"In {region_name}, with {_threshold(first)}", details, warnings)


def _threshold(at: _Selection) -> str:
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


def _threshold_details(at: _Selection) -> list[str]:
    found = []
    if at("threshold") > 0 and isnan(bound := at("threshold_lower_bound")):
        found.append("That threshold is the best found: its proof was skipped.")
    elif at("threshold") > 0:
        least = floor(bound * 1e4) / 100
        found.append(f"It is proven that no allocation does so with less than {least:.2f} %.")
    if "threshold_quantiles" in at:
        low, high = (at("threshold_quantiles", quantile=q) for q in _INTERVAL)
        if isfinite(low):
            end = percent(high) if isfinite(high) else "more than is within reach"
            found.append(
                f"Without planning afresh, the need across the draws is {percent(low)} to {end} "
                "(95 % interval)."
            )
        share = percent(at("feasible_share"))
        found.append(f"With enough doses, the spread can be stopped in {share} of the draws.")
    return found


def _plan(at: _Selection) -> list[str]:
    """The optimum at the middle one of the supplies that leave a choice to make."""
    objective = next(name for name in _SHOWN_FIRST if name in at.labels("objective"))
    name, at = OUTCOME_OF[objective], at.at(objective=objective)
    supplies = [at.at(doses=doses) for doses in sorted(at.labels("doses")) if doses > 0]
    # Where nothing spreads every allocation ties, and naming one would pass for advice.
    if not supplies or at("threshold") == 0:
        return []
    supplies = [each for each in supplies if each(name) and not each("unused_doses")] or supplies[
        :1
    ]
    at = supplies[(len(supplies) - 1) // 2]
    people = at("people_to_vaccinate", "band")
    if not people.sum() > 0:
        return ["Nobody is left within reach to vaccinate."]
    uniform, oldest = (_number(at(name, strategy=rule)) for rule in ("uniform", "oldest_first"))
    found = [
        f"With {_supply(at)}, the best allocation for {_words(objective)} covers {_covered(at)}. "
        f"It leads to {_outcome(objective, at(name))}, against {uniform} for all alike and "
        f"{oldest} for oldest first."
    ]
    if objective == "transmission" and not isnan(gap := at("proven_gap")):
        found.append(f"It is proven to be within {ceil(gap * 1e4) / 100:g} % of the least R.")
    else:
        found.append("That allocation is the best found from many starts, not proven.")
    if at("unused_doses") > 0:
        share = at("unused_doses") / at("supply_share")
        found.append(f"Too few people can take it up: {percent(share)} of that supply is left.")
    if f"{name}_quantiles" in at:
        low, high = (_number(at(f"{name}_quantiles", quantile=q)) for q in _INTERVAL)
        mean, robust = at(f"{name}_mean"), at(f"{name}_mean", strategy="robust")
        found.append(
            f"Held fixed across the draws it gives {low} to {high} (95 % interval), and R is at "
            f"most 1 in {percent(at('controlled_share'))} of them. Its mean is {_number(mean)}, "
            f"against {_number(robust)} for {_RULES['robust']}."
        )
    return found


def _covered(at: _Selection) -> str:
    """By coverage, not by doses: where the old are few they come first, yet take few doses."""
    coverage, people = at("coverage", "band"), at("people_to_vaccinate", "band")
    by_share: dict[int, list[str]] = {}
    for band, share, new in zip(at.labels("band"), coverage, people, strict=True):
        if new > 1e-6 * people.sum():
            by_share.setdefault(round(100 * share), []).append(band)
    shares = sorted(by_share, reverse=True)
    parts = [f"{share or 'under 1'} % of {_series(by_share[share])}" for share in shares]
    return "; ".join(parts if len(parts) <= 5 else [*parts[:4], "and less of other bands"])


def _reversals(at: _Selection) -> list[str]:
    """For each objective, the worst loss of `optimal` at the mildest stress that makes it lose."""
    if "stress" not in at:
        return []
    found = []
    factors = at.labels("stress")
    rivals = [
        name for name in at.labels("strategy") if name not in ("optimal", "perfect_information")
    ]
    for objective in at.labels("objective"):
        wanted = (f"{OUTCOME_OF[objective]}_under_stress", "stress", "doses")
        mine = at(*wanted, objective=objective)
        theirs = np.stack([at(*wanted, objective=objective, strategy=s) for s in rivals], axis=-1)
        loss = np.where(mine[..., None] > theirs * _CLEAR_REVERSAL, mine[..., None] - theirs, 0.0)
        reversing = [k for k in np.argsort(np.abs(np.log(factors))) if loss[k].any()]
        if not reversing:
            continue
        k = reversing[0]
        level, rival = np.unravel_index(loss[k].argmax(), loss[k].shape)
        change = f"{abs(factors[k] - 1) * 100:.4g} % {'higher' if factors[k] > 1 else 'lower'}"
        found.append(
            f"The optimum for {_words(objective)} is fragile with {_VACCINE[at.chosen['mode']]} "
            f"and {_supply(at.at(doses=at.labels('doses')[level]))}: if r0 is {change} the ranking "
            f"reverses, and it leads to {_outcome(objective, mine[k, level])} against "
            f"{_number(theirs[k, level, rival])} for {_RULES.get(rivals[rival], rivals[rival])}."
        )
    return found


def _supply(at: _Selection) -> str:
    doses = at.chosen["doses"]
    if at.answer.variables["doses"].attrs.get("units") == "dose":
        return f"{doses:,.0f} doses"
    return f"courses for {doses * 100:g} % of the population"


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
