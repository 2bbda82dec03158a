"""The flow diagram. Names reach it as data, never as a part of an expression."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from vaxflow.report import charts

_ROW = 110
"""Pixels."""


def diagram(declared: xr.Dataset) -> tuple[dict[str, Any], Callable[[xr.Dataset], Any]]:
    """The chart, and what makes its tables from `total`."""
    names = declared.compartment.values.tolist()
    ends = list(zip(declared.flow_from.values, declared.flow_to.values, strict=True))
    places = _places(names, ends)
    curves = _curves(places, ends)
    x, y = np.transpose(list(places.values()))
    boxes = xr.Dataset({"x": ("box", x), "y": ("box", y), "name": ("box", names)})
    boxes["infects"] = "box", declared.infectious.values.astype(int)
    infects = (declared.flow_kind == "infectious").astype(int).reset_coords(drop=True)
    lines = xr.Dataset({c: (("flow", "step"), curves[..., i]) for i, c in enumerate("xy")})
    lines = lines.assign(infects=infects).assign_coords(step=range(curves.shape[1]))
    middle = lines.isel(step=curves.shape[1] // 2, drop=True)
    middle["dx"], middle["dy"] = (("flow", d) for d in (curves[:, -1] - curves[:, 0]).T)

    def prepare(block: xr.Dataset) -> dict[str, xr.Dataset]:
        rows = middle.assign(people=block.total.sum("group"))
        return {"rows": rows, "lines": lines, "boxes": boxes}

    low = np.minimum(curves.min(axis=(0, 1)), (x.min(), y.min())) - 0.4
    high = np.maximum(curves.max(axis=(0, 1)), (x.max(), y.max())) + 0.4
    return _spec(low.tolist(), high.tolist()), prepare


def _places(names: list[str], ends: list[tuple[str, str]]) -> dict[str, tuple[int, int]]:
    """A compartment stands right of the earlier ones that feed it. Those of a column stack down."""
    places: dict[str, tuple[int, int]] = {}
    for name in names:
        column = max((places[a][0] + 1 for a, b in ends if b == name and a in places), default=0)
        places[name] = column, -sum(x == column for x, _ in places.values())
    return places


def _curves(places: dict[str, tuple[int, int]], ends: list[tuple[str, str]]) -> Any:
    """[flow, step, x or y]. Arrows bow around the boxes between their ends, and each other."""
    seen: Counter[frozenset[str]] = Counter()
    curves, along = [], np.linspace(0, 1, 21)[:, None]
    for a, b in ends:
        earlier = seen[pair := frozenset((a, b))]
        seen[pair] += 1
        aside = np.array([0.3 * earlier, 0.9])
        start = np.array(places[a]) if a else places[b] + aside
        step = (np.array(places[b]) if b else start + aside * (1, -1)) - start
        length = np.hypot(*step)
        passed = np.gcd(*step) - 1 if a and b else 0
        bow = 0.3 * passed + 0.45 * (earlier + (passed > 0) / 2) if a and b else 0
        left = np.array([-step[1], step[0]]) / length
        if passed and not step[1]:  # Over the row, clear of those below, and highest going back.
            left, bow = abs(left), bow + 0.35 * (step[0] < 0)
        curves.append(start + along * step + 4 * along * (1 - along) * bow * left)
    return np.array(curves)


def _spec(low: list[float], high: list[float]) -> dict[str, Any]:
    place = {
        c: {"field": c, "type": "quantitative", "axis": None, "scale": {"domain": span}}
        for c, *span in zip("xy", low, high, strict=True)
    }
    column = f"width / {high[0] - low[0]}"

    def layer(rows: str, mark: dict[str, Any], **encoding: Any) -> dict[str, Any]:
        return {"data": {"name": rows}, "mark": mark, "encoding": place | encoding}

    def colour(infecting: str, other: str) -> dict[str, Any]:
        return {"condition": {"test": "datum.infects", "value": infecting}, "value": other}

    def text(share: float, **mark: Any) -> dict[str, Any]:
        return {"type": "text", "limit": {"expr": f"{share} * {column}"}, **mark}

    ink, name, flow = colour(charts.ORANGE, charts.GREY), {"field": "name"}, {"field": "flow"}
    moved = {"field": "people", "type": "quantitative", "format": ",.0f"}
    angle = {"expr": f"90 - atan2(datum.dy * {_ROW}, datum.dx * {column}) * 180 / PI"}
    head = {"type": "point", "shape": "triangle", "filled": True, "opacity": 1, "size": 110}
    box = {"type": "rect", "height": 34, "width": {"expr": f"0.5 * {column}"}, "cornerRadius": 5}
    layers = [
        layer("lines", {"type": "line"}, detail=flow, order={"field": "step"}, color=ink),
        layer("rows", head | {"angle": angle}, color=ink),
        layer("boxes", box, color=colour("#f8d58c", "#d5e6f2"), tooltip=[name]),
        layer("boxes", text(0.49, fontSize=12, fontWeight="bold"), text=name, tooltip=[name]),
    ]
    for halo in ({"stroke": "white", "strokeWidth": 3}, {}):
        layers.append(layer("rows", text(0.9, dy=-24, **halo), text=flow, tooltip=[flow, moved]))
        layers.append(layer("rows", text(0.9, dy=-12, **halo), text=moved))
    return {"height": round(_ROW * (high[1] - low[1])), "layer": layers}
