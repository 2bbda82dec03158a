"""The figures of `multigroup_sveir`."""

import json
from collections.abc import Sequence

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_STRATEGIES = {
    "optimal": "Targeted",
    "uniform": "All alike",
    "perfect_information": "Perfect information",
}
_SIDES = {"above": "Just above the threshold", "below": "Just below the threshold"}
_COLOURS = {"optimal": charts.BLUE, "uniform": charts.ORANGE}
_PEOPLE = "Share of the population to vaccinate"
_OF_GROUP = "Share of the group to vaccinate"
_UNREACHABLE = "not reachable"
_LEAST_DRAWN = 1e-10


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    cube = charts.named(cube, strategy=_STRATEGIES, side=_SIDES)
    found = [_coverage(cube), _threshold(cube)]
    if "threshold_curve" in cube:
        found.append(_curve(cube))
    if "trajectory" in cube:
        found.append(_trajectory(cube))
    found += _along_r0(cube)
    data = charts.select(cube, "threshold")
    value = charts.number(data, "threshold", _PEOPLE, ".1%")
    for compare in (charts.across_regions, charts.across_sweep):
        found += compare(data, value, "Coverage for herd immunity", _strategy(data), _UNREACHABLE)
    return found


def _strategy(data: xr.Dataset) -> Field:
    return charts.category(data, "strategy", "Strategy", _COLOURS)


def _coverage(cube: xr.Dataset) -> Figure:
    data = cube[["coverage"]].sel(strategy=["optimal", "uniform"])
    groups = charts.category(data, "group", "Group")
    value = charts.number(data, "coverage", _OF_GROUP, ".1%")
    return Figure(
        "coverage",
        "Whom to vaccinate",
        "The coverage of each group that just brings R to 1, where any does. It has no margin "
        "for a higher R0, and takes no account of who falls seriously ill.",
        charts.bars(groups, value, _strategy(data), _UNREACHABLE)
        if cube.sizes["group"] <= 6
        else charts.columns(groups, value, _strategy(data), _UNREACHABLE),
        data,
        ["group", "strategy"],
    )


def _threshold(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "threshold", "homogeneous_threshold")
    value = charts.number(data, "threshold", _PEOPLE, ".1%")
    strategies = _strategy(data)
    order = [*strategies.order, "Textbook formula"]
    colours = [*strategies.scale["range"], charts.GREY]
    ways = Field("way", "Strategy", order=order, scale={"range": colours})

    def together(block: xr.Dataset) -> xr.Dataset:
        own = [str(name) for name in block.data_vars if not str(name).startswith("homogeneous")]
        textbook = xr.Dataset({name: block[f"homogeneous_{name}"] for name in own})
        planned = block[own].drop_vars(["strategy", "strategy_name"]).rename(strategy="way")
        both = xr.concat([planned, textbook.expand_dims("way")], "way")
        return both.assign_coords(way=order)

    return Figure(
        "threshold",
        "How many to vaccinate",
        "The textbook formula, (1 − 1/R0) / efficacy, holds if everyone is alike and mixes at "
        "random." + charts.interval_note(value),
        charts.bars(ways, value, ways, _UNREACHABLE),
        data,
        ["strategy"],
        together,
    )


def _curve(cube: xr.Dataset) -> Figure:
    data = cube[["threshold_curve", "coverage"]].sel(strategy=["optimal", "uniform"])
    x, y = (
        Field(axis, f"Coverage of {group}", ".1%", scale={"domain": [0, 1]})
        for axis, group in zip("xy", cube["group"].to_numpy().tolist(), strict=True)
    )
    curve = {
        "height": 300,
        "mark": {"type": "line", "color": "#1b2733"},
        "encoding": {"x": x.position(), "y": y.position(), "order": {"field": "curve_point"}},
    }

    def pairs(block: xr.Dataset) -> dict[str, xr.Dataset]:
        return {
            table: block[name].assign_coords(group=["x", "y"]).to_dataset("group")
            for table, name in (("rows", "threshold_curve"), ("plans", "coverage"))
        }

    return Figure(
        "threshold_curve",
        "Every pair of coverages that gives R = 1",
        "Herd immunity holds on the curve, and above or to the right of it. The targeted plan is "
        "the allowed point that takes the fewest doses. There is no curve if vaccination is not "
        "needed, or cannot be enough.",
        charts.layers(curve, charts.points(x, y, _strategy(data), rows="plans")),
        data,
        ["curve_point", "group", "strategy"],
        pairs,
    )


def _trajectory(cube: xr.Dataset) -> Figure:
    data = cube[["trajectory"]].sel(state="infectious", drop=True)
    scale = {"type": "log", "domainMin": _LEAST_DRAWN, "nice": True}
    share = Field("trajectory", "Share of the group infectious (log scale)", ".2e", scale=scale)
    sides = charts.category(
        data, "side", "Coverage", {"above": charts.BLUE, "below": charts.ORANGE}
    )
    return Figure(
        "trajectory",
        "Infection just above and just below the threshold",
        "Both lines start from an established infection. A line ends where it falls under one in "
        "ten billion, and is missing if no plan can hold its coverage.",
        charts.lines(Field("year", "Years since the start", ".3~r"), share, sides),
        data.assign_coords(year=("day", data["day"].to_numpy() / 365.25)),
        ["day", "side"],
        lambda block: block.where(block.trajectory >= _LEAST_DRAWN),
    )


def _along_r0(cube: xr.Dataset) -> list[Figure]:
    """Coverage against R0, along the longest numeric sweep of `r0` or of the matrix."""
    swept = [
        name
        for name in json.loads(cube.attrs.get("sweep_dimensions", "[]"))
        if name.split(".")[0] in ("r0", "next_generation_matrix")
        and cube.sizes.get(name, 0) > 2
        and cube[name].dtype.kind in "fi"
    ]
    if not swept:
        return []
    data = cube[["coverage", "basic_reproduction_number"]].sel(strategy="optimal", drop=True)
    return [
        Figure(
            "coverage_by_r0",
            "Whom to vaccinate as R0 rises",
            "The targeted plan at each point of the sweep. Lines end where no coverage is enough.",
            charts.lines(
                Field("basic_reproduction_number", "Basic reproduction number R0", ".3f"),
                Field("coverage", _OF_GROUP, ".1%"),
                charts.category(data, "group", "Group"),
            ),
            data,
            [max(swept, key=cube.sizes.__getitem__), "group"],
        )
    ]
