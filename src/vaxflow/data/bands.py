"""How one set of age bands lies in another.

Sums run in a fixed order over whole regions at once, and never through BLAS, so that a region's
values do not depend on which others are present.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import inf

import numpy as np

from vaxflow.data.region import Array
from vaxflow.errors import InputError
from vaxflow.labels.ages import Range, age_label

LAST_AGE = 100
"""Inside an open-ended band, numbers are taken to fall in a straight line to zero at this age."""


@dataclass(frozen=True)
class Overlap:
    """The pieces that old and new bands cut each other into."""

    pieces: list[Range]
    old: list[int]
    new: list[int]
    bands: Sequence[Range]
    """The old bands."""
    size: int
    """The number of new bands."""

    @cached_property
    def shares(self) -> list[float]:
        """Each piece's share of the people of its old band, where no finer ages are known."""
        return [_share(p, self.bands[i]) for p, i in zip(self.pieces, self.old, strict=True)]

    def spread(self, counts: Array) -> Array:
        """Counts by old band (the last axis), as counts by new band."""
        result = np.zeros((*counts.shape[:-1], self.size))
        for i, j, share in zip(self.old, self.new, self.shares, strict=True):
            result[..., j] += counts[..., i] * share
        return result

    def mean(self, values: Array, counts: Array) -> Array:
        """The mean in each new band of values by old band; unweighted where it holds nobody."""
        people = self.spread(counts)
        plain = self.spread(values) / self.spread(np.ones_like(values))
        mean: Array = np.divide(self.spread(values * counts), people, out=plain, where=people > 0)
        for j in range(self.size):
            if self.new.count(j) == 1:
                mean[..., j] = values[..., self.old[self.new.index(j)]]
        return mean


def overlap(old: Sequence[Range], new: Sequence[Range]) -> Overlap:
    """Cut `old` by `new`. People are spread evenly over a closed band; see also `LAST_AGE`."""
    parts = Overlap([], [], [], old, len(new))
    for (i, band), (j, other) in product(enumerate(old), enumerate(new)):
        if band[0] < other[1] and other[0] < band[1]:
            parts.pieces.append((max(band[0], other[0]), min(band[1], other[1])))
            parts.old.append(i)
            parts.new.append(j)
    return parts


def cuts(old: Sequence[Range], new: Sequence[Range]) -> dict[Range, list[float]]:
    """The old bands that limits of the new ones fall inside, each with those limits."""
    edges = sorted({edge for band in new for edge in band})
    inside = {band: [edge for edge in edges if band[0] < edge < band[1]] for band in old}
    return {band: found for band, found in inside.items() if found}


def _share(piece: Range, band: Range) -> float:
    if piece == band:
        return 1.0
    if band[1] < inf:
        return (piece[1] - piece[0]) / (band[1] - band[0])
    if piece[0] >= LAST_AGE:
        limit = piece[1] if piece[0] == band[0] else piece[0]
        raise InputError(
            f"the population of {age_label(*band)} cannot be split at {limit:.0f}. "
            "Use a lower limit, or give a population with finer ages."
        )
    above = [max(LAST_AGE - edge, 0) ** 2 for edge in piece]
    return (above[0] - above[1]) / (LAST_AGE - band[0]) ** 2
