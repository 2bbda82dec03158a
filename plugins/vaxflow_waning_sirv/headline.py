"""One region's answer in words."""

import xarray as xr

from vaxflow.plugin import ALIKE, Answer, Headline, number, percent, words
from vaxflow_waning_sirv.outputs import OPTIMALITY_GAP


def headline(answer: xr.Dataset, region_name: str) -> Headline:
    at = Answer(answer).sel(strategy="min_supply")
    return Headline.of(
        _critical_rate(at, region_name),
        _least_supply(at),
        _lowest_r(at.sel(strategy="min_r")),
        *at.need("critical_rate", "the critical rate, in doses a week per 100 people,", _per_100),
        at.holds("herd_immunity", "the least-supply plan") if at("target_feasible") else "",
    )


def _critical_rate(at: Answer, region: str) -> str:
    if not at("feasible"):
        return (
            f"No rate of vaccination gives herd immunity in {region}: the groups that the vaccine "
            f"does not protect keep R at {number(at('reproduction_number_floor'))} or more."
        )
    if (critical := at("critical_rate")) == 0:
        return f"{region} needs no vaccination for herd immunity: R is already at most 1."
    alike = ", if all groups are vaccinated alike" if len(at.labels("group")) > 1 else ""
    need = f"{_per_100(critical)} doses a week for every 100 people{alike}"
    saved = 1 - at("mean_rate") / critical if at("target_reproduction_number") == 1 else 0
    saving = f" Targeting saves {percent(saved)} of them." if saved >= ALIKE else ""
    return f"To keep herd immunity, {region} needs {need}.{saving}"


def _least_supply(at: Answer) -> str:
    target, least = at("target_reproduction_number"), at("mean_rate")
    rates, aim = at.by("rate", "group"), number(target, 6)
    if not at("target_feasible"):
        return "" if target == 1 else f"No supply brings R to the target of {aim}."
    if least == 0:
        return "" if target == 1 else f"R meets the target of {aim} without vaccination."
    if target == 1 and least > 0.9995 * at("critical_rate"):
        return "Favouring some groups would save next to no doses." if len(rates) > 1 else ""
    saving = f", {percent(1 - least / at('critical_rate'))} fewer," if target == 1 else ""
    highest = [group for group, rate in rates.items() if rate >= max(rates.values()) * (1 - 1e-6)]
    favoured = f" The highest rate goes to {highest[0]}." if len(highest) == 1 < len(rates) else ""
    proof = words.proof(at("mean_rate_bound"), least, OPTIMALITY_GAP)
    return (
        f"Shared out best among these groups, {_per_100(least)} doses a week per 100 people"
        f"{saving} bring R to {aim} ({proof}).{favoured}"
    )


def _lowest_r(at: Answer) -> str:
    supply, r = at("mean_rate", strategy="uniform"), at.by("reproduction_number", "strategy")
    if not supply > 0:
        return ""
    text = f"With {_per_100(supply)} doses a week per 100 people, R is {number(r['uniform'], 4)}"
    if len(at.labels("group")) > 1:
        proof = words.proof(at("reproduction_number_bound"), r["min_r"], OPTIMALITY_GAP)
        text += f" if they are shared evenly and {number(r['min_r'], 4)} if they are shared"
        text += f" out best among these groups ({proof})"
    return f"{text}." if at("herd_immunity") else f"{text}. That is not herd immunity."


def _per_100(rate: float) -> str:
    return number(100 * rate)
