"""The figures of `rollout`."""

from collections.abc import Sequence
from dataclasses import replace

import xarray as xr

from vaxflow.report import Figure, charts
from vaxflow.report.charts import Field

_STRATEGIES = {
    "none": "No vaccination",
    "uniform": "All at once",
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
_MOST_DAYS = 190
_START = {"objective": "deaths", "strategy": "best_order"}


def draw(cube: xr.Dataset) -> Sequence[Figure]:
    cube = charts.named(cube, strategy=_STRATEGIES, objective=_OUTCOMES, outcome=_OUTCOMES)
    found = [_queue(cube), _outcomes(cube), _doses(cube), _curve(cube, "infections")]
    found += [_curve(cube, "deaths"), _averted(cube)]
    data = charts.select(cube, *_OUTCOMES).drop_sel(strategy="perfect_information", errors="ignore")
    value = _outcome(data)
    for compare in (charts.across_regions, charts.across_sweep):
        found += compare(data, value, "The objective's outcome", _strategy(data), "none", _aimed_at)
    return [replace(figure, start=_START) for figure in found]


def _strategy(data: xr.Dataset) -> Field:
    return charts.category(data, "strategy", "Strategy", _COLOURS)


def _outcome(data: xr.Dataset) -> Field:
    return Field("outcome", "Per 100,000 people", ",.3~r", interval="deaths_low" in data)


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
    value = _outcome(data)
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
    data = charts.thin(cube[["doses_given"]], "day", _MOST_DAYS // 2)
    data = data.drop_sel(strategy=["none", "perfect_information"], errors="ignore")
    bands = charts.category(data, "band", "Band")
    doses = Field("doses_given", "Doses so far, as a share of all people", ".1%")
    spec = {
        "mark": "area",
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
    counted = "" if outcome == "infections" else " Each is counted on the day of infection."
    return Figure(
        name,
        f"{_OUTCOMES[outcome]} day by day",
        f"The epidemic under each order of vaccination.{counted}",
        charts.lines(_DAY, value, _strategy(data)),
        data,
        ["day", "strategy"],
    )
