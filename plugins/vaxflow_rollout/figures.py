"""The figures of `rollout`."""

import xarray as xr

from vaxflow.plugin import OUTCOMES, words
from vaxflow.report import Figure, charts

_TEXTS = """
priority: Who goes first
    1 goes first, and bands with equal places go together. The best order is found by a search.
    The places of bands that the supply never reaches make no difference.
outcomes: What each order leads to
    The outcome that is chosen as the objective, over the whole run. Shorter is better.
doses: The roll-out
    Doses given so far, stacked by band: a layer grows while it is that band's turn.
curve: {subject} day by day
    The epidemic under each order, by day of infection, until it is under a thousandth of its peak
    or day {last}. A later wave is not shown.
share_averted: What aiming at one outcome costs in the others
    The best order changes with the objective; the other orders do not. Longer is better."""
_NAMES = {name: words.spoken(name).capitalize() for name in OUTCOMES}


def figures(cube: xr.Dataset) -> list[Figure]:
    objectives = cube["objective"].to_numpy().tolist()
    goal, last = words.gravest(objectives), int(cube["day"][-1])
    start, foresight = {"objective": goal}, ["perfect_information"]
    draw = charts.Gallery(cube, _TEXTS, "best_order", start=start, objective=_NAMES, outcome=_NAMES)
    no_plans, title = ["none", *foresight], "Place in the queue"
    places = draw.quantity("priority", title, "d", without=no_plans, scale={"reverse": True})
    draw.heat_map("priority", places, "band", "strategy")
    aims = {name: draw.quantity(name, "Per 100,000 people", objective=name) for name in objectives}
    draw.bars("outcomes", draw.side_by_side("outcome", "objective", aims), "strategy")

    title = "Doses so far, as a share of all people"
    doses = draw.quantity("doses_given", title, ".1%", without=no_plans)
    data = charts.thin(doses.data, "day", 122).assign_coords(place=("band", range(cube.band.size)))
    bands = draw.category(data, "band")
    day = charts.Field("day", "Days since the start", scale={"nice": False})
    axes = {"x": day.position(), "y": doses.field.position(), "color": bands.colour()}
    stacked = {**axes, "order": {"field": "place"}, "tooltip": bands.tooltips()}
    area = {"type": "area", "stroke": "white", "strokeWidth": 0.7}
    draw.add("doses", {"mark": area, "encoding": stacked}, data, ["day", "band"])

    for subject in ("Infections", "Deaths"):
        name = f"daily_{subject.lower()}"
        curve = draw.quantity(name, f"{subject} a day per 100,000 people", without=foresight)
        until_over = [
            {"joinaggregate": [{"op": "max", "field": name, "as": "peak"}]},
            {"calculate": f"datum.{name} >= datum.peak / 1000 ? datum.day : 0", "as": "active"},
            {"joinaggregate": [{"op": "max", "field": "active", "as": "last"}]},
            {"filter": "datum.day <= max(30, 1.1 * datum.last)"},
        ]
        cut = {"transform": until_over}
        draw.lines("curve", curve, day, "strategy", name=name, vega=cut, subject=subject, last=last)
    title = "Share averted, against no vaccination"
    averted = draw.quantity("share_averted", title, ".0%", without=["none"])
    draw.bars("share_averted", averted, "outcome", "strategy")
    title = f"{_NAMES[goal]} per 100,000 people"
    gravest = draw.quantity(goal, title, without=foresight, objective=goal)
    draw.across_regions(gravest, _NAMES[goal], "strategy")
    draw.across_sweep(gravest, _NAMES[goal], "strategy")
    return draw.figures
