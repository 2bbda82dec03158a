"""The figures of `multi_vaccine_seir`."""

import numpy as np
import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_TEXTS = """
prevalence: The outbreak in each group
    How many people are infectious on each day.
cumulative: Infections so far
    Everyone who has been infected by each day, in all groups together.
reproduction_number: R over time
    R falls as infection and vaccination leave fewer people to infect.
attack_rates: Who is infected
    The share of each group that is infected by the last day.
infections_by_status: Infections with and without vaccination
    Counts, not risks: where most people are vaccinated, even a good vaccine can account for most
    infections.
"""
_QUESTIONS = {
    "required_rate": ("Rate that reaches the target", "Vaccination rate a day"),
    "required_breakthrough": ("Vaccine that reaches the target", "Breakthrough factor"),
}


def figures(cube: xr.Dataset) -> list[Figure]:
    if "day" in cube.dims:  # Up to 130 evenly spread days, until the last outbreak is over.
        until = np.linspace(0, float(cube.get("last_day", cube["day"]).max()), 130)
        cube = cube.sel(day=np.unique(cube["day"].sel(day=until, method="nearest")))
    draw, swept = charts.Gallery(cube, _TEXTS), charts.swept(cube)
    for name in filter(cube.__contains__, _QUESTIONS):
        what, axis = _QUESTIONS[name]
        draw.across_sweep(draw.quantity(name, axis), what)
        draw.across_regions(draw.quantity(name, axis), what)
    infected = draw.quantity("overall_attack_rate", "Share of the population infected", ".1%")
    draw.across_sweep(infected, "Share infected")
    if "coverage" in cube and sum(cube.sizes[d] >= 4 for d in swept) >= 2:
        coverage = draw.quantity("coverage", "Share of the group vaccinated", ".1%")
        draw.across_sweep(coverage, "Share vaccinated by the end")
    if "day" in cube.dims:
        _over_time(draw, [d for d in swept if 1 < cube.sizes[d] <= 6][:1])
    attack_rate = draw.quantity("attack_rate", "Share of the group infected", ".1%")
    draw.bars("attack_rates", attack_rate, "group")
    parts = {"Unvaccinated": draw.quantity("unvaccinated_infections", "People infected", ",.0f")}
    for vaccine in cube.indexes.get("vaccine", ()):
        parts[f"After {vaccine}"] = draw.quantity("breakthrough_infections", vaccine=vaccine)
    by_status = draw.side_by_side("people", "vaccination", parts)
    draw.bars("infections_by_status", by_status, "group", "vaccination", stack=True)
    draw.across_regions(infected, "Share infected")
    return draw.figures


def _over_time(draw: charts.Gallery, compared: list[str]) -> None:
    def total(block: xr.Dataset) -> xr.Dataset:
        return block.to_dataarray().sum(["variable", "group"]).to_dataset(name="infected")

    infectious = draw.quantity("infectious", "People infectious", ",.0f")
    draw.lines("prevalence", infectious, "day", "group")
    data = draw.cube[["exposed", "infectious", "recovered"]]
    axes = Field("day", "Days since the start"), Field("infected", "People infected so far", ",.0f")
    spec = charts.lines(*axes, draw.category(data, compared[0]) if compared else None)
    draw.add("cumulative", spec, data, ["day", "group", *compared], total)
    daily_r = draw.quantity("daily_reproduction_number", "Reproduction number R", ".2f")
    draw.lines("reproduction_number", daily_r, "day", at_one="R = 1")
