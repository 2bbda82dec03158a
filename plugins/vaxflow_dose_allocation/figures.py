"""The figures of `dose_allocation`."""

from collections.abc import Sequence
from dataclasses import replace

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field
from vaxflow_dose_allocation.outputs import OUTCOME_OF

_STRATEGIES = {
    "optimal": "Optimal",
    "uniform": "All alike",
    "oldest_first": "Oldest first",
    "robust": "Best across the draws",
    "perfect_information": "Perfect information",
}
_COLOURS = {"optimal": charts.BLUE, "uniform": charts.ORANGE, "oldest_first": charts.GREEN}
_MODES = {"infection": "Blocks infection", "disease": "Blocks disease"}
_OBJECTIVES = {objective: objective.replace("_", " ").capitalize() for objective in OUTCOME_OF}
_PEOPLE = "Share of the population to vaccinate"
_OF_BAND = "Share of the band vaccinated"
_UNREACHABLE = "not reachable"


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    levels = cube["doses"].to_numpy().tolist()
    supplies = {
        d: f"{d:,.0f}" if _counts_doses(cube) else f"{100 * d:g}% of people" for d in levels
    }
    cube = charts.named(
        cube, strategy=_STRATEGIES, mode=_MODES, objective=_OBJECTIVES, doses=supplies
    )
    objectives = cube["objective"].to_numpy().tolist()
    gravest = "deaths" if "deaths" in objectives else objectives[-1]
    found = [_threshold_plan(cube), _thresholds(cube), _plan(cube)]
    if len(levels) > 1:
        found.append(_plans_by_supply(cube))
    found += [_outcome(cube, objective) for objective in objectives]
    if "stress" in cube.dims:
        found.append(_stress(cube, gravest))
    found += _comparisons(cube)
    some = [level for level in levels if level > 0] or levels
    start = {"doses": some[(len(some) - 1) // 4], "objective": gravest}
    return [replace(figure, start={**start, **figure.start}) for figure in found]


def _counts_doses(cube: xr.Dataset) -> bool:
    return bool(cube["doses"].attrs.get("units") == "dose")


def _supply(cube: xr.Dataset) -> Field:
    if _counts_doses(cube):
        return Field("doses", "Doses supplied", ",.0f")
    return Field("doses", "Courses, as a share of the population", ".1~%")


def _strategy(data: xr.Dataset) -> Field:
    return charts.category(data, "strategy", "Strategy", _COLOURS)


def _plans(data: xr.Dataset) -> xr.Dataset:
    """Without the strategy that differs from draw to draw, which is no plan to follow."""
    return data.drop_sel(strategy="perfect_information", errors="ignore")


def _outcome_field(data: xr.Dataset, objective: str) -> Field:
    if objective == "transmission":
        return charts.number(data, "reproduction_number", "Reproduction number R", ".2f")
    return charts.number(data, objective, f"{_OBJECTIVES[objective]} per 100,000 people", ",.3~r")


def _threshold_plan(cube: xr.Dataset) -> Figure:
    data = cube[["threshold_coverage"]].sel(strategy="optimal", drop=True)
    value = Field("threshold_coverage", _OF_BAND, ".0%", scale={"domain": [0, 1]})
    return Figure(
        "threshold_plan",
        "Whom to vaccinate for herd immunity",
        "The coverage of each band that brings R to 1 with the fewest doses. It has no margin: "
        "if R0 is any higher the infection spreads, and those left out have no protection, "
        "however high their risk.",
        charts.bars(charts.category(data, "band", "Band"), value, missing=_UNREACHABLE),
        data,
        ["band"],
    )


def _thresholds(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "threshold")
    value = charts.number(data, "threshold", _PEOPLE, ".1%")
    return Figure(
        "threshold",
        "How many to vaccinate for herd immunity",
        "The least new courses that bring R to 1, for each way of sharing them out."
        + charts.interval_note(value),
        charts.bars(_strategy(data), value, _strategy(data), _UNREACHABLE),
        data,
        ["strategy"],
    )


def _plan(cube: xr.Dataset) -> Figure:
    ranges = {"coverage_min": "coverage_low", "coverage_max": "coverage_high"}
    ranges = {name: end for name, end in ranges.items() if name in cube}
    data = cube[["coverage", *ranges]].rename(ranges).sel(strategy="optimal", drop=True)
    value = charts.number(data, "coverage", _OF_BAND, ".0%", domain=[0, 1])
    spec = charts.bars(charts.category(data, "band", "Band"), value)
    for entry, title in zip(
        spec["layer"][0]["encoding"]["tooltip"][2:], ("Near-optimal: from", "to"), strict=False
    ):
        entry["title"] = title
    leeway = " Whiskers show how far a band can move in a plan that is nearly as good."
    return Figure(
        "plan",
        "Whom to vaccinate with a limited supply",
        "Earlier courses are included. For objectives other than transmission the plan is the "
        "best found, not proven, and once R is at most 1 many plans tie at zero."
        + (leeway if ranges else ""),
        spec,
        data,
        ["band"],
    )


def _plans_by_supply(cube: xr.Dataset) -> Figure:
    data = _plans(cube[["coverage"]])
    return Figure(
        "coverage",
        "How the plan changes with the supply",
        "Each row is the plan for one supply. A plan for more doses need not contain the plan "
        "for fewer, so this is not an order of roll-out. Once R is at most 1 many plans tie at "
        "zero infections, so a band that is left out there is not thereby safe to leave out.",
        charts.heat_map(
            charts.category(data, "band", "Band"),
            charts.category(data, "doses", "Doses" if _counts_doses(cube) else "Courses for"),
            Field("coverage", _OF_BAND, ".0%", scale={"domain": [0, 1]}),
        ),
        data,
        ["doses", "band"],
    )


def _outcome(cube: xr.Dataset, objective: str) -> Figure:
    name, subject = OUTCOME_OF[objective], _OBJECTIVES[objective]
    data = _plans(charts.select(cube, name)).sel(objective=objective, drop=True)
    value, levels = _outcome_field(data, objective), data.sizes["doses"]
    caption = f"'Optimal' minimises {subject.lower()} at each supply."
    if objective != "transmission":
        caption += " It is the best found, not proven. Zero assumes no imported cases."
    caption += charts.interval_note(value)
    if levels == 1:
        spec = charts.bars(_strategy(data), value, _strategy(data))
        return Figure(name, f"{subject}, by strategy", caption, spec, data, ["strategy"])
    spec = charts.lines(_supply(cube), value, _strategy(data), dots=levels <= 30)
    if objective == "transmission":
        spec = charts.layers(spec, charts.rule(1, "Herd immunity"))
    return Figure(name, f"{subject} against the supply", caption, spec, data, ["doses", "strategy"])


def _stress(cube: xr.Dataset, objective: str) -> Figure:
    name = OUTCOME_OF[objective]
    data = _plans(cube[[name, f"{name}_under_stress"]]).sel(objective=objective, drop=True)
    title = "If R0 is not what was planned for"
    caption = (
        "The same allocations in another world. Where 'Optimal' loses its lead, the optimum is "
        "fragile."
    )
    if (levels := data.sizes["doses"]) > 1:
        factors = {factor: f"R0 × {factor}" for factor in data["stress"].to_numpy().tolist()}
        data = charts.named(data[[f"{name}_under_stress"]], stress=factors)
        data = data.rename({f"{name}_under_stress": name})
        value = _outcome_field(data, objective)
        spec = charts.lines(_supply(cube), value, _strategy(data), dots=levels <= 30)
        across, start = ["doses", "strategy"], {"stress": max(factors)}
        return Figure("stress", title, caption, spec, data, across, start=start)
    worlds = ["R0 as planned", *(f"R0 × {factor}" for factor in data["stress"].to_numpy())]

    def together(block: xr.Dataset) -> xr.Dataset:
        stressed = block[f"{name}_under_stress"].drop_vars("stress").rename(stress="world")
        both = xr.concat([block[name].expand_dims("world"), stressed], "world")
        return both.assign_coords(world=worlds).to_dataset(name=name)

    return Figure(
        "stress",
        title,
        caption,
        charts.bars(
            Field("world", "R0", order=worlds), _outcome_field(data, objective), _strategy(data)
        ),
        data,
        ["strategy", "stress"],
        together,
    )


def _comparisons(cube: xr.Dataset) -> list[Figure]:
    data = charts.select(cube, "threshold")
    value = charts.number(data, "threshold", _PEOPLE, ".1%")
    what = "Coverage for herd immunity"
    found = charts.across_regions(data, value, what, _strategy(data), _UNREACHABLE)

    def saving(block: xr.Dataset) -> xr.Dataset:
        best, even = (block.threshold.sel(strategy=s, drop=True) for s in ("optimal", "uniform"))
        return xr.Dataset({"saving": 1 - best / even})

    saved = Field("saving", "Doses saved, against vaccinating all alike", ".0%")
    found += [
        replace(figure, across=[*figure.across, "strategy"])
        for figure in charts.across_regions(
            cube[["threshold"]],
            saved,
            "Doses that targeting saves on the way to herd immunity",
            missing="all alike cannot reach it, or need not",
            prepare=saving,
        )
    ]
    return found + charts.across_sweep(data, value, what, _strategy(data), _UNREACHABLE)
