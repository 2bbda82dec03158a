"""From a figure's part of the cube to the rows of its chart."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from vaxflow.report import labels, specs

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report.figure import Figure

MOST_ROWS = 30_000
"""A browser takes about a second to draw as many marks."""


def picked(figure: "Figure") -> list[str]:
    """The dimensions of which the reader picks one label."""
    found = [str(name) for name in figure.data.dims if name not in figure.across]
    return sorted(found, key=lambda name: name != "region")


def first_position(figure: "Figure", dimension: str) -> int:
    """The position that is picked at first."""
    if dimension not in figure.start:
        return 0
    return labels.find(figure.data, dimension, figure.start[dimension]) or 0


def drawn_counts(figure: "Figure") -> dict[str, int]:
    """How many labels of each drawn dimension fit into one chart."""
    data = figure.data
    counts = {name: data.sizes[name] for name in figure.across if name in data.dims}

    def rows(variable: "xr.DataArray") -> int:
        return prod(counts.get(str(name), 1) for name in variable.dims)

    while data.data_vars and rows(largest := max(data.data_vars.values(), key=rows)) > MOST_ROWS:
        # Only numbers are thinned: `prepare` may add up over the groups.
        numeric = [str(d) for d in largest.dims if d in counts and data[d].dtype.kind in "fi"]
        longest = max(numeric, key=counts.__getitem__, default=None)
        if longest is None or counts[longest] <= 25:
            break
        counts[longest] = counts[longest] * 9 // 10
    return counts


def thinning_note(figure: "Figure", counts: Mapping[str, int]) -> str:
    """What the chart leaves out, if anything."""
    cuts = [
        f"{count:,} of the {figure.data.sizes[name]:,} values of {name}"
        for name, count in counts.items()
        if count < figure.data.sizes[name]
    ]
    return f"Drawn from {' and '.join(cuts)}, evenly spaced." if cuts else ""


def subset(data: "xr.Dataset", kept: Mapping[str, Sequence[int]]) -> "xr.Dataset":
    """Some positions of some dimensions, unread."""
    return data.isel(
        {d: list(at) for d, at in kept.items() if d in data.dims and len(at) < data.sizes[d]}
    )


def tables(
    figure: "Figure", kept: Mapping[str, Sequence[int]], counts: Mapping[str, int]
) -> dict[str, "xr.Dataset"]:
    """Read and prepare the figure's data at some positions of its picked dimensions."""
    import xarray as xr

    data = figure.data
    drawn = {d: labels.spread(data.sizes[d], n) for d, n in counts.items()}
    block = subset(data, {**kept, **drawn}).compute()
    with np.errstate(divide="ignore", invalid="ignore"):
        prepared = figure.prepare(block) if figure.prepare else block
    return {specs.ROWS: prepared} if isinstance(prepared, xr.Dataset) else dict(prepared)


def frames(figure: "Figure", positions: Mapping[str, int]) -> dict[str, "pd.DataFrame"]:
    """The chart's tables for one choice. `chosen` marks the rows at a chosen, drawn label."""
    import pandas as pd

    menus = picked(figure)
    found = {}
    for name, table in tables(
        figure, {d: [positions[d]] for d in menus}, drawn_counts(figure)
    ).items():
        table = table.isel({d: 0 for d in menus if d in table.dims})
        if table.dims:
            frame = table.to_dataframe(dim_order=list(table.dims)).reset_index()
        else:
            frame = pd.DataFrame([{key: v.to_numpy().item() for key, v in table.variables.items()}])
        marked = [d for d in positions if d not in menus and d in table.dims]
        frame["chosen"] = bool(marked)
        for d in marked:
            frame["chosen"] &= frame[d] == labels.values(figure.data, d)[positions[d]]
        found[name] = frame
    return found
