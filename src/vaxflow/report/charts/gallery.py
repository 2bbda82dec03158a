"""A model's figures, each in a line or two."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from vaxflow.plugin.declaring import entries
from vaxflow.plugin.presentation import labels
from vaxflow.plugin.presentation.figure import Figure, Prepare
from vaxflow.plugin.presentation.words import STRATEGY_NAMES
from vaxflow.report.charts import comparisons, fields, marks, surfaces
from vaxflow.report.charts.fields import BLUE, GREEN, GREY, ORANGE, Field, Spec

if TYPE_CHECKING:
    import xarray as xr

_COLOURS = {"none": GREY, "uniform": ORANGE, "oldest_first": GREEN}
_STRATEGY_NAMES = {label: name.capitalize() for label, name in STRATEGY_NAMES.items()}
_TITLES = {"day": "Days since the start"}
_MISSING = "not reachable"
_MOST_DOTS = 30
_MOST_GROUPS_OF_BARS = 6


@dataclass(frozen=True, eq=False)
class Quantity:
    """A part of the cube, unread, and how to write its values."""

    data: "xr.Dataset"
    field: Field
    prepare: Prepare | None = None


class Gallery:
    """Collects a model's `figures`. Each drawing method adds one, worded by the entry `key`.

    `texts` has lines of `key: title`, with the caption indented below. A drawing method's further
    keywords fill the texts' `{fields}`, and `name` names a figure otherwise than by its key.
    `words` gives, by dimension, what to call labels. The `recommended` strategy is blue.
    """

    def __init__(
        self,
        cube: "xr.Dataset",
        texts: str,
        recommended: str = "optimal",
        start: Mapping[str, Any] | None = None,
        **words: Mapping[Any, str],
    ) -> None:
        self._words = words | {"strategy": {**_STRATEGY_NAMES, **words.get("strategy", {})}}
        self._texts = entries(texts)
        self._start = {"strategy": recommended, **(start or {})}
        self.cube = fields.named(cube, **self._words)
        self.colours = _COLOURS | {recommended: BLUE}
        """By label, in whichever dimension."""
        self.figures: list[Figure] = []

    def quantity(
        self,
        name: str,
        title: str = "",
        format: str = ",.3~r",
        *,
        times: float = 1,
        without: Sequence[str] = (),
        whiskers: tuple[str, str, str] | None = None,
        scale: Mapping[str, Any] | None = None,
        **chosen: Any,
    ) -> Quantity:
        """A variable with its interval, at the `chosen` labels and `without` some strategies.

        `whiskers` names two variables to draw in the interval's place, and what they mean.
        """
        data = fields.select(self.cube, name)
        if whiskers:
            ends = {whiskers[0]: f"{name}_low", whiskers[1]: f"{name}_high"}
            data = self.cube[[name, *ends]].rename(ends)
        if without:
            data = data.drop_sel(strategy=list(without), errors="ignore")
        data = data.sel(chosen, drop=True)
        field = fields.number(data, name, title, format, **(scale or {}))
        field = replace(field, interval_name=whiskers[2]) if whiskers else field
        return Quantity(data, field, None if times == 1 else lambda block: block * times)

    def side_by_side(self, name: str, dimension: str, parts: Mapping[str, Quantity]) -> Quantity:
        """Several quantities as one, along a new dimension. It is written as the first is."""
        import xarray as xr

        first, *_ = each = list(parts.values())
        interval = all(part.field.interval for part in each)
        ends = ("", "_low", "_high") if interval else ("",)
        unread = {
            f"part{i}{end}": part.data[part.field.name + end]
            for i, part in enumerate(each)
            for end in ends
        }
        data = xr.Dataset(unread, {dimension: list(parts)}, self.cube.attrs)

        def joined(block: xr.Dataset) -> Any:
            def column(end: str) -> xr.DataArray:
                whole = xr.concat([block[f"part{i}{end}"] for i in range(len(each))], dimension)
                return whole.assign_coords({dimension: list(parts)})

            table = xr.Dataset({name + end: column(end) for end in ends})
            table = table.sel({dimension: block[dimension].values}).assign_coords(block.coords)
            return first.prepare(table) if first.prepare else table

        data = fields.named(data, **{dimension: self._words.get(dimension, {})})
        return Quantity(data, replace(first.field, name=name, interval=interval), joined)

    def category(self, data: "xr.Dataset", dimension: str, title: str = "") -> Field:
        """A dimension as categories, in the strategies' colours."""
        coloured = not self.colours.keys().isdisjoint(labels.values(data, dimension))
        return fields.category(data, dimension, title, self.colours if coloured else None)

    def bars(
        self, key: str, value: Quantity, along: str, by: str = "", stack: bool = False, **more: Any
    ) -> None:
        """A bar for each label of `along`, and of `by`. Many groups of bars stand upright."""
        if by and value.data.sizes[along] > _MOST_GROUPS_OF_BARS:
            return self.columns(key, value, along, by, stack, **more)
        names = self.category(value.data, along)
        colour = self._colour(value, by) or (names if "range" in names.scale else None)
        spec = marks.bars(names, value.field, colour, _MISSING)
        return self._add(key, spec, value, [along, by], **more)

    def columns(
        self, key: str, value: Quantity, along: str, by: str = "", stack: bool = False, **more: Any
    ) -> None:
        """Upright bars, side by side or stacked."""
        names, colour = self.category(value.data, along), self._colour(value, by)
        spec = marks.columns(names, value.field, colour, _MISSING, stack=stack)
        self._add(key, spec, value, [along, by], **more)

    def lines(
        self,
        key: str,
        value: Quantity,
        along: str | Field,
        by: str = "",
        at_one: str = "",
        most: int = 366,
        **more: Any,
    ) -> None:
        """A line for each label of `by`, of at `most` so many points. `at_one` labels a level at 1.

        `along` is a dimension, or a `Field` that describes a variable along its last dimension.
        """
        x = along
        if isinstance(x, str):
            x = fields.number(value.data, x, _TITLES.get(x, ""))
        dimension = str(value.data[x.name].dims[-1])
        value = replace(value, data=fields.thin(value.data, dimension, most))
        dots = value.data.sizes[dimension] <= _MOST_DOTS
        spec = marks.lines(x, value.field, self._colour(value, by), dots)
        spec = marks.layers(spec, marks.rule(1, at_one)) if at_one else spec
        self._add(key, spec, value, [dimension, by], **more)

    def heat_map(self, key: str, value: Quantity, x: str, y: str, **more: Any) -> None:
        """A grid of two dimensions."""
        axes = [self.category(value.data, dimension) for dimension in (x, y)]
        spec = surfaces.heat_map(axes[0], axes[1], value.field)
        self.add(key, spec, value.data, [y, x], value.prepare, **more)

    def across_regions(self, value: Quantity, what: str, by: str = "") -> None:
        """Compare the regions, where there are several. `what` starts the title."""
        self._compare(comparisons.across_regions, value, what, by)

    def across_sweep(self, value: Quantity, what: str, by: str = "") -> None:
        """Follow the sweep, where there is one. `what` starts the title."""
        self._compare(comparisons.across_sweep, value, what, by)

    def add(
        self,
        key: str,
        spec: Spec,
        data: "xr.Dataset",
        across: Sequence[str],
        prepare: Prepare | None = None,
        *,
        name: str = "",
        note: str = "",
        start: Mapping[str, Any] | None = None,
        vega: Spec | None = None,
        **words: Any,
    ) -> None:
        """Any chart. `note` ends its caption, and `vega` replaces entries of its specification."""
        title, caption = (text.format(**words) for text in self._texts[key])
        caption, spec = f"{caption} {note.strip()}".strip(), spec | (vega or {})
        first = self._start | dict(start or {})
        self.figures.append(Figure(name or key, title, caption, spec, data, across, prepare, first))

    def _add(
        self, key: str, spec: Spec, value: Quantity, across: list[str], note: str = "", **more: Any
    ) -> None:
        note += fields.interval_note(value.field)
        self.add(key, spec, value.data, [d for d in across if d], value.prepare, note=note, **more)

    def _colour(self, value: Quantity, by: str) -> Field | None:
        return self.category(value.data, by) if by else None

    def _compare(self, compare: Any, value: Quantity, what: str, by: str) -> None:
        colour = self._colour(value, by)
        found = compare(value.data, value.field, what, colour, _MISSING, value.prepare)
        self.figures += [replace(figure, start=self._start) for figure in found]
