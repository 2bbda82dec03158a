"""Lines, bars and points, with intervals where the rows have them."""

import json
from collections.abc import Sequence
from itertools import cycle, islice

from vaxflow.report.charts.fields import BLUE, INK, Field, Spec, tooltip

_DASHES = ([1, 0], [7, 3], [2, 3], [9, 3, 2, 3], [4, 2], [12, 4])
_SHAPES = ("circle", "square", "triangle-up", "diamond", "cross", "triangle-down")


def layers(*specs: Spec) -> Spec:
    """Charts on top of each other, on the first one's axes."""
    whole = {k: v for k, v in specs[0].items() if k in ("height", "usermeta", "resolve")}
    return whole | {"layer": [{k: v for k, v in s.items() if k not in whole} for s in specs]}


def lines(x: Field, y: Field, colour: Field | None = None, dots: bool = False) -> Spec:
    """One line for each category of `colour`, dashed so that they also differ in grey print."""
    along = x.position()
    along["scale"] = {"nice": False, "zero": False, **along["scale"]}
    shared = {"x": along} | ({"color": colour.colour()} if colour else {})
    line = shared | {"y": y.position()}
    if colour and len(colour.order) <= len(_DASHES):
        dashes = list(_DASHES[: len(colour.order)])
        if BLUE in (colours := colour.scale.get("range", ())):
            dashes.insert(colours.index(BLUE), dashes.pop(0))  # the recommended plan is solid
        scale = {"domain": list(colour.order), "range": dashes}
        line["strokeDash"] = colour.colour() | {"scale": scale}
    if colour:
        shared["color"]["legend"] |= {"symbolType": "stroke", "symbolSize": 500}
        shared["color"]["legend"] |= {"symbolStrokeWidth": 2.2}
        if "strokeDash" in line:
            line["strokeDash"]["legend"] = shared["color"]["legend"]
    band = {
        "mark": {"type": "area", "opacity": 0.13, "clip": True},
        "encoding": shared | {"y": y.position("_low") | {"stack": None}, "y2": _end(y, "_high")},
    }
    hover = {
        "mark": {"type": "circle", "size": 26 if dots else 90, "opacity": int(dots)},
        "encoding": shared | {"y": y.position(), "tooltip": tooltip(colour, x, y)},
    }
    drawn = [{"mark": "line", "encoding": line}, hover]
    return {"layer": [band, *drawn] if y.interval else drawn}


def bars(names: Field, value: Field, colour: Field | None = None, missing: str = "none") -> Spec:
    """Horizontal bars with their values written beside them, and `missing` where there is none."""
    grouped = colour is not None and colour.name != names.name
    shared = {"y": names.position() | {"axis": {"title": None}}}
    if grouped and colour:
        shared["yOffset"] = colour.position()
    bar = shared | {"x": value.position(), "tooltip": tooltip(names, colour, value)}
    if colour:
        bar["color"] = colour.colour() | ({} if grouped else {"legend": None})
    each = len(colour.order) if grouped and colour else 1
    step = 14 + 16 * each if grouped else 30 if len(names.order) <= 8 else 20
    return {
        "height": step * len(names.order) + 8,
        "layer": [
            {"mark": "bar", "encoding": bar},
            *_whiskers(value, "x", shared),
            _written_values(value, shared, missing),
        ],
    }


def columns(
    names: Field,
    value: Field,
    colour: Field | None = None,
    missing: str = "none",
    *,
    stack: bool = False,
) -> Spec:
    """Upright bars, stacked, or side by side with `missing` where there is none."""
    crowded = sum(len(str(label)) + 1 for label in names.order) > 48
    shared = {"x": names.position() | {"axis": {"labelAngle": -45 if crowded else 0}}}
    if colour and not stack:
        shared["xOffset"] = colour.position()
    bar = shared | {"y": value.position(), "tooltip": tooltip(names, colour, value)}
    if colour:
        bar["color"] = colour.colour()
    # Without a word, a bar that has no value would look like a zero.
    absent = {
        "transform": [{"filter": f"!isValid({value.datum()})"}],
        "mark": {"type": "text", "text": missing, "angle": 270, "align": "left", "dx": 4},
        "encoding": shared | {"y": {"value": "height"}},
    }
    notes = [] if stack else [*_whiskers(value, "y", shared), absent]
    return {"layer": [{"mark": "bar", "encoding": bar}, *notes]}


def points(x: Field, y: Field, colour: Field, rows: str = "") -> Spec:
    """Markers that differ in shape and colour, from the table `rows` if one is named."""
    shapes = {
        "domain": list(colour.order),
        "range": list(islice(cycle(_SHAPES), len(colour.order))),
    }
    # Later markers are smaller, so that one never hides another at the same place.
    size = {"expr": f"260 * pow(0.6, indexof(domain('fill'), {colour.datum()}))"}
    outline = {"stroke": "white", "strokeWidth": 1.2}
    return ({"data": {"name": rows}} if rows else {}) | {
        "mark": {"type": "point", "size": size, "opacity": 1, **outline},
        "encoding": {
            "x": x.position(),
            "y": y.position(),
            "fill": colour.colour(),
            "shape": colour.colour() | {"scale": shapes},
            "tooltip": tooltip(colour, x, y),
        },
    }


def rule(y: float, label: str) -> Spec:
    """A labelled level, to lay over a chart."""
    level = {"datum": y, "type": "quantitative"}
    text = {"type": "text", "align": "right", "baseline": "bottom", "dy": -3, "text": label}
    line = {"mark": {"type": "rule", "color": INK, "strokeDash": [3, 3]}, "encoding": {"y": level}}
    words = {"mark": text, "encoding": {"y": level, "x": {"value": "width"}}}
    return {"data": {"values": [{}]}, "layer": [line, words]}


def _end(value: Field, suffix: str) -> Spec:
    return {"field": value.encoding(suffix)["field"]}


def _whiskers(value: Field, channel: str, shared: Spec) -> Sequence[Spec]:
    if not value.interval:
        return []
    start = shared | {channel: value.position("_low")}
    mark = {"type": "rule", "color": INK, "strokeWidth": 1.3}
    edge = {"value": "width" if channel == "x" else 0}
    # An interval with no upper end runs to the edge: leaving it out would look like certainty.
    unbounded = {
        "transform": [{"filter": f"!isValid({value.datum('_high')})"}],
        "mark": mark | {"strokeDash": [3, 2]},
        "encoding": start | {f"{channel}2": edge},
    }
    bounded = {
        "transform": [{"filter": f"isValid({value.datum('_high')})"}],
        "mark": mark,
        "encoding": start | {f"{channel}2": _end(value, "_high")},
    }
    return [bounded, unbounded]


def _written_values(value: Field, shared: Spec, missing: str) -> Spec:
    own, low, high = (value.datum(suffix) for suffix in ("", "_low", "_high"))
    form = json.dumps(value.format)
    text = f"({value.written(missing)})"
    place: Spec = value.position() | {"field": "bar_end"}
    if value.interval:
        upper = f"(isValid({high}) ? ' to ' + format({high}, {form}) : ' or more')"
        ends = f"' (' + format({low}, {form}) + {upper} + ')'"
        text += f" + (isValid({low}) && {low} !== {high} ? {ends} : '')"
        place = {"value": "width"}  # clear of the whiskers
    return {
        "transform": [
            {"calculate": text, "as": "bar_text"},
            {"calculate": f"max(0, {own})", "as": "bar_end"},
        ],
        "mark": {"type": "text", "align": "left", "dx": 5},
        "encoding": shared | {"x": place, "text": {"field": "bar_text"}},
    }
