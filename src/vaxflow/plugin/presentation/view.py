"""From a figure's part of the cube to the rows of its chart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from vaxflow.plugin.presentation import labels, specs

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Prepare = Callable[["xr.Dataset"], "xr.Dataset | Mapping[str, xr.Dataset]"]
_MOST_ROWS = 30_000
"""A browser takes about a second to draw as many marks."""


@dataclass(frozen=True, eq=False)
class View:
    """The fields of a `Figure` that decide its rows."""

    data: "xr.Dataset"
    across: Sequence[str]
    prepare: Prepare | None
    start: Mapping[str, Any]

    @property
    def picked(self) -> list[str]:
        """The dimensions of which the reader picks one label."""
        found = [str(name) for name in self.data.dims if name not in self.across]
        return sorted(found, key=lambda name: name != "region")

    def first_position(self, dimension: str) -> int:
        """The position that is picked at first."""
        if dimension not in self.start:
            return 0
        return labels.find(self.data, dimension, self.start[dimension]) or 0

    def drawn_counts(self) -> dict[str, int]:
        """How many labels of each drawn dimension fit into one chart."""
        data = self.data
        counts = {name: data.sizes[name] for name in self.across if name in data.dims}
        shapes = [list(map(str, data.variables[name].dims)) for name in data.data_vars]

        def rows(dims: list[str]) -> int:
            return prod(counts.get(name, 1) for name in dims)

        while rows(largest := max(shapes, key=rows, default=[])) > _MOST_ROWS:
            # Only numbers are thinned: `prepare` may add up over the groups.
            numeric = [d for d in largest if d in counts and data[d].dtype.kind in "fi"]
            longest = max(numeric, key=counts.__getitem__, default=None)
            if longest is None or counts[longest] <= 25:
                break
            counts[longest] = counts[longest] * 9 // 10
        return counts

    def thinning_note(self, counts: Mapping[str, int]) -> str:
        """What the chart leaves out, if anything."""
        cuts = [
            f"{count:,} of the {self.data.sizes[name]:,} values of {name}"
            for name, count in counts.items()
            if count < self.data.sizes[name]
        ]
        return f"Drawn from {' and '.join(cuts)}, evenly spaced." if cuts else ""

    def tables(
        self, kept: Mapping[str, Sequence[int]], counts: Mapping[str, int]
    ) -> dict[str, "xr.Dataset"]:
        """Read and prepare the data at some positions of its picked dimensions."""
        import xarray as xr

        drawn = {d: labels.spread(self.data.sizes[d], n) for d, n in counts.items()}
        block = subset(self.data, {**kept, **drawn}).compute()
        with np.errstate(divide="ignore", invalid="ignore"):
            prepared = self.prepare(block) if self.prepare else block
        return {specs.ROWS: prepared} if isinstance(prepared, xr.Dataset) else dict(prepared)

    def frames(self, positions: Mapping[str, int]) -> dict[str, "pd.DataFrame"]:
        """The chart's tables for one choice. `chosen` marks the rows at a chosen, drawn label."""
        import pandas as pd

        menus, found = self.picked, {}
        tables = self.tables({d: [positions[d]] for d in menus}, self.drawn_counts())
        for name, table in tables.items():
            table = table.isel({d: 0 for d in menus if d in table.dims})
            if table.dims:
                frame = table.to_dataframe(dim_order=list(table.dims)).reset_index()
            else:
                frame = pd.DataFrame([{key: v.values.item() for key, v in table.variables.items()}])
            marked = [d for d in positions if d not in menus and d in table.dims]
            frame["chosen"] = bool(marked)
            for d in marked:
                frame["chosen"] &= frame[d] == labels.values(self.data, d)[positions[d]]
            found[name] = frame
        return found


def subset(data: "xr.Dataset", kept: Mapping[str, Sequence[int]]) -> "xr.Dataset":
    """Some positions of some dimensions, unread."""
    return data.isel(
        {d: list(at) for d, at in kept.items() if d in data.dims and len(at) < data.sizes[d]}
    )
