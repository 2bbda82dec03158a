"""The results as tables and in words."""

from collections.abc import Mapping
from math import isfinite
from typing import TYPE_CHECKING

from vaxflow.plugin import Headline, percent, tidy
from vaxflow_waning_sirv.outputs import GAP

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_DEPENDABLE = 0.95


def tables(cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
    def of(name: str, strategy: str) -> "xr.DataArray":
        return cube[name].sel(strategy=strategy, drop=True)

    plans = {
        "uniform_coverage": of("coverage", "uniform"),
        "min_r": of("reproduction_number", "min_r"),
        "min_supply": of("mean_rate", "min_supply"),
    }
    return {
        "critical_rates": tidy(cube.assign(plans), ["critical_rate", "feasible", *plans]),
        "strategies": tidy(cube, ["mean_rate", "coverage", "reproduction_number", "herd_immunity"]),
        "rates": tidy(cube, ["rate"]),
    }


def headline(answer: "xr.Dataset", region_name: str) -> Headline:
    critical = float(answer["critical_rate"])
    if not answer["feasible"]:
        floor = float(answer["reproduction_number_floor"])
        sentence = (
            f"No rate of vaccination gives herd immunity in {region_name}: the groups that the "
            f"vaccine does not protect keep R at {floor:.2f} or more."
        )
    elif critical == 0:
        sentence = f"{region_name} needs no vaccination for herd immunity: R is already at most 1."
    else:
        alike = ", if all groups are vaccinated alike" if answer.sizes["group"] > 1 else ""
        sentence = (
            f"To keep herd immunity, {region_name} needs {_per_100(critical)} doses a week for "
            f"every 100 people{alike}."
        )
        saved = 1 - float(answer["mean_rate"].sel(strategy="min_supply")) / critical
        if answer["target_reproduction_number"] == 1 and saved >= 0.005:
            sentence += f" Targeting saves {percent(saved)} of them."
    details = [*_least_supply(answer), *_lowest_r(answer), *_uncertainty(answer)]
    warnings: list[str] = []
    if "herd_immunity_share" in answer and answer["target_feasible"]:
        holds = float(answer["herd_immunity_share"].sel(strategy="min_supply"))
        (warnings if holds < _DEPENDABLE else details).append(
            f"Held fixed, the least-supply plan gives herd immunity in {percent(holds)} of draws."
        )
    return Headline(sentence, details, warnings)


def _least_supply(answer: "xr.Dataset") -> list[str]:
    target = float(answer["target_reproduction_number"])
    if not answer["target_feasible"]:
        return [] if target == 1 else [f"No supply brings R to the target of {target:g}."]
    plan = answer.sel(strategy="min_supply")
    least, critical = float(plan["mean_rate"]), float(answer["critical_rate"])
    if least == 0:
        return [] if target == 1 else [f"R meets the target of {target:g} without vaccination."]
    saving = ""
    if target == 1:
        if least > 0.9995 * critical:
            several = answer.sizes["group"] > 1
            return ["Favouring some groups would save next to no doses."] if several else []
        saving = f", {percent(1 - least / critical)} fewer,"
    rates = plan["rate"].to_series()
    highest = rates.index[rates >= rates.max() * (1 - 1e-6)]
    favoured = f" The highest rate goes to {highest[0]}." if len(highest) == 1 < len(rates) else ""
    proof = _proof(float(answer["mean_rate_bound"]), least)
    return [
        f"Shared out best, {_per_100(least)} doses a week per 100 people{saving} bring R to "
        f"{target:g} ({proof}).{favoured}"
    ]


def _lowest_r(answer: "xr.Dataset") -> list[str]:
    supply = float(answer["mean_rate"].sel(strategy="uniform"))
    if not supply > 0:
        return []
    even, best = answer["reproduction_number"].sel(strategy=["uniform", "min_r"]).to_numpy()
    short = "" if answer["herd_immunity"].sel(strategy="min_r") else " That is not herd immunity."
    if answer.sizes["group"] == 1:
        return [f"With {_per_100(supply)} doses a week per 100 people, R is {even:.3f}.{short}"]
    return [
        f"With {_per_100(supply)} doses a week per 100 people, R is {even:.3f} if they are shared "
        f"evenly and {best:.3f} if they are shared out best "
        f"({_proof(float(answer['reproduction_number_bound']), best)}).{short}"
    ]


def _uncertainty(answer: "xr.Dataset") -> list[str]:
    if "critical_rate_quantiles" not in answer:
        return []
    low, high = answer["critical_rate_quantiles"].sel(quantile=[0.025, 0.975]).to_numpy()
    found = []
    if isfinite(low):
        upper = _per_100(high) if isfinite(high) else "more than any supply"
        found.append(
            f"The 95 % interval of the critical rate is {_per_100(low)} to {upper} "
            "(doses a week per 100 people)."
        )
    if (feasible := float(answer["feasible_share"])) < 1:
        found.append(f"In {percent(1 - feasible)} of draws no rate gives herd immunity.")
    return found


def _proof(bound: float, value: float) -> str:
    if bound >= value * (1 - GAP):
        return f"proven the least, to within {percent(GAP)}"
    return f"the best found: the least may be up to {percent(1 - bound / value)} lower"


def _per_100(rate: float) -> str:
    return f"{100 * rate:#.3g}" if rate < 0.99 else f"{100 * rate:,.0f}"
