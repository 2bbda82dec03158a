"""Local search over a budget: the spectral projected gradient of Birgin, Martínez and Raydan.

Steps are Barzilai and Borwein's, in the norm weighted by each band's cost.
"""

from collections.abc import Iterable

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits, project
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.objective import Objective, evaluate, first_guesses

__all__ = ["local_minima"]

_FINE = 1e-13
_ROUGH = 1e-7
"""Tolerances: the relative gain that a further step must promise."""

_MEMORY = 8
_MOST_EVALUATIONS = 400
_LONGEST_MOVE = 1e4


def local_minima(
    objective: Objective, limits: Limits, budget: float, starts: Iterable[Floats]
) -> list[tuple[float, Floats]]:
    """The value and coverage that each start leads to, best first. Only the best is exact."""
    total = limits.total(budget)
    guesses = first_guesses(objective)
    found = [descend(objective, limits, total, start, 0.0, guesses)[:2] for start in starts]
    found.sort(key=lambda minimum: minimum[0])
    found[0] = local_minimum(objective, limits, total, found[0][1])[:2]
    return found


def local_minimum(
    objective: Objective, limits: Limits, total: float, start: Floats
) -> tuple[float, Floats, bool]:
    """One `descend` to full precision."""
    return descend(objective, limits, total, start, np.inf, first_guesses(objective))


@compiled
def descend(
    objective: Objective,
    limits: Limits,
    total: float,
    start: Floats,
    to_beat: float,
    guesses: Floats,
) -> tuple[float, Floats, bool]:
    """The least value found from `start` with cost · v = total, its v, and whether v is stationary.

    It is not if the search ends at a kink, or runs out of steps in a narrow valley. Full
    precision is spent only on a value below `to_beat`.
    """
    cost, lower, upper = limits
    size = len(cost)
    gradient, trial_gradient = np.empty(size), np.empty(size)
    trial, best, recent = np.empty(size), np.empty(size), np.empty(_MEMORY)
    point = project(start, cost, lower, upper, total)
    value = least = evaluate(objective, point, guesses, gradient)
    for b in range(size):
        best[b] = point[b]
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
            trial_value = evaluate(objective, trial, guesses, trial_gradient)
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
