"""The figures of `compartmental`."""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from vaxflow.plugin import Array
from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field
from vaxflow_compartmental.diagram import diagram

_TEXTS = """
diagram: The flow diagram
    Orange boxes infect, and orange arrows are infections. Each arrow has the people that it moves
    in the run without chance.
sizes: How large the outbreak gets
    The share of the stochastic runs with each number of new infections.
curves: People in each compartment
    In the run without chance, for all groups together.
incidence: People moved each day, by group
    In the run without chance.
bands: {what}, with chance
    The line is the stochastic runs' median on each day, and the shading holds 95 % of them. The
    dashed line is the run without chance.
reproduction_number: R over time
    With each day's people, rates and contacts, in the run without chance.
totals: People moved, by group
    Over the whole run without chance.
"""
_BINS = 40
_DAY = Field("day", "Days since the start", ",d")


def figures(cube: xr.Dataset) -> list[Figure]:
    draw = charts.Gallery(cube, _TEXTS)
    first = cube[["flow_from", "flow_to", "flow_kind", "infectious"]]
    first = first.isel({d: 0 for d in first.dims if d not in ("flow", "compartment")}).load()
    spec, prepare = diagram(first)
    draw.add("diagram", spec, cube[["total"]], ["flow", "group"], prepare)
    draw.figures[0] = replace(draw.figures[0], wide=True)
    if "people_band" in cube:
        _sizes(draw)
        start = {"compartment": first.compartment[first.infectious.argmax("compartment")].item()}
        _bands(draw, "people", "People in a compartment", start)
        _bands(draw, "incidence", "People moved each day", {})
    draw.lines("curves", draw.quantity("curve", "People"), _DAY, "compartment", most=731)
    moved = draw.quantity("incidence", "People a day")
    draw.lines("incidence", moved, _DAY, "group", most=731)
    r = draw.quantity("reproduction_number", "Reproduction number R", ".3f")
    draw.lines("reproduction_number", r, _DAY, at_one="R = 1", most=731)
    if cube.sizes["group"] > 1:
        draw.columns("totals", draw.quantity("total", "People"), "group")
    compared = {"New infections": draw.quantity("infections", "New infections per 100,000")}
    if "outbreak_chance" in cube:
        compared["Chance of a larger outbreak"] = draw.quantity("outbreak_chance", "Chance", ".1%")
    for what, quantity in reversed(compared.items()):
        draw.across_sweep(quantity, what)
        draw.across_regions(quantity, what)
    return draw.figures


def _bands(draw: charts.Gallery, name: str, what: str, start: dict[str, str]) -> None:
    data = charts.thin(draw.cube[[name, f"{name}_band"]], "day", 731)
    median = Field("median", "People", interval=True, interval_name="95 % of the runs")
    mark = {"type": "line", "color": charts.ORANGE, "strokeDash": [6, 3]}
    place = {"x": _DAY.position(), "y": Field("without_chance", "People").position()}
    spec = charts.layers(charts.lines(_DAY, median), {"mark": mark, "encoding": place})
    across, prepare = ["day", "group", "level"], partial(_band_rows, name)
    draw.add("bands", spec, data, across, prepare, name=f"{name}_bands", start=start, what=what)


def _band_rows(name: str, block: xr.Dataset) -> xr.Dataset:
    levels = {"median": 0.5, "median_low": 0.025, "median_high": 0.975}
    rows = {key: block[f"{name}_band"].sel(level=at, drop=True) for key, at in levels.items()}
    return xr.Dataset(rows | {"without_chance": block[name].sum("group")})


def _sizes(draw: charts.Gallery) -> None:
    least, share = Field("least", "New infections", ",d"), Field("share", "Share of runs", ".1%")
    tooltip = [*replace(least, title="From").tooltips(), *Field("end", "To under").tooltips()]
    place = {"x": least.position(), "x2": {"field": "end"}, "y": share.position()}
    encoding = place | {"y2": {"datum": 0}, "tooltip": [*tooltip, *share.tooltips()]}
    spec = {"mark": {"type": "rect", "stroke": "white", "strokeWidth": 0.5}, "encoding": encoding}
    draw.add("sizes", spec, draw.cube[["outbreak_size_replicates"]], ["replicate"], _size_rows)


def _size_rows(block: xr.Dataset) -> xr.Dataset:
    def histogram(sizes: Array) -> tuple[Array, ...]:
        edges = (sizes.max() // _BINS + 1) * np.arange(_BINS + 1.0)
        return edges[:-1], edges[1:], np.histogram(sizes, edges)[0] / len(sizes)

    sizes, along = block.outbreak_size_replicates, [["bin"]] * 3
    columns = xr.apply_ufunc(
        histogram, sizes, input_core_dims=[["replicate"]], output_core_dims=along, vectorize=True
    )
    return xr.Dataset(dict(zip(("least", "end", "share"), columns, strict=True)))
