"""The line along which a surface has one value, for the figure of R."""

import numpy as np
import xarray as xr


def contour(surface: xr.DataArray, x: xr.DataArray, y: xr.DataArray, level: float) -> xr.Dataset:
    """The segments (`x`, `y`)-(`x2`, `y2`) along which `surface` equals `level`.

    `x` and `y` place the grid's nodes; the last dimension of each is one of the grid's two.
    """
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
