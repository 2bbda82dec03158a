"""The small linear programme inside the branch and bound, by the dual simplex method."""

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.jit import compiled

_TOLERANCE = 1e-11


@compiled
def minimax(
    offsets: Floats, slopes: Floats, cost: Floats, least: float, point: Floats, weights: Floats
) -> float:
    """Minimise the highest plane offsets[k] + slopes[k] · x, for 0 ≤ x ≤ 1 and cost · x ≥ least.

    Slopes are non-negative, and planes with an offset of −∞ are ignored. Sets `point` to x and
    `weights` to the planes' multipliers, and returns the multiplier of the cost.
    """
    planes, size = slopes.shape
    floor, full_cost = -np.inf, 1e-300
    for k in range(planes):
        floor, weights[k] = max(floor, offsets[k] - 1.0), 0.0
    for b in range(size):
        full_cost += cost[b]

    # Each row reads: its variable = last column − Σ entry × the column's variable. Variables are
    # numbered x, then the height above `floor`, then the rows' slacks. The last row is the aim.
    # The table is stored by column, which gives the pivot long inner loops.
    rows, last = planes + size + 1, size + 1
    table = np.empty((last + 1, rows + 1))
    in_row, in_column = np.empty(rows, np.int64), np.empty(last, np.int64)
    for c in range(last + 1):
        for r in range(rows + 1):
            table[c, r] = 0.0
    for r in range(rows):
        in_row[r] = last + r
    for c in range(last):
        in_column[c] = c
    for k in range(planes):
        if offsets[k] > -np.inf:
            for b in range(size):
                table[b, k] = slopes[k, b]
            table[size, k], table[last, k] = -1.0, floor - offsets[k]
    for b in range(size):
        table[b, planes + b] = table[last, planes + b] = 1.0
        table[b, rows - 1] = -cost[b] / full_cost
        table[b, rows] = 1e-13 * (1 + b)  # breaks ties, which could make the method cycle
    table[last, rows - 1], table[size, rows] = -least / full_cost, 1.0

    for _ in range(5 * rows):
        row, worst = -1, -_TOLERANCE
        for r in range(rows):
            if table[last, r] < worst:
                row, worst = r, table[last, r]
        if row < 0:
            break
        column, ratio = -1, np.inf
        for c in range(last):
            if table[c, row] < -_TOLERANCE and table[c, rows] / -table[c, row] < ratio:
                column, ratio = c, table[c, rows] / -table[c, row]
        if column < 0:
            break
        _pivot(table, row, column)
        in_row[row], in_column[column] = in_column[column], in_row[row]

    price = 0.0
    for b in range(size):
        point[b] = 0.0
    for r in range(rows):
        if in_row[r] < size:
            point[in_row[r]] = min(max(table[last, r], 0.0), 1.0)
    for c in range(last):
        constraint = in_column[c] - last
        if 0 <= constraint < planes:
            weights[constraint] = max(table[c, rows], 0.0)
        elif constraint == rows - 1:
            price = max(table[c, rows], 0.0) / full_cost
    return price


@compiled
def _pivot(table: Floats, row: int, column: int) -> None:
    columns, rows = table.shape
    inverse = 1.0 / table[column, row]
    for c in range(columns):
        if c != column and table[c, row] != 0.0:
            multiple = table[c, row] * inverse
            for r in range(rows):
                table[c, r] -= multiple * table[column, r]
            table[c, row] = multiple
    for r in range(rows):
        table[column, r] *= -inverse
    table[column, row] = inverse
