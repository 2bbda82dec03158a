"""Ready-made Vega-Lite specifications in the report's style, for a `Figure`."""

from vaxflow.plugin.presentation.labels import swept
from vaxflow.report.charts.comparisons import across_regions, across_sweep
from vaxflow.report.charts.fields import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Field,
    category,
    interval_note,
    named,
    number,
    select,
    thin,
)
from vaxflow.report.charts.gallery import Gallery, Quantity
from vaxflow.report.charts.marks import bars, columns, layers, lines, points, rule
from vaxflow.report.charts.surfaces import heat_map

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "Field",
    "Gallery",
    "Quantity",
    "across_regions",
    "across_sweep",
    "bars",
    "category",
    "columns",
    "heat_map",
    "interval_note",
    "layers",
    "lines",
    "named",
    "number",
    "points",
    "rule",
    "select",
    "swept",
    "thin",
]
