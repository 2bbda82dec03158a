"""The cube as tables and in words."""

from collections.abc import Callable
from math import isnan
from typing import TYPE_CHECKING

from vaxflow.plugin import Headline
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

UNFINISHED = (
    "Where `unfinished` is true, the outbreak goes on after the last day, and its totals and peak "
    "are only those so far. Raise `days`."
)

_TABLES = {
    "outbreak": (
        "overall_attack_rate",
        "total_infections",
        "overall_peak_infectious",
        "overall_peak_day",
        "reproduction_number",
        "vaccinated_uninfected_share",
        "effectiveness",
        "unfinished",
    ),
    "by_group": (
        "infections",
        "attack_rate",
        "unvaccinated_infections",
        "coverage",
        "peak_infectious",
        "peak_day",
    ),
    "by_vaccine": ("ever_vaccinated", "breakthrough_infections"),
}
_TARGETS = (
    "feasible",
    "required_rate",
    "coverage_at_required_rate",
    "attack_rate_at_required_rate",
    "highest_coverage",
    "required_breakthrough",
    "uninfected_share_at_required_breakthrough",
    "attack_rate_at_required_breakthrough",
    "placebo_uninfected_share",
)


def tables(cube: "xr.Dataset") -> dict[str, "pd.DataFrame"]:
    """Tidy tables; the answers to inverse questions come first where any were asked."""
    found = {}
    for table, names in {"targets": _TARGETS, **_TABLES}.items():
        if present := [name for name in names if name in cube]:
            dims = cube[present[0]].dims
            columns = _with_intervals(cube, present).reset_coords(drop=True)
            found[table] = columns.to_dataframe(dim_order=dims).reset_index()
    return found


def _with_intervals(cube: "xr.Dataset", names: list[str]) -> "xr.Dataset":
    columns = cube[names]
    for name in names:
        if f"{name}_share" in cube:
            columns[f"{name}_share"] = cube[f"{name}_share"]
        # The answers are held fixed in the draws, so only their outcomes have intervals.
        elif f"{name}_quantiles" in cube and not name.startswith("required_"):
            for end, quantile in (("low", 0.025), ("high", 0.975)):
                columns[f"{name}_{end}"] = cube[f"{name}_quantiles"].sel(
                    quantile=quantile, drop=True
                )
    return columns


def headline(answer: "xr.Dataset", region_name: str) -> Headline:
    """The outbreak of one region at one point of the sweep."""
    details = [*_course(answer), *_vaccines(answer), *_rate(answer), *_breakthrough(answer)]
    if "feasible_share" in answer:
        details.append(f"The targets can be met in {_percent(answer['feasible_share'])} of draws.")
    warnings = []
    if answer["unfinished"]:
        warnings.append(
            "The outbreak is not over on the last day: totals and peak are those so far."
        )
    elif float(answer.get("unfinished_share", 0)) > 0:
        warnings.append(
            f"In {_percent(answer['unfinished_share'])} of draws the outbreak is not over on the "
            "last day, so the intervals understate it."
        )
    if answer["total_infections"] == 0:
        sentence = f"In {region_name} nobody is infected at the start, so there is no outbreak."
    else:
        sentence = (
            f"In {region_name} the outbreak infects {_percent(answer['overall_attack_rate'])} of "
            f"the population{_interval(answer, 'overall_attack_rate', _percent)}: "
            f"{_people(answer['total_infections'])}."
        )
    return Headline(sentence, details, warnings)


def _course(answer: "xr.Dataset") -> list[str]:
    number = float(answer["reproduction_number"])
    side = (
        "above 1, so infection can spread" if number > 1 else "not above 1, so infection dies out"
    )
    sentences = [
        f"With the vaccinations given before day 0, the reproduction number is {_number(number)}"
        f"{_interval(answer, 'reproduction_number', _number)}: {side}."
    ]
    if number > 1 and answer["total_infections"] > 0:
        sentences.append(
            f"The number infectious peaks on day {float(answer['overall_peak_day']):.0f}, "
            f"at {_people(answer['overall_peak_infectious'])}."
        )
        if answer.sizes["group"] > 1:
            rates = answer["attack_rate"]
            sentences.append(
                f"The hardest-hit group is {rates.idxmax().item()}, "
                f"with {_percent(rates.max())} infected."
            )
    return sentences


def _vaccines(answer: "xr.Dataset") -> list[str]:
    if "effectiveness" not in answer or isnan(effectiveness := float(answer["effectiveness"])):
        return []
    return [
        f"Of the vaccinated, {_percent(answer['vaccinated_uninfected_share'])} stay uninfected. "
        f"Their attack rate is {_percent(abs(effectiveness))} "
        f"{'below' if effectiveness >= 0 else 'above'} that of the never vaccinated, "
        "unadjusted for group and for the time of vaccination."
    ]


def _rate(answer: "xr.Dataset") -> list[str]:
    if "required_rate" not in answer:
        return []
    rate = float(answer["required_rate"])
    if isnan(rate):
        return [
            f"The target coverage cannot be reached: even a vaccination rate of {FASTEST_RATE:g} "
            f"a day leaves {_percent(1 - answer['highest_coverage'])} unvaccinated."
        ]
    outcome = (
        f"by the last day coverage is {_percent(answer['coverage_at_required_rate'])}"
        f"{_interval(answer, 'coverage_at_required_rate', _percent)}, and "
        f"{_percent(answer['attack_rate_at_required_rate'])} of the population is infected."
    )
    if rate == 0:
        return [f"The target coverage is met with the target vaccine's rate at 0: {outcome}"]
    return [f"The target coverage needs a vaccination rate of {_number(rate)} a day: {outcome}"]


def _breakthrough(answer: "xr.Dataset") -> list[str]:
    if "required_breakthrough" not in answer:
        return []
    factor, placebo = answer["required_breakthrough"], answer["placebo_uninfected_share"]
    if isnan(placebo):
        return ["Nobody is vaccinated, so no breakthrough factor gives the target share."]
    if isnan(factor):
        return [
            "The target share fixes no breakthrough factor: even a placebo leaves "
            f"{_percent(placebo)} of the vaccinated uninfected."
        ]
    name = "uninfected_share_at_required_breakthrough"
    return [
        f"A breakthrough factor of {_number(float(factor))} leaves {_percent(answer[name])} of "
        f"the vaccinated uninfected{_interval(answer, name, _percent)}."
    ]


def _interval(answer: "xr.Dataset", name: str, text: Callable[[float], str]) -> str:
    if f"{name}_quantiles" not in answer:
        return ""
    low, high = answer[f"{name}_quantiles"].sel(quantile=[0.025, 0.975]).values.tolist()
    return "" if isnan(low + high) else f" (95 % interval {text(low)} to {text(high)})"


def _number(value: float) -> str:
    return f"{value:.3g}"


def _percent(share: "float | xr.DataArray") -> str:
    """Never rounded to none or all."""
    percent = 100 * float(share)
    if 0 < percent < 0.05:
        return "under 0.1 %"
    return "over 99.9 %" if 99.95 <= percent < 100 else f"{percent:.1f} %"


def _people(count: "xr.DataArray") -> str:
    if count < 0.5:
        return "less than one person"
    return "1 person" if count < 1.5 else f"{float(count):,.0f} people"
