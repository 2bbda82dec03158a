"""Local search over a budget: the spectral projected gradient of Birgin, Martínez and Raydan.

Steps are Barzilai and Borwein's, in the norm weighted by each band's cost.
"""

from collections.abc import Iterable

import numba
import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.arrays import Floats, Integers, floats
from vaxflow.numerics.budget import Limits, project
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.objective import Objective, evaluate, first_guesses

_FINE = 1e-13
_ROUGH = 1e-7
"""Tolerances: the relative gain that a further step must promise."""

JUMP = 3.0
"""Two budgets' optima are taken to be different local minima where the doses that move between
bands are more than this many times the difference in budget."""

_MEMORY = 8
_MOST_EVALUATIONS = 400
_LONGEST_MOVE = 1e4


def local_minima(
    objective: Objective, limits: Limits, budget: float, starts: Iterable[Floats]
) -> list[tuple[float, Floats]]:
    """The value and coverage that each start leads to, best first."""
    found = (local_minimum(objective, limits, limits.total(budget), start)[:2] for start in starts)
    return sorted(found, key=lambda minimum: minimum[0])


def local_minimum(
    objective: Objective, limits: Limits, total: float, start: Floats
) -> tuple[float, Floats, bool]:
    """The least value found from `start` with cost · v = total, its v, and if v is stationary."""
    best, value, stationary = floats([start]), floats([np.inf]), np.ones(1, dtype=bool)
    one_start = floats([total]), np.zeros(1, dtype=np.int64), floats([[start]]), np.empty((1, 1))
    sweep(objective, limits, *one_start, 0.0, best, value, stationary)
    return float(value[0]), best[0], bool(stationary[0])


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
                value, found, at_rest = _descend(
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


# Compiled apart, this and all that it calls would be optimised twice.
@numba.njit(inline="always")  # type: ignore[untyped-decorator]
def _descend(
    objective: Objective,
    limits: Limits,
    total: float,
    start: Floats,
    to_beat: float,
    guesses: Floats,
) -> tuple[float, Floats, bool]:
    """One start of a `sweep`. Full precision is spent only on a value below `to_beat`.

    Its end is not stationary if that is at a kink, or if the steps run out in a narrow valley.
    """
    cost, lower, upper = limits
    size = len(cost)
    gradient, trial_gradient = np.empty(size), np.empty(size)
    trials, no_results = np.empty((1, size)), np.empty((0, 0))
    trial, best, recent = trials[0], np.empty(size), np.empty(_MEMORY)
    point = project(start, cost, lower, upper, total)
    for b in range(size):
        best[b] = trial[b] = point[b]
    value = least = evaluate(objective, trials, guesses, gradient, no_results)
    for k in range(_MEMORY):
        recent[k] = value
    step, steps, evaluations = 0.0, 0, 1

    while value > 0.0 and evaluations < _MOST_EVALUATIONS:
        tolerance = _FINE if least < to_beat else _ROUGH
        steepest = 0.0
        for b in range(size):
            movable = cost[b] > 0.0 and lower[b] < upper[b]
            trial[b] = gradient[b] / cost[b] if movable else 0.0
            if movable and point[b] < upper[b]:
                steepest = max(steepest, abs(trial[b]))
        if steepest == 0.0:
            return least, best, True
        step = 0.5 / steepest if steps == 0 else min(step, _LONGEST_MOVE / steepest)
        for b in range(size):
            trial[b] = point[b] - max(step * trial[b], -_LONGEST_MOVE)
        goal = project(trial, cost, lower, upper, total)
        slope = 0.0
        for b in range(size):
            slope += gradient[b] * (goal[b] - point[b])
        if -slope <= tolerance * value:
            return least, best, step * steepest > 1e-4

        # Back off until the value is well below the highest of the recent ones.
        ceiling, length = 0.0, 1.0
        for k in range(_MEMORY):
            ceiling = max(ceiling, recent[k])
        while True:
            for b in range(size):
                trial[b] = goal[b] + (1.0 - length) * (point[b] - goal[b])
            trial_value = evaluate(objective, trials, guesses, trial_gradient, no_results)
            evaluations += 1
            if trial_value <= ceiling + 1e-4 * length * slope:
                break
            if -slope * length <= tolerance * value:
                return least, best, length > 1e-4
            parabola = -0.5 * slope * length / (trial_value - value - length * slope)
            length *= min(max(parabola, 0.1), 0.5)

        distance = curvature = 0.0
        for b in range(size):
            move = trial[b] - point[b]
            distance += cost[b] * move * move
            curvature += move * (trial_gradient[b] - gradient[b])
            point[b], gradient[b] = trial[b], trial_gradient[b]
        step = distance / curvature if curvature > 0.0 else np.inf
        steps += 1
        value = recent[steps % _MEMORY] = trial_value
        if value < least:
            least = value
            for b in range(size):
                best[b] = point[b]
    return least, best, least == 0.0
