"""The results as tables and in words."""

from collections.abc import Mapping
from math import isfinite
from typing import TYPE_CHECKING

from vaxflow.plugin import Headline
from vaxflow_waning_sirv.outputs import GAP

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def tables(cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
    def of(name: str, strategy: str) -> "xr.DataArray":
        return cube[name].sel(strategy=strategy, drop=True)

    overview = cube[["critical_rate", "feasible"]].assign(
        uniform_coverage=of("coverage", "uniform"),
        min_r=of("reproduction_number", "min_r"),
        min_supply=of("mean_rate", "min_supply"),
    )
    by_strategy = cube[["mean_rate", "coverage", "reproduction_number", "herd_immunity"]]
    return {
        "critical_rates": _tidy(overview, "critical_rate"),
        "strategies": _tidy(by_strategy, "mean_rate"),
        "rates": _tidy(cube[["rate"]], "rate"),
    }


def _tidy(data: "xr.Dataset", ordered_as: str) -> "pd.DataFrame":
    return data.reset_coords(drop=True).to_dataframe(data[ordered_as].dims).reset_index()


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
        sentence = (
            f"To keep herd immunity, {region_name} needs {_per_100(critical)} doses a week for "
            "every 100 people, if all groups are vaccinated alike."
        )
    details = [*_least_supply(answer), *_lowest_r(answer), *_uncertainty(answer)]
    return Headline(sentence, details)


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
            return ["Favouring some groups would save next to no doses."]
        saving = f", {1 - least / critical:.1%} fewer,"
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
            f"The 95% interval of the critical rate is {_per_100(low)} to {upper} "
            "(doses a week per 100 people)."
        )
    if (feasible := float(answer["feasible_share"])) < 1:
        found.append(f"In {1 - feasible:.1%} of draws no rate gives herd immunity.")
    if answer["target_feasible"]:
        holds = float(answer["herd_immunity_share"].sel(strategy="min_supply"))
        found.append(
            f"Held fixed, the least-supply plan gives herd immunity in {holds:.0%} of draws."
        )
    return found


def _proof(bound: float, value: float) -> str:
    if bound >= value * (1 - GAP):
        return f"proven the least, to within {GAP:.1%}"
    return f"the best found: the least may be up to {1 - bound / value:.1%} lower"


def _per_100(rate: float) -> str:
    return f"{100 * rate:#.3g}" if rate < 0.99 else f"{100 * rate:,.0f}"
