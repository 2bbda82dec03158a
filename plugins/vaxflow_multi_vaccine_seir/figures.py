"""The figures of `multi_vaccine_seir`."""

import json
from collections.abc import Sequence

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_DAY = Field("day", "Days since the start")
_MOST_DAYS = 130
_MOST_CURVES = 6


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    swept = [d for d in json.loads(cube.attrs.get("sweep_dimensions", "[]")) if d in cube.dims]
    attack = charts.select(cube, "overall_attack_rate")
    share = charts.number(attack, "overall_attack_rate", "Share of the population infected", ".1%")
    found = _inverse_questions(cube) + charts.across_sweep(attack, share, "Share infected")
    if "coverage" in cube and sum(cube.sizes[d] >= 4 for d in swept) >= 2:
        reached = charts.select(cube, "coverage")
        value = charts.number(reached, "coverage", "Share of the group vaccinated", ".1%")
        found += charts.across_sweep(reached, value, "Share vaccinated by the end")
    if "infectious" in cube:
        found += [_prevalence(cube), _cumulative(cube, swept)]
    found += [_attack_rates(cube), _by_status(cube)]
    if "infectious" in cube:
        found.append(_reproduction_number(cube))
    return found + charts.across_regions(attack, share, "Share infected")


def _inverse_questions(cube: xr.Dataset) -> list[Figure]:
    found = []
    for name, what, axis in (
        ("required_rate", "Rate that reaches the target", "Vaccination rate a day"),
        ("required_breakthrough", "Vaccine that reaches the target", "Breakthrough factor"),
    ):
        if name in cube:
            data = charts.select(cube, name)
            value = charts.number(data, name, axis, ".3~r")
            for compare in (charts.across_sweep, charts.across_regions):
                found += compare(data, value, what, missing="not reachable")
    return found


def _daily(cube: xr.Dataset, *names: str) -> xr.Dataset:
    return charts.thin(cube[list(names)], "day", _MOST_DAYS)


def _prevalence(cube: xr.Dataset) -> Figure:
    data = _daily(cube, "infectious")
    people = Field("infectious", "People infectious", ",.0f")
    return Figure(
        "prevalence",
        "The outbreak in each group",
        "How many people are infectious on each day.",
        charts.lines(_DAY, people, charts.category(data, "group", "Group")),
        data,
        ["day", "group"],
    )


def _cumulative(cube: xr.Dataset, swept: Sequence[str]) -> Figure:
    data = _daily(cube, "exposed", "infectious", "recovered")
    compared = [d for d in swept if 1 < cube.sizes[d] <= _MOST_CURVES][:1]
    cases = charts.category(data, compared[0]) if compared else None
    return Figure(
        "cumulative",
        "Infections so far",
        "Everyone who has been infected by each day, in all groups together.",
        charts.lines(_DAY, Field("infected", "People infected so far", ",.0f"), cases),
        data,
        ["day", "group", *compared],
        lambda block: block.to_dataarray().sum(["variable", "group"]).to_dataset(name="infected"),
    )


def _attack_rates(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "attack_rate")
    value = charts.number(data, "attack_rate", "Share of the group infected", ".1%")
    return Figure(
        "attack_rates",
        "Who is infected",
        "The share of each group that is infected by the last day." + charts.interval_note(value),
        charts.bars(charts.category(data, "group", "Group"), value),
        data,
        ["group"],
    )


def _by_status(cube: xr.Dataset) -> Figure:
    vaccines = cube["vaccine"].to_numpy().tolist() if "breakthrough_infections" in cube else []
    statuses = ["Unvaccinated", *(f"After {name}" for name in vaccines)]
    data = cube[["unvaccinated_infections", *(["breakthrough_infections"] if vaccines else [])]]

    def together(block: xr.Dataset) -> xr.Dataset:
        parts = [block.unvaccinated_infections]
        parts += [block.breakthrough_infections.sel(vaccine=name, drop=True) for name in vaccines]
        people = xr.concat(parts, "status").assign_coords(status=statuses)
        return xr.Dataset({"people": people})

    groups = charts.category(data, "group", "Group")
    people = Field("people", "People infected", ",.0f")
    status = Field("status", "Vaccination", order=statuses)
    return Figure(
        "infections_by_status",
        "Infections with and without vaccination",
        "Counts, not risks: where most people are vaccinated, even a good vaccine can account for "
        "most infections.",
        charts.bars(groups, people, status)
        if len(groups.order) * len(statuses) <= 18
        else charts.columns(groups, people, status, stack=True),
        data,
        ["group", "vaccine"],
        together,
    )


def _reproduction_number(cube: xr.Dataset) -> Figure:
    value = Field("daily_reproduction_number", "Reproduction number R", ".2f")
    return Figure(
        "reproduction_number",
        "R over time",
        "R falls as infection and vaccination leave fewer people to infect.",
        charts.layers(charts.lines(_DAY, value), charts.rule(1, "R = 1")),
        _daily(cube, "daily_reproduction_number"),
        ["day"],
    )
