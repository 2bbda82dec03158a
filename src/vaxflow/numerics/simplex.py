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
    rows, last = planes + size + 1, size + 1
    table = np.empty((rows + 1, last + 1))
    in_row, in_column = np.empty(rows, np.int64), np.empty(last, np.int64)
    for r in range(rows + 1):
        for c in range(last + 1):
            table[r, c] = 0.0
    for r in range(rows):
        in_row[r] = last + r
    for c in range(last):
        in_column[c] = c
    for k in range(planes):
        if offsets[k] > -np.inf:
            for b in range(size):
                table[k, b] = slopes[k, b]
            table[k, size], table[k, last] = -1.0, floor - offsets[k]
    for b in range(size):
        table[planes + b, b] = table[planes + b, last] = 1.0
        table[rows - 1, b] = -cost[b] / full_cost
        table[rows, b] = 1e-13 * (1 + b)  # breaks ties, which could make the method cycle
    table[rows - 1, last], table[rows, size] = -least / full_cost, 1.0

    for _ in range(5 * rows):
        row, worst = -1, -_TOLERANCE
        for r in range(rows):
            if table[r, last] < worst:
                row, worst = r, table[r, last]
        if row < 0:
            break
        column, ratio = -1, np.inf
        for c in range(last):
            if table[row, c] < -_TOLERANCE and table[rows, c] / -table[row, c] < ratio:
                column, ratio = c, table[rows, c] / -table[row, c]
        if column < 0:
            break
        _pivot(table, row, column)
        in_row[row], in_column[column] = in_column[column], in_row[row]

    price = 0.0
    for b in range(size):
        point[b] = 0.0
    for r in range(rows):
        if in_row[r] < size:
            point[in_row[r]] = min(max(table[r, last], 0.0), 1.0)
    for c in range(last):
        constraint = in_column[c] - last
        if 0 <= constraint < planes:
            weights[constraint] = max(table[rows, c], 0.0)
        elif constraint == rows - 1:
            price = max(table[rows, c], 0.0) / full_cost
    return price


@compiled
def _pivot(table: Floats, row: int, column: int) -> None:
    rows, columns = table.shape
    inverse = 1.0 / table[row, column]
    table[row, column] = 1.0
    for c in range(columns):
        table[row, c] *= inverse
    for r in range(rows):
        multiple = table[r, column]
        if r != row and multiple != 0.0:
            table[r, column] = 0.0
            for c in range(columns):
                table[r, c] -= multiple * table[row, c]
