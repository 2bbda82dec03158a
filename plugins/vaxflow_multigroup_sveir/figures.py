"""The figures of `multigroup_sveir`."""

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_TEXTS = """
coverage: Whom to vaccinate
    The coverage of each group that just brings R to 1, where any does. It has no margin for a
    higher R0, and takes no account of who falls seriously ill.
threshold: How many to vaccinate
    The textbook formula, (1 − 1/R0) / efficacy, holds if everyone is alike and mixes at random.
threshold_curve: Every pair of coverages that gives R = 1
    Herd immunity holds on the curve, and above or to the right of it. The targeted plan is the
    allowed point of least total. There is no curve if vaccination is not needed, or not enough.
trajectory: Infection just above and just below the threshold
    Both lines start from an established infection. A line ends where it falls under one in ten
    billion, and is missing if no plan can hold its coverage.
"""
_WAYS = {"optimal": "Targeted", "uniform": "All alike", "textbook": "Textbook formula"}
_WAYS["perfect_information"] = "Perfect information"
_SIDES = {"above": "Just above the threshold", "below": "Just below the threshold"}
_PEOPLE, _OF_GROUP = "Share of the population to vaccinate", "Share of the group to vaccinate"


def figures(cube: xr.Dataset) -> list[Figure]:
    draw = charts.Gallery(cube, _TEXTS, strategy=_WAYS, way=_WAYS, side=_SIDES)
    draw.colours |= {"above": charts.BLUE, "below": charts.ORANGE, "textbook": charts.GREY}
    coverage = draw.quantity("coverage", _OF_GROUP, ".1%", without=["perfect_information"])
    draw.bars("coverage", coverage, "group", "strategy")
    strategies = cube.indexes["strategy"]
    ways = {way: draw.quantity("threshold", _PEOPLE, ".1%", strategy=way) for way in strategies}
    ways["textbook"] = draw.quantity("homogeneous_threshold")
    draw.bars("threshold", draw.side_by_side("threshold", "way", ways), "way")
    if "threshold_curve" in cube:
        _curve(draw, coverage.data.assign(threshold_curve=cube["threshold_curve"]))
    if "trajectory" in cube:
        _trajectory(draw)
    targeted = draw.quantity("coverage", _OF_GROUP, ".1%", strategy="optimal")
    draw.across_sweep(targeted, "Whom to vaccinate", "group")
    threshold = draw.quantity("threshold", _PEOPLE, ".1%")
    draw.across_regions(threshold, "Coverage for herd immunity", "strategy")
    draw.across_sweep(threshold, "Coverage for herd immunity", "strategy")
    return draw.figures


def _curve(draw: charts.Gallery, data: xr.Dataset) -> None:
    def pairs(block: xr.Dataset) -> dict[str, xr.Dataset]:
        block = block.assign_coords(group=["x", "y"])
        plans = block["coverage"].to_dataset("group")
        return {"rows": block["threshold_curve"].to_dataset("group"), "plans": plans}

    axes = zip("xy", data.indexes["group"], strict=True)
    x, y = (Field(a, f"Coverage of {group}", ".1%", scale={"domain": [0, 1]}) for a, group in axes)
    encoding = {"x": x.position(), "y": y.position(), "order": {"field": "curve_point"}}
    curve = {"height": 300, "mark": {"type": "line", "color": "#1b2733"}, "encoding": encoding}
    spec = charts.layers(curve, charts.points(x, y, draw.category(data, "strategy"), rows="plans"))
    draw.add("threshold_curve", spec, data, ["curve_point", "group", "strategy"], pairs)


def _trajectory(draw: charts.Gallery) -> None:
    data = draw.cube[["trajectory"]].sel(state="infectious", drop=True)
    data = data.assign_coords(year=("day", data["day"].to_numpy() / 365.25))
    scale = {"type": "log", "domainMin": 1e-10, "nice": True}
    share = Field("trajectory", "Share of the group infectious (log scale)", ".2e", scale=scale)
    years = Field("year", "Years since the start", ".3~r")
    spec = charts.lines(years, share, draw.category(data, "side", "Coverage"))
    draw.add("trajectory", spec, data, ["day", "side"], lambda b: b.where(b.trajectory >= 1e-10))
