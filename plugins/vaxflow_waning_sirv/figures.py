"""The figures of `waning_sirv`."""

import numpy as np
import xarray as xr
from contourpy import contour_generator

from vaxflow.plugin import Array
from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_TEXTS = """
rates: How fast to vaccinate each group
    'Fewest doses' reaches the target R with the least supply. The other strategies share out one
    and the same supply.
supply: Doses that each strategy uses
    Averaged over the whole population.
reproduction_number: What each strategy does to R
    At or below 1, an imported case does not start an epidemic.
rate_curve: How R falls as vaccination speeds up
    With all groups vaccinated alike. The critical rate is where the curve crosses 1.
surface: R for every way of sharing the supply
    The group {third} gets the rest of the supply. R is 1 along the black line, where there is one,
    and lower on its lighter side. Empty where there is no supply to share.
trajectory: Share {state}, over time
    From one infectious person in 10,000, with nobody immune. Vaccination starts only on day 0, so
    a first wave can come before it takes hold.
"""
_NAMES = {"max_coverage": "Highest coverage", "min_r": "Lowest R", "min_supply": "Fewest doses"}
_NAMES |= {"none": "No vaccination", "uniform": "All alike"}
_WAYS = {"min_supply": "Fewest doses for the target R", "even": "All alike, for R = 1"}
_DOSES, _R = "Doses a week per 100 people", "Reproduction number R"


def figures(cube: xr.Dataset) -> list[Figure]:
    draw = charts.Gallery(cube, _TEXTS, "min_supply", strategy=_NAMES, programme=_NAMES, plan=_WAYS)
    draw.colours |= {"max_coverage": charts.GREEN, "min_r": "#cc79a7", "even": charts.ORANGE}
    rates = draw.quantity("rate", _DOSES, times=100, without=["perfect_information"])
    draw.columns("rates", rates, "group", "strategy" if cube.sizes["group"] <= 5 else "")
    draw.bars("supply", draw.quantity("mean_rate", _DOSES, ".3r", times=100), "strategy")
    draw.bars("reproduction_number", draw.quantity("reproduction_number", _R, ".3f"), "strategy")
    if "rate_curve" in cube:
        data, r = cube[["curve_rate", "rate_curve"]], Field("rate_curve", _R, ".3f")
        curve = charts.Quantity(data, r, lambda d: d.assign(curve_rate=100 * d.curve_rate))
        draw.lines("rate_curve", curve, Field("curve_rate", _DOSES, ".3~r"), at_one="Herd immunity")
    if "r_surface" in cube:
        _surface(draw)
    for state in ("infectious", "susceptible") if "trajectory" in cube else ():
        share = draw.quantity("trajectory", f"Share of the group {state}", ".2%", state=state)
        draw.lines("trajectory", share, "day", "programme", most=530, name=state, state=state)
    even = draw.quantity("critical_rate", _DOSES, times=100)
    draw.across_sweep(even, "Even rate that keeps herd immunity")
    # The targeted supply comes first: at one R0 the even rate is often the same everywhere.
    least = draw.quantity("mean_rate", _DOSES, ".3r", times=100, strategy="min_supply")
    both = draw.side_by_side("supply", "plan", {"min_supply": least, "even": even})
    draw.across_regions(both, "Doses needed", "plan")
    return draw.figures


def _surface(draw: charts.Gallery) -> None:
    data = draw.cube[["r_surface", "surface_first_rate", "surface_second_rate", "rate"]]
    data = data.sel(strategy=["uniform", "max_coverage", "min_r"])
    *drawn, third = data["group"].to_numpy().tolist()
    tight, r = {"nice": False, "zero": True}, Field("r", _R, ".3f")
    x, y = (Field(a, f"{_DOSES} of {drawn[i]}", ".3~r", scale=tight) for i, a in enumerate("xy"))
    place = {"x": x.position(), "y": y.position()}
    shades = r.encoding()
    shades["scale"] = {"range": ["#f2f8fc", "#9ec5df", "#2b5578"], "type": "log", "nice": False}
    shades["legend"] = {"orient": "right", "title": "R", "format": ".2~f", "gradientLength": 200}
    far_corner = {"x2": {"field": "x2"}, "y2": {"field": "y2"}}
    shaded = {**place, **far_corner, "color": shades, "tooltip": r.tooltips()}
    cells = {"height": 300, "mark": {"type": "rect", "clip": True}, "encoding": shaded}
    line = {"type": "line", "color": "black", "strokeWidth": 1, "order": False}
    level = {"data": {"name": "level"}, "mark": line, "encoding": place}
    plans = charts.points(x, y, draw.category(data, "strategy"), rows="plans")
    across = ["first_share", "second_share", "strategy", "group"]
    draw.add("surface", charts.layers(cells, level, plans), data, across, _layers, third=third)


def _layers(block: xr.Dataset) -> dict[str, xr.Dataset]:
    x, y = 100 * block.surface_first_rate, 100 * block.surface_second_rate
    dx, dy = x.isel(first_share=1, drop=True), y.isel(second_share=1, drop=True)
    # Cells overlap a little, or hairlines would show between them.
    cells = {"x": (x - dx / 2).clip(0), "x2": x + 0.6 * dx, "r": block.r_surface}
    cells |= {"y": (y - dy / 2).clip(0), "y2": y + 0.6 * dy}
    plans = {axis: 100 * block.rate.isel(group=i, drop=True) for i, axis in enumerate("xy")}
    grid, along = [["first_share", "second_share"]], [["point"], ["point"]]
    i, j = xr.apply_ufunc(
        _contour, block.r_surface, input_core_dims=grid, output_core_dims=along, vectorize=True
    )
    level = {"x": i * dx, "y": j * dy}
    return {"rows": xr.Dataset(cells), "level": xr.Dataset(level), "plans": xr.Dataset(plans)}


def _contour(surface: Array) -> tuple[Array, ...]:
    """Where R is 1, in steps of the grid. NaN parts the lines, and pads all to one length."""
    gap, length = (np.nan, np.nan), 5 * len(surface)  # A convex curve meets a grid line twice.
    points = [point for line in contour_generator(z=surface.T).lines(1) for point in (*line, gap)]
    return tuple(np.transpose((points + [gap] * length)[:length]))
