"""The figures of `rollout`."""

from collections.abc import Sequence
from dataclasses import replace

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_STRATEGIES = {
    "none": "No vaccination",
    "uniform": "All bands together",
    "oldest_first": "Oldest first",
    "most_contacts_first": "Most contacts first",
    "best_order": "Best order found",
    "perfect_information": "Perfect information",
}
_COLOURS = {
    "none": charts.GREY,
    "uniform": charts.ORANGE,
    "oldest_first": charts.GREEN,
    "best_order": charts.BLUE,
}
_OUTCOMES = {
    "infections": "Infections",
    "hospitalisations": "Hospitalisations",
    "deaths": "Deaths",
    "life_years_lost": "Life years lost",
}
_DAY = Field("day", "Days since the start")
_MOST_DAYS = 366


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    cube = charts.named(cube, strategy=_STRATEGIES, objective=_OUTCOMES, outcome=_OUTCOMES)
    found = [_queue(cube), _outcomes(cube), _doses(cube), _curve(cube, "infections")]
    found += [_curve(cube, "deaths"), _averted(cube)]
    objectives = cube["objective"].to_numpy().tolist()
    gravest = "deaths" if "deaths" in objectives else objectives[-1]
    data = charts.select(cube, gravest).sel(objective=gravest, drop=True)
    data = data.drop_sel(strategy="perfect_information", errors="ignore")
    value = charts.number(data, gravest, f"{_OUTCOMES[gravest]} per 100,000 people", ",.3~r")
    for compare in (charts.across_regions, charts.across_sweep):
        found += compare(data, value, _OUTCOMES[gravest], _strategy(data))
    start = {"objective": gravest, "strategy": "best_order"}
    return [replace(figure, start=start) for figure in found]


def _strategy(data: xr.Dataset) -> Field:
    return charts.category(data, "strategy", "Strategy", _COLOURS)


def _aimed_at(block: xr.Dataset) -> xr.Dataset:
    """For each objective, the outcome that it minimises."""
    objectives = block["objective"].to_numpy().tolist()
    return xr.Dataset(
        {
            f"outcome{end}": xr.concat(
                [block[name + end].sel(objective=[name]) for name in objectives], "objective"
            )
            for end in ("", "_low", "_high")
            if f"deaths{end}" in block
        }
    )


def _queue(cube: xr.Dataset) -> Figure:
    data = cube[["priority"]].drop_sel(strategy=["none", "perfect_information"], errors="ignore")
    strategies = charts.category(data, "strategy", "Strategy")
    bands = charts.category(data, "band", "Band")
    place = Field("priority", "Place in the queue", "d", scale={"reverse": True})
    spec = charts.heat_map(bands, Field(strategies.name, "", order=strategies.order[::-1]), place)
    return Figure(
        "priority",
        "Who goes first",
        "1 goes first, and bands with equal places go together. The best order is found by a "
        "search. The places of bands that the supply never reaches make no difference.",
        spec | {"height": 44 * len(strategies.order)},
        data,
        ["strategy", "band"],
    )


def _outcomes(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, *_OUTCOMES)
    value = Field("outcome", "Per 100,000 people", ",.3~r", interval="deaths_low" in data)
    return Figure(
        "outcomes",
        "What each order leads to",
        "The outcome that is chosen as the objective, over the whole run. Shorter is better."
        + charts.interval_note(value),
        charts.bars(_strategy(data), value, _strategy(data)),
        data,
        ["strategy"],
        _aimed_at,
    )


def _averted(cube: xr.Dataset) -> Figure:
    data = charts.select(cube, "share_averted").drop_sel(strategy="none")
    value = charts.number(data, "share_averted", "Share averted, against no vaccination", ".0%")
    return Figure(
        "share_averted",
        "What aiming at one outcome costs in the others",
        "The best order changes with the objective; the other orders do not. Longer is better."
        + charts.interval_note(value),
        charts.bars(charts.category(data, "outcome", "Outcome"), value, _strategy(data)),
        data,
        ["strategy", "outcome"],
    )


def _doses(cube: xr.Dataset) -> Figure:
    data = charts.thin(cube[["doses_given"]], "day", _MOST_DAYS // 3)
    data = data.drop_sel(strategy=["none", "perfect_information"], errors="ignore")
    bands = charts.category(data, "band", "Band")
    doses = Field("doses_given", "Doses so far, as a share of all people", ".1%")
    spec = {
        "mark": {"type": "area", "stroke": "white", "strokeWidth": 0.7},
        "encoding": {
            "x": _DAY.position() | {"scale": {"nice": False}},
            "y": doses.position(),
            "color": bands.colour(),
            "order": {"field": "place"},
            "tooltip": bands.tooltips(),
        },
    }
    return Figure(
        "doses",
        "The roll-out",
        "Doses given so far, stacked by band: a layer grows while it is that band's turn.",
        spec,
        data.assign_coords(place=("band", range(data.sizes["band"]))),
        ["day", "band"],
    )


def _curve(cube: xr.Dataset, outcome: str) -> Figure:
    name = f"daily_{outcome}"
    data = charts.thin(cube[[name]], "day", _MOST_DAYS)
    data = data.drop_sel(strategy="perfect_information", errors="ignore")
    value = Field(name, f"{_OUTCOMES[outcome]} a day per 100,000 people", ",.3~r")
    until_over = [
        {"joinaggregate": [{"op": "max", "field": name, "as": "peak"}]},
        {"calculate": f"datum.{name} >= datum.peak / 1000 ? datum.day : 0", "as": "active"},
        {"joinaggregate": [{"op": "max", "field": "active", "as": "last"}]},
        {"filter": "datum.day <= max(30, 1.1 * datum.last)"},
    ]
    counted = "" if outcome == "infections" else " Each is counted on the day of infection."
    return Figure(
        name,
        f"{_OUTCOMES[outcome]} day by day",
        f"The epidemic under each order, until it is under a thousandth of its peak.{counted}",
        charts.lines(_DAY, value, _strategy(data)) | {"transform": until_over},
        data,
        ["day", "strategy"],
    )
