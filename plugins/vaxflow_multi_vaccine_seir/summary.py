"""The cube as tables and in words."""

from collections.abc import Callable
from math import isnan
from typing import TYPE_CHECKING

from vaxflow.plugin import Headline, percent, tidy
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
    # The answers are held fixed in the draws, so only their outcomes have intervals.
    fixed = ["required_rate_quantiles", "required_breakthrough_quantiles"]
    cube = cube.drop_vars(fixed, errors="ignore")
    return {
        table: tidy(cube, names)
        for table, names in {"targets": _TARGETS, **_TABLES}.items()
        if names[0] in cube
    }


def headline(answer: "xr.Dataset", region_name: str) -> Headline:
    """The outbreak of one region at one point of the sweep."""
    details = [*_course(answer), *_vaccines(answer), *_rate(answer), *_breakthrough(answer)]
    if "feasible_share" in answer:
        details.append(f"The targets can be met in {percent(answer['feasible_share'])} of draws.")
    warnings = []
    if answer["unfinished"]:
        warnings.append(
            "The outbreak is not over on the last day: totals and peak are those so far."
        )
    elif float(answer.get("unfinished_share", 0)) > 0:
        warnings.append(
            f"In {percent(answer['unfinished_share'])} of draws the outbreak is not over on the "
            "last day, so the intervals understate it."
        )
    if answer["total_infections"] == 0:
        sentence = f"In {region_name} nobody is infected at the start, so there is no outbreak."
    else:
        so_far = " by the last day" if answer["unfinished"] else ""
        sentence = (
            f"In {region_name} the outbreak infects {percent(answer['overall_attack_rate'])} of "
            f"the population{_interval(answer, 'overall_attack_rate', percent)}: "
            f"{_people(answer['total_infections'])}{so_far}."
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
        peaks = "is highest so far" if answer["unfinished"] else "peaks"
        sentences.append(
            f"The number infectious {peaks} on day {float(answer['overall_peak_day']):.0f}, "
            f"at {_people(answer['overall_peak_infectious'])}."
        )
        rates = answer["attack_rate"]
        if percent(rates.max()) != percent(rates.min()):
            sentences.append(
                f"The hardest-hit group is {rates.idxmax().item()}, "
                f"with {percent(rates.max())} infected."
            )
    return sentences


def _vaccines(answer: "xr.Dataset") -> list[str]:
    if "effectiveness" not in answer or isnan(effectiveness := float(answer["effectiveness"])):
        return []
    return [
        f"Of the vaccinated, {percent(answer['vaccinated_uninfected_share'])} stay uninfected. "
        f"Their attack rate is {percent(abs(effectiveness))} "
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
            f"a day leaves {percent(1 - answer['highest_coverage'])} unvaccinated."
        ]
    outcome = (
        f"by the last day coverage is {percent(answer['coverage_at_required_rate'])}"
        f"{_interval(answer, 'coverage_at_required_rate', percent)}, and "
        f"{percent(answer['attack_rate_at_required_rate'])} of the population is infected."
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
            f"{percent(placebo)} of the vaccinated uninfected."
        ]
    name = "uninfected_share_at_required_breakthrough"
    return [
        f"A breakthrough factor of {_number(float(factor))} leaves {percent(answer[name])} of "
        f"the vaccinated uninfected{_interval(answer, name, percent)}."
    ]


def _interval(answer: "xr.Dataset", name: str, text: Callable[[float], str]) -> str:
    if f"{name}_quantiles" not in answer:
        return ""
    low, high = answer[f"{name}_quantiles"].sel(quantile=[0.025, 0.975]).values.tolist()
    return "" if isnan(low + high) else f" (95 % interval {text(low)} to {text(high)})"


def _number(value: float) -> str:
    return f"{value:.3g}"


def _people(count: "xr.DataArray") -> str:
    if count < 0.5:
        return "less than one person"
    return "1 person" if count < 1.5 else f"{float(count):,.0f} people"
