"""Which regions and points of a cube the page offers, so that its size stays bounded."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING, Any

from vaxflow.report import feeding, labels
from vaxflow.report.figure import Figure

if TYPE_CHECKING:
    import xarray as xr

MOST_POINTS = 150
"""Points of the sweep, for a study."""
MOST_ANSWERS = 2_000
"""Regions times points: each needs a headline, which takes a few milliseconds."""
_MOST_IN_MENU = 101
_MOST_READ = 12_000_000
"""Values that one figure may load."""


class Selection:
    """The labels that the reader can pick, by dimension."""

    def __init__(
        self, cube: "xr.Dataset", figures: Sequence[Figure], start: Mapping[str, Any], values: int
    ) -> None:
        """Keep as many labels as fit, with at most `values` numbers behind the figures."""
        self._cube, self._start = cube, start
        self._swept = labels.swept(cube)
        self.outer = ["region", *self._swept]
        self.sizes = {d: cube.sizes[d] for d in self.outer}
        for figure in figures:
            for d in feeding.picked(figure):
                self.sizes[d] = max(self.sizes.get(d, 0), figure.data.sizes[d])
        self.counts = {
            d: size if d == "region" else min(size, _MOST_IN_MENU) for d, size in self.sizes.items()
        }
        while self._product(self._swept) > MOST_POINTS:
            self._shrink(self._swept)
        while self._product(self.outer) > MOST_ANSWERS:
            self._shrink(self.outer)
        self._fit_figures(figures, values)

    def positions(self, dimension: str) -> list[int]:
        """The offered positions of the region or a swept dimension."""
        first = labels.find(self._cube, dimension, self._start.get(dimension, ""))
        return labels.spread(self.sizes[dimension], self.counts[dimension], first)

    def of_cube(self) -> dict[str, list[int]]:
        return {d: self.positions(d) for d in self.outer}

    def of_figure(self, figure: Figure) -> dict[str, list[int]]:
        """The offered positions of the dimensions that are picked for a figure."""
        kept = {}
        for d in feeding.picked(figure):
            if d in self.outer and figure.data.indexes[d].equals(self._cube.indexes[d]):
                kept[d] = self.positions(d)
            else:
                first = feeding.first_position(figure, d)
                kept[d] = labels.spread(figure.data.sizes[d], self.counts[d], first)
        return kept

    def note(self) -> str:
        """What is left out, if anything."""
        cuts = [
            f"{count:,} of the {self.sizes[d]:,} "
            + ("regions" if d == "region" else f"values of {d}")
            for d, count in self.counts.items()
            if count < self.sizes[d]
        ]
        return f"To stay small, this page offers only {' and '.join(cuts)}." if cuts else ""

    def _product(self, dimensions: Sequence[str]) -> int:
        return prod(self.counts[d] for d in dimensions)

    def _fit_figures(self, figures: Sequence[Figure], values: int) -> None:
        costs = [(feeding.picked(figure), *_cost_of_one_view(figure)) for figure in figures]
        for menus, read, _ in costs:
            while self._product(menus) * read > _MOST_READ and self._product(menus) > 1:
                self._shrink(menus)
        while sum(self._product(menus) * kept for menus, _, kept in costs) > values:
            open_costs = [(self._product(m) * k, m) for m, _, k in costs if self._product(m) > 1]
            if not open_costs:
                break
            self._shrink(max(open_costs)[1])

    def _shrink(self, dimensions: Sequence[str]) -> None:
        def rank(d: str) -> tuple[int, int]:
            # Readers look for their own country: regions go after the sweep's points.
            count = self.counts[d]
            if d == "region":
                return (2 if count > 20 else 0, count)
            return (4 if count > 5 else 3 if d in self._swept else 1, count)

        chosen = max((d for d in dimensions if self.counts[d] > 1), key=rank)
        self.counts[chosen] = self.counts[chosen] * 19 // 20


def _cost_of_one_view(figure: Figure) -> tuple[int, int]:
    """How many values one view of a figure reads, and how many the page keeps."""
    drawn = feeding.drawn_counts(figure)
    read = sum(prod(drawn.get(str(d), 1) for d in v.dims) for v in figure.data.data_vars.values())
    if figure.prepare is None:
        return read, read
    probe = feeding.tables(figure, {d: [0] for d in feeding.picked(figure)})
    return read, sum(v.size for table in probe.values() for v in table.data_vars.values())
