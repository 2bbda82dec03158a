"""Values shown as colours: grids, their contours, and the world's countries."""

import csv
import json
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vaxflow.report import specs
from vaxflow.report.charts.fields import INK, Field, Spec, tooltip

if TYPE_CHECKING:
    import xarray as xr

_NO_DATA, _NO_ANSWER = "#e9e7e4", "#f0b24a"


def heat_map(x: Field, y: Field, value: Field, missing: str = "none") -> Spec:
    """A grid of categories, with the first at the bottom left. Small grids show their values."""
    crowded = sum(len(str(label)) + 1 for label in x.order) > 48
    shared = {
        "x": x.position() | {"axis": {"labelAngle": -45 if crowded else 0}},
        "y": replace(y, order=y.order[::-1]).position() | {"axis": {"labelOverlap": "parity"}},
        "tooltip": tooltip(x, y, value),
    }
    own = value.datum()
    drawn: list[Spec] = [
        {"mark": "rect", "encoding": shared | {"color": _ramp(value)}},
        {
            "transform": [{"filter": f"!isValid({own})"}],
            "mark": {"type": "rect", "color": _NO_DATA},
            "encoding": shared,
        },
        {
            "transform": [{"filter": "datum.chosen"}],
            "mark": {"type": "rect", "filled": False, "color": "#d55e00", "strokeWidth": 2.5},
            "encoding": shared,
        },
    ]
    if (
        len(x.order) <= (20 if value.format == "d" else 9 if value.format == ".0%" else 7)
        and len(y.order) <= 14
    ):
        written = f"isValid({own}) ? format({own}, {json.dumps(value.format)})"
        # Dark text on light cells and the reverse, whatever the colour scheme.
        dark = f"isValid({own}) && luminance(scale('color', datum.shade)) < 0.29"
        drawn.append(
            {
                "transform": [{"calculate": f"{written} : {json.dumps(missing)}", "as": "cell"}],
                "mark": {"type": "text", "fontSize": 10.5},
                "encoding": shared
                | {
                    "text": {"field": "cell"},
                    "color": {"condition": {"test": dark, "value": "white"}, "value": INK},
                },
            }
        )
    return {"height": 280, "transform": [_shade(value)], "layer": drawn}


def world_map(value: Field, name: Field, missing: str = "no answer") -> Spec:
    """Countries, found by the ISO number in the column `country`, in the colour of their value."""
    outlines = {"name": specs.OUTLINES, "format": {"type": "topojson", "feature": "countries"}}
    find = {"lookup": "country", "from": {"data": outlines, "key": "id"}, "as": "outline"}
    spots = list(csv.DictReader(specs.asset("world/small_countries.csv").splitlines()))
    spot = {"data": {"values": spots}, "key": "number", "fields": ["longitude", "latitude"]}
    own = value.datum()
    shared = {
        "color": _ramp(value, scheme={"name": "blues", "extent": [0, 1.15]})
        | {"condition": {"test": f"!isValid({own})", "value": _NO_ANSWER}},
        "stroke": {"condition": {"test": "datum.chosen", "value": "#d55e00"}, "value": "#7d8791"},
        "strokeWidth": {"condition": {"test": "datum.chosen", "value": 2.2}, "value": 0.35},
        "order": {"field": "chosen", "type": "ordinal"},
        "tooltip": [name.encoding(), {"field": "written", "title": value.encoding()["title"]}],
    }
    written = f"isValid({own}) ? format({own}, {json.dumps(value.format)}) : {json.dumps(missing)}"
    texts = [{"calculate": written, "as": "written"}, _shade(value)]
    land = {
        "data": outlines,
        "transform": [{"filter": "datum.id != '010'"}],  # Antarctica
        "mark": {"type": "geoshape", "fill": _NO_DATA, "stroke": "white", "strokeWidth": 0.4},
    }
    shapes = {
        "transform": [find, {"filter": "isValid(datum.outline)"}, *texts],
        "mark": {"type": "geoshape", "invalid": None},
        "encoding": shared | {"shape": {"field": "outline", "type": "geojson"}},
    }
    dots = {
        "transform": [{"lookup": "country", "from": spot}, {"filter": "datum.longitude"}, *texts],
        "mark": {"type": "circle", "size": {"expr": "width / 30"}, "opacity": 1, "invalid": None},
        "encoding": shared | {c: {"field": c, "type": "quantitative"} for c in spot["fields"]},
    }
    projection = {
        "type": "equalEarth",
        "rotate": [-11, 0, 0],
        "scale": {"expr": "width / 5.1"},
        "translate": {"expr": "[width * 0.46, width * 0.272]"},
    }
    return {"usermeta": {"aspect": 0.49}, "projection": projection, "layer": [land, shapes, dots]}


def contour(
    surface: "xr.DataArray", x: "xr.DataArray", y: "xr.DataArray", level: float
) -> "xr.Dataset":
    """The segments (`x`, `y`)-(`x2`, `y2`) along which `surface` equals `level`.

    `x` and `y` place the grid's nodes; the last dimension of each is one of the grid's two.
    """
    import xarray as xr

    grid = (x.dims[-1], y.dims[-1])
    arrays = [a.transpose(..., *grid) for a in xr.broadcast(surface - level, x, y)]
    others = arrays[0].dims[:-2]
    nodes = np.stack([a.transpose(*others, *grid).to_numpy() for a in arrays])
    low, high = slice(None, -1), slice(1, None)
    a, b, c, d = (nodes[..., i, j] for i in (low, high) for j in (low, high))
    # Each cell is cut into two triangles, and a level crosses a triangle on two edges or none.
    halves = np.concatenate([_crossings(a, b, c), _crossings(d, b, c)], axis=-1)
    segments = halves.reshape(*halves.shape[:-2], -1)
    absent = np.isnan(segments[0])
    count = max(1, int((~absent).sum(axis=-1).max()))
    present_first = np.argsort(absent, axis=-1, kind="stable")[None, ..., :count]
    ends = np.take_along_axis(segments, present_first, axis=-1)
    names = ("x", "y", "x2", "y2")
    return xr.Dataset({n: ((*others, "segment"), e) for n, e in zip(names, ends, strict=True)})


def _crossings(*corners: np.ndarray) -> np.ndarray:
    cuts = []
    for start, end in zip(corners, (*corners[1:], corners[0]), strict=True):
        crossed = (start[0] < 0) != (end[0] < 0)
        share = start[0] / np.where(crossed, start[0] - end[0], np.nan)
        cuts.append(start[1:] + share * (end[1:] - start[1:]))
    first = np.where(np.isnan(cuts[0]), cuts[1], cuts[0])
    second = np.where(np.isnan(cuts[2]), cuts[1], cuts[2])
    whole = ~np.isnan(sum(corner[0] for corner in corners))
    return np.where(whole, np.concatenate([first, second]), np.nan)


def _shade(value: Field) -> Spec:
    # Equal values differ in their last digits, which a colour scale would stretch over its range.
    own = value.datum()
    return {"calculate": f"isValid({own}) ? toNumber(format({own}, '.4e')) : null", "as": "shade"}


def _ramp(value: Field, **scale: object) -> Spec:
    legend: Spec = {"direction": "horizontal", "tickCount": 5}
    if value.format.endswith("%"):
        legend["format"] = "%"
    return value.encoding() | {
        "field": "shade",
        "scale": {**scale, **value.scale},
        "legend": legend,
    }
