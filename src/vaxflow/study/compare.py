"""Compares two cubes by label, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from vaxflow.errors import listing
from vaxflow.study.layout import block_shape, blocks

_BLOCK_CELLS = 2**21


@dataclass(frozen=True)
class Move:
    """The largest change of one variable in one region."""

    region: str
    variable: str
    labels: dict[str, Any]
    old: Any
    new: Any
    size: float


def structural_changes(old: xr.Dataset, new: xr.Dataset) -> list[str]:
    """What only one cube has, and so is not compared."""
    changes = []
    for which, one, other in (("old", old, new), ("new", new, old)):
        if names := [name for name in one.data_vars if name not in other]:
            changes.append(f"Variables only in the {which} cube: {listing(names)}")
        for name, labels in one.indexes.items():
            if name not in other.indexes:
                changes.append(f"Dimension only in the {which} cube, so not compared: {name}")
            elif extra := labels.difference(other.indexes[name], sort=False).tolist():
                changes.append(f"{name} only in the {which} cube: {listing(extra)}")
    return changes


def comparable(old: xr.Dataset, new: xr.Dataset) -> list[str]:
    """The variables that have cells with the same labels in both cubes."""
    shared = {
        name
        for name, labels in old.indexes.items()
        if name in new.indexes and len(labels.intersection(new.indexes[name]))
    }
    return [
        str(name)
        for name, variable in old.data_vars.items()
        if name in new and {"region"} <= set(variable.dims) == set(new[name].dims) <= shared
    ]


def moves(old: xr.Dataset, new: xr.Dataset) -> Iterator[Move]:
    """By region, then by variable."""
    names = comparable(old, new)
    old, new = xr.align(old[names], new[names], join="inner", copy=False)
    largest: dict[tuple[str, str], Move] = {}
    for name in names:
        before = old[name].transpose("region", ...)
        for move in _block_moves(name, before, new[name].transpose(*before.dims)):
            known = largest.get((move.region, name))
            if known is None or move.size > known.size:
                largest[move.region, name] = move
    for region in old.indexes["region"]:
        yield from (largest[region, name] for name in names if (region, name) in largest)


def _block_moves(name: str, old: xr.DataArray, new: xr.DataArray) -> Iterator[Move]:
    labels = [old.indexes[dimension] for dimension in old.dims]
    for block, _ in blocks(old.shape, block_shape(old.shape, _BLOCK_CELLS)):
        before, after = old.variable[block].to_numpy(), new.variable[block].to_numpy()
        for row, sizes in enumerate(_sizes(before, after)):
            if sizes.max() > 0:
                at = (row, *np.unravel_index(sizes.argmax(), sizes.shape))
                found = {str(d): labels[k][block[k].start + at[k]] for k, d in enumerate(old.dims)}
                was, now = (np.asarray(array[at]).item() for array in (before, after))
                yield Move(found.pop("region"), name, found, was, now, float(sizes.max()))


def _sizes(before: NDArray[Any], after: NDArray[Any]) -> NDArray[np.float64]:
    """How far each cell moved. Gaining or losing an answer is the furthest move."""
    if before.dtype.kind not in "fi" or after.dtype.kind not in "fi":
        return np.asarray(before != after, dtype=np.float64)
    same = (before == after) | (np.isnan(before) & np.isnan(after))
    with np.errstate(invalid="ignore"):
        distance = np.abs(after.astype(np.float64) - before)
    return np.where(same, 0.0, np.where(np.isnan(distance), np.inf, distance))
