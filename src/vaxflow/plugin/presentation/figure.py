"""A figure: one Vega-Lite chart, and the part of a cube that it draws."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vaxflow.errors import InputError, suggestion
from vaxflow.plugin.presentation import labels, specs
from vaxflow.plugin.presentation.view import Prepare, View

if TYPE_CHECKING:
    import altair as alt
    import pandas as pd
    import xarray as xr

_PNG_SCALE = 3


@dataclass(frozen=True, eq=False, repr=False)
class Figure:
    """A chart that is drawn anew for whatever the reader picks.

    The chart gets one row for each combination of the dimensions in `across`, with a column for
    each variable and coordinate of `data`. The reader picks one label of every other dimension.
    """

    name: str
    """The key in `figures(cube)`, and the stem of a saved file."""
    title: str
    caption: str
    """How to read the figure. It is also the alternative text."""
    spec: "alt.TopLevelMixin | Mapping[str, Any]"
    """An Altair chart or a Vega-Lite specification, without data."""
    data: "xr.Dataset"
    """A part of the cube, such as `cube[["coverage"]]`. Only select: the cube may exceed memory."""
    across: Sequence[str] = ()
    prepare: Prepare | None = None
    """Computes on the loaded `data`, keeping the picked dimensions.

    For layers with rows of their own, return datasets by name; the chart's own is `rows`.
    """
    start: Mapping[str, Any] = field(default_factory=dict)
    """The labels that are picked at first."""
    wide: bool = False
    """Whether to take the page's whole width."""
    note: str = ""
    """A line under the title of a saved figure. `figures` puts the study's description here."""

    @property
    def view(self) -> View:
        return View(self.data, self.across, self.prepare, self.start)

    def rows(self, /, **choice: Any) -> "pd.DataFrame":
        """The numbers that are drawn for a choice of labels, such as `region="ITA"`."""
        return self.view.frames(self._positions(choice))[specs.ROWS]

    def chart(self, /, **choice: Any) -> "alt.TopLevelMixin":
        """An Altair chart for a choice of labels, with its title and its data."""
        import altair as alt

        chart: alt.TopLevelMixin = alt.Chart.from_dict(self._standalone(choice))
        return chart

    def save(self, path: str | Path, /, **choice: Any) -> None:
        """Write the chart for a choice of labels as an `.svg`, `.png` or `.pdf` file."""
        import vl_convert

        path, spec = Path(path), self._standalone(choice)
        match path.suffix.lower():
            case ".svg":
                path.write_text(vl_convert.vegalite_to_svg(spec), encoding="utf-8")
            case ".png":
                path.write_bytes(vl_convert.vegalite_to_png(spec, scale=_PNG_SCALE))
            case ".pdf":
                path.write_bytes(vl_convert.vegalite_to_pdf(spec))
            case _:
                raise InputError(f"{path}: end the name with .svg, .png or .pdf.")

    def __repr__(self) -> str:
        return f"<Figure {self.name}: {self.title}; pick {', '.join(self.view.picked) or '-'}>"

    def _repr_svg_(self) -> str:
        import vl_convert

        return vl_convert.vegalite_to_svg(self._standalone({}))

    def _positions(self, choice: Mapping[str, Any]) -> dict[str, int]:
        dimensions = [str(name) for name in self.data.dims]
        for name in choice:
            if name not in dimensions:
                raise InputError(
                    f"the figure '{self.name}' has no dimension '{name}'. "
                    + suggestion(name, dimensions)
                )
        found = {name: self.view.first_position(name) for name in self.view.picked}
        return found | {n: labels.position(self.data, n, label) for n, label in choice.items()}

    def _standalone(self, choice: Mapping[str, Any]) -> dict[str, Any]:
        positions = self._positions(choice)
        picks = [labels.describe(self.data, name, positions[name]) for name in self.view.picked]
        width = specs.WIDE if self.wide else specs.NARROW
        thinned = self.view.thinning_note(self.view.drawn_counts())
        lines = [
            line
            for text in ("; ".join(picks), self.note, thinned)
            for line in textwrap.wrap(text, width // 6)
        ]
        title = {"text": textwrap.wrap(self.title, width // 8), "subtitle": lines}
        tables = {name: specs.records(f) for name, f in self.view.frames(positions).items()}
        return specs.standalone(self.spec, tables, title, self.caption, width)
