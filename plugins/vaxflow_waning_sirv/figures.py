"""The figures of `waning_sirv`."""

from collections.abc import Sequence
from typing import Any

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field
from vaxflow_waning_sirv.contour import contour

_NAMES = {
    "none": "No vaccination",
    "uniform": "All alike",
    "max_coverage": "Highest coverage",
    "min_r": "Lowest R",
    "min_supply": "Fewest doses",
    "perfect_information": "Perfect information",
}
_COLOURS = {
    "none": charts.GREY,
    "uniform": charts.ORANGE,
    "max_coverage": charts.GREEN,
    "min_supply": charts.BLUE,
    "min_r": "#cc79a7",
}
_DOSES = "Doses a week per 100 people"
_UNREACHABLE = "not reachable"


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    cube = charts.named(cube, strategy=_NAMES, programme=_NAMES)
    found = [_rates(cube), _supply(cube), _reproduction_number(cube)]
    if "rate_curve" in cube:
        found.append(_rate_curve(cube))
    if "r_surface" in cube:
        found.append(_surface(cube))
    if "trajectory" in cube:
        found += [_trajectory(cube, "infectious"), _trajectory(cube, "susceptible")]
    critical = charts.select(cube, "critical_rate")
    value = charts.number(critical, "critical_rate", _DOSES, ".3~r")
    found += charts.across_sweep(
        critical, value, "Even rate that keeps herd immunity", None, _UNREACHABLE, _per_100
    )
    return found + _supply_by_region(cube)


def _supply_by_region(cube: xr.Dataset) -> list[Figure]:
    """The targeted supply comes first: at one R0 the even rate is often the same everywhere."""
    ways = {"min_supply": "Fewest doses for the target R", "even": "All alike, for R = 1"}
    data = charts.select(cube, "mean_rate", "critical_rate").sel(strategy="min_supply", drop=True)
    data = data.assign_coords(plan=list(ways), plan_name=("plan", list(ways.values())))
    value = Field("supply", _DOSES, ".3r", interval="critical_rate_low" in data)

    def together(block: xr.Dataset) -> xr.Dataset:
        rates = {
            f"supply{end}": block[f"critical_rate{end}"].where(
                block.plan == "even", block[f"mean_rate{end}"]
            )
            for end in (("", "_low", "_high") if value.interval else ("",))
        }
        return 100 * xr.Dataset(rates)

    plans = charts.category(
        data, "plan", "Plan", {"min_supply": charts.BLUE, "even": charts.ORANGE}
    )
    return charts.across_regions(data, value, "Doses needed", plans, _UNREACHABLE, together)


def _per_100(block: xr.Dataset) -> xr.Dataset:
    return block * 100


def _strategy(data: xr.Dataset) -> Field:
    return charts.category(data, "strategy", "Strategy", _COLOURS)


def _rates(cube: xr.Dataset) -> Figure:
    data = cube[["rate"]].drop_sel(strategy="perfect_information", errors="ignore")
    together = cube.sizes["group"] <= 5
    return Figure(
        "rates",
        "How fast to vaccinate each group",
        "'Fewest doses' reaches the target R with the least supply. The other strategies share "
        "out one and the same supply.",
        charts.columns(
            charts.category(data, "group", "Group"),
            Field("rate", _DOSES, ".3~r"),
            _strategy(data) if together else None,
            _UNREACHABLE,
        ),
        data,
        ["group", "strategy"] if together else ["group"],
        _per_100,
        start={"strategy": "min_supply"},
    )


def _supply(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "mean_rate")
    value = charts.number(data, "mean_rate", _DOSES, ".3r")
    return Figure(
        "supply",
        "Doses that each strategy uses",
        "Averaged over the whole population." + charts.interval_note(value),
        charts.bars(_strategy(data), value, _strategy(data), _UNREACHABLE),
        data,
        ["strategy"],
        _per_100,
    )


