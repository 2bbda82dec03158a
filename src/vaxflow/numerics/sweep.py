"""The compiled loop of a search: every start at every budget, and each gain passed on."""

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.arrays import Floats, Integers
from vaxflow.numerics.budget import Limits
from vaxflow.numerics.descent import descend
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.objective import Objective, first_guesses

JUMP = 3.0
"""Two budgets' optima are taken to be different local minima where the doses that move between
bands are more than this many times the difference in budget."""


@compiled
def sweep(
    objective: Objective,
    limits: Limits,
    totals: Floats,
    order: Integers,
    starts: Floats,
    reached: Floats,
    margin: float,
    best: Floats,
    values: Floats,
    stationary: NDArray[np.bool_],
) -> None:
    """Improve `best`, `values` and `stationary` at each of the `totals`, in `order`.

    `starts` go by total, start and band. One that is NaN is skipped, and each other is replaced by
    the minimum that it leads to, whose value goes in `reached`. That minimum is kept if it gains
    the share `margin`, and then gives the next total its first start.
    """
    bands = len(limits.cost)
    guesses, trend = first_guesses(objective), np.empty(bands)
    last, gained = order[0], False
    for level in order:
        step = totals[level] - totals[last]
        if gained:
            for b in range(bands):
                starts[level, 0, b] = best[last, b] + step * trend[b]
        gained = False
        for k in range(starts.shape[1]):
            if values[level] > 0.0 and starts[level, k, 0] == starts[level, k, 0]:
                to_beat = values[level] * (1.0 - margin)
                value, found, at_rest = descend(
                    objective, limits, totals[level], starts[level, k], to_beat, guesses
                )
                reached[level, k] = value
                for b in range(bands):
                    starts[level, k, b] = found[b]
                    if value < to_beat:
                        best[level, b] = found[b]
                if value < to_beat:
                    values[level], stationary[level], gained = value, at_rest, True
        moved = 1e-9
        for b in range(bands):
            moved += limits.cost[b] * abs(best[level, b] - best[last, b])
        for b in range(bands):
            trend[b] = (best[level, b] - best[last, b]) / step if moved < JUMP * abs(step) else 0.0
        last = level
