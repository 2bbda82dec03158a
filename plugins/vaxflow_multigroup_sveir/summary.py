"""The results as tables and in words."""

from collections.abc import Mapping
from math import floor, isfinite
from typing import TYPE_CHECKING

from vaxflow.plugin import Headline, percent, tidy

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_MOST_NAMED = 6
_DEPENDABLE = 0.95


def tables(cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
    columns = {
        "thresholds": ("threshold", "feasible", "attainable", "homogeneous_threshold"),
        "coverage": ("coverage", "vaccination_rate"),
        "diagnostics": (
            "lower_bound",
            "proven",
            "cohort_threshold",
            "solution_case",
            "mixing_kind",
        ),
    }
    return {table: tidy(cube, names) for table, names in columns.items()}


def headline(answer: "xr.Dataset", region_name: str) -> Headline:
    said = _point_estimate(answer, region_name)
    plan = answer.sel(strategy="optimal")
    details, warnings = [*said.details, *_uncertainty(plan)], list(said.warnings)
    if "herd_immunity_share" in plan and plan["feasible"]:
        holds = float(plan["herd_immunity_share"])
        (warnings if holds < _DEPENDABLE else details).append(
            f"Held fixed, the plan gives herd immunity in {percent(holds)} of draws."
        )
    return Headline(said.sentence, details, warnings)


def _point_estimate(answer: "xr.Dataset", region_name: str) -> Headline:
    plan = answer.sel(strategy="optimal")
    threshold = float(plan["threshold"])
    if not answer["feasible"]:
        return Headline(
            f"This vaccine cannot give herd immunity in {region_name}: at the highest coverage "
            f"allowed, R is still {float(answer['reproduction_number_floor']):.3f}."
        )
    if threshold == 0:
        return Headline(
            f"{region_name} needs no vaccination for herd immunity: R is already at most 1."
        )
    sentence = f"Herd immunity in {region_name} needs {percent(threshold)} of people vaccinated"
    uniform = float(answer["threshold"].sel(strategy="uniform"))
    details = []
    if uniform - threshold > 5e-4:
        sentence += f" if doses are shared out best, against {percent(uniform)} if shared evenly."
        details.append(_whom(plan["coverage"].to_series()))
    elif answer.sizes["group"] > 1:
        sentence += "; favouring some groups saves next to nothing."
    else:
        sentence += "."
    quality = "It is proven" if answer["proven"] else "This is the best plan found; it is proven"
    bound = floor(1000 * float(answer["lower_bound"]) + 1e-6) / 1000
    details.append(f"{quality} that less than {percent(bound)} is not enough.")
    warnings = []
    if not plan["attainable"]:
        warnings.append(
            "The plan needs everyone in a group vaccinated at all times, which no rate of "
            "vaccination achieves. Set `max_coverage` below 1 for a plan that can be held."
        )
    return Headline(sentence, details, warnings)


def _whom(coverage: "pd.Series[float]") -> str:
    served = coverage[coverage > 0].sort_values(ascending=False, kind="stable")
    named = [f"{percent(share)} of {group}" for group, share in served[:_MOST_NAMED].items()]
    if len(served) > _MOST_NAMED:
        return f"Vaccinate {', '.join(named)}, and more groups: see the coverage table."
    return f"Vaccinate {', '.join(named)}."


def _uncertainty(plan: "xr.Dataset") -> list[str]:
    if "threshold_quantiles" not in plan:
        return []
    low, high = plan["threshold_quantiles"].sel(quantile=[0.025, 0.975]).to_numpy()
    found = []
    if isfinite(low):
        upper = f"{percent(high)}" if isfinite(high) else "more than can be reached"
        found.append(f"The 95 % interval of the coverage needed is {percent(low)} to {upper}.")
    if (feasible := float(plan["feasible_share"])) < 1:
        found.append(f"In {percent(1 - feasible)} of draws no coverage gives herd immunity.")
    return found