def _reproduction_number(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "reproduction_number")
    value = charts.number(data, "reproduction_number", "Reproduction number R", ".3f")
    return Figure(
        "reproduction_number",
        "What each strategy does to R",
        "At or below 1, an imported case does not start an epidemic." + charts.interval_note(value),
        charts.bars(_strategy(data), value, _strategy(data), _UNREACHABLE),
        data,
        ["strategy"],
    )


def _rate_curve(cube: xr.Dataset) -> Figure:
    spec = charts.lines(
        Field("curve_rate", _DOSES, ".3~r"), Field("rate_curve", "Reproduction number R", ".3f")
    )
    return Figure(
        "rate_curve",
        "How R falls as vaccination speeds up",
        "With all groups vaccinated alike. The critical rate is where the curve crosses 1.",
        charts.layers(spec, charts.rule(1, "Herd immunity")),
        cube[["curve_rate", "rate_curve"]],
        ["curve_point"],
        lambda block: block.assign(curve_rate=100 * block.curve_rate),
    )


def _surface(cube: xr.Dataset) -> Figure:
    data = cube[["r_surface", "surface_first_rate", "surface_second_rate", "rate"]]
    data = data.sel(strategy=["uniform", "max_coverage", "min_r"])
    first, second, third = cube["group"].to_numpy().tolist()
    tight = {"nice": False, "zero": True}
    x = Field("x", f"{_DOSES} of {first}", ".3~r", scale=tight)
    y = Field("y", f"{_DOSES} of {second}", ".3~r", scale=tight)
    r = Field("r", "Reproduction number R", ".3f")
    box: dict[str, Any] = {"x": x.position(), "y": y.position()}
    box |= {"x2": {"field": "x2"}, "y2": {"field": "y2"}}
    shades = r.encoding()
    shades["scale"] = {"range": ["#f2f8fc", "#9ec5df", "#2b5578"], "type": "log", "nice": False}
    shades["legend"] = {"orient": "right", "title": "R", "format": ".2~f", "gradientLength": 200}
    cells = {
        "height": 300,
        "mark": {"type": "rect", "clip": True},
        "encoding": box | {"color": shades, "tooltip": r.tooltips()},
    }
    level = {"data": {"name": "level"}, "mark": {"type": "rule", "color": "black"}, "encoding": box}
    return Figure(
        "surface",
        "R for every way of sharing the supply",
        f"The group {third} gets the rest of the supply. R is 1 along the black line, where there "
        "is one, and lower on its lighter side. Empty where there is no supply to share.",
        charts.layers(cells, level, charts.points(x, y, _strategy(data), rows="plans")),
        data,
        ["first_share", "second_share", "strategy", "group"],
        _surface_layers,
    )


def _surface_layers(block: xr.Dataset) -> dict[str, xr.Dataset]:
    x, y = 100 * block.surface_first_rate, 100 * block.surface_second_rate
    dx, dy = x.isel(first_share=1, drop=True), y.isel(second_share=1, drop=True)
    # Cells overlap a little, or hairlines would show between them.
    cells = {"x": (x - dx / 2).clip(0), "x2": x + 0.6 * dx}
    cells |= {"y": (y - dy / 2).clip(0), "y2": y + 0.6 * dy, "r": block.r_surface}
    plans = {axis: 100 * block.rate.isel(group=i, drop=True) for i, axis in enumerate("xy")}
    return {
        "rows": xr.Dataset(cells),
        "level": contour(block.r_surface, x, y, 1),
        "plans": xr.Dataset(plans),
    }


def _trajectory(cube: xr.Dataset, state: str) -> Figure:
    data = charts.thin(cube[["trajectory"]].sel(state=state, drop=True), "day", 530)
    return Figure(
        state,
        f"Share {state}, over time",
        "From one infectious person in 10,000, with nobody immune. Vaccination starts only on day "
        "0, so a first wave can come before it takes hold.",
        charts.lines(
            Field("day", "Days since the start"),
            Field("trajectory", f"Share of the group {state}", ".2%"),
            charts.category(data, "programme", "Strategy", _COLOURS),
        ),
        data,
        ["day", "programme"],
    )
