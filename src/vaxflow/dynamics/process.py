"""One stochastic run, by exact events or by binomial steps.

A step solves the equations from the present state, and then draws whole people so that each
edge's mean is that solution's. So the mean at large N is the ODE's, however long the step.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from vaxflow.dynamics.equations import (
    SLICES,
    SOURCE,
    TARGET,
    VALUE,
    Arrays,
    Indices,
    flux,
    integrate,
    move,
    set_day,
    set_drivers,
    set_period,
)
from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.jit import compiled, inlined

_MANY_CASES = 100
_SHORTEST = 1 / 16
_TOLERANCE = 1e-4
_NEGLIGIBLE = 1e-9
_NORMAL_VARIANCE = 100
"""Above this a binomial is drawn as a rounded normal, 10 standard deviations from its limits."""


class Stepping(NamedTuple):
    """How steps are taken. A `step` of 0 asks for exact events."""

    step: float
    infected: Indices
    imports: bool
    """Whether cases can appear where there are none."""
    by_source: Indices
    """The edges, in the order of their sources."""
    bounds: Indices
    """Where each source's edges begin among those."""


@compiled
def run(
    a: Arrays, s: Stepping, initial: Floats, rng: Generator, sums: Floats, curves: Floats
) -> None:
    """Add each day's state to `sums`, and put its sums over the groups in `curves`."""
    size, pulse = sums.shape[1], 0
    y, work, atol = np.zeros(size), np.zeros(size), np.full(size, _TOLERANCE)
    expected = np.zeros(size)
    _round(a, initial, rng, y)
    _record(a, y, sums[0], curves[0])
    for period in range(len(a.table)):
        t, end = a.starts[period], a.starts[period + 1]
        set_period(a, period, t)
        while pulse < len(a.pulses) and a.pulses[pulse, 0] == period:
            first, before = a.pulses[pulse, 1] * a.groups, y.copy()
            for e in range(first, first + a.groups):
                share = a.values[a.edges[e, VALUE]]
                move(a, y, e, _binomial(rng, before[a.edges[e, SOURCE]], share))
            pulse += 1
        while t < end:
            midnight = np.floor(t) + 1
            left = min(midnight, end) - t
            length = _step_length(s, y) if s.step else 1 / SLICES if a.timed else 1.0
            steps = np.ceil(left / length - 1e-9)
            until = t + left / steps if steps > 1 else min(midnight, end)
            if s.step:
                for i in range(size):
                    work[i] = y[i] if i <= a.outside else 0.0
                integrate(work, t, until, work[:0], sums, a, _TOLERANCE, atol, 1.0)
                _draw(a, s, y, work[a.outside + 1 :], expected, rng)
            else:
                _events(a, y, t, until, work, rng)
            t = until
            if t == midnight:
                _record(a, y, sums[int(t)], curves[int(t)])


@inlined
def _binomial(rng: Generator, people: float, chance: float) -> float:
    if people <= 0 or not chance > 0:
        return 0.0
    variance = people * chance * (1 - chance)
    if variance > _NORMAL_VARIANCE:
        return float(np.floor(people * chance + 0.5 + np.sqrt(variance) * rng.standard_normal()))
    return people if chance >= 1 else float(rng.binomial(int(people), chance))


@compiled
def _round(a: Arrays, initial: Floats, rng: Generator, y: Floats) -> None:
    """Whole people with the right mean: one case spread over the groups falls in one of them."""
    for first in range(a.groups, a.outside, a.groups):
        carried = rng.random()
        for i in range(first, first + a.groups):
            y[i] = np.floor(carried + initial[i])
            carried += initial[i] - y[i]
    for group in range(a.groups):
        y[group], largest = np.floor(a.population[group] + 0.5), group
        for i in range(group + a.groups, a.outside, a.groups):
            y[group] -= y[i]
        while y[group] < 0:
            for i in range(group + a.groups, a.outside, a.groups):
                largest = i if y[i] > y[largest] else largest
            y[largest] -= 1
            y[group] += 1
    y[a.outside] = 1.0


@inlined
def _record(a: Arrays, y: Floats, sums: Floats, curves: Floats) -> None:
    for i in range(len(y)):
        sums[i] += y[i]
    for row in range(len(curves)):
        first, total = row * a.groups + (row * a.groups >= a.outside), 0.0
        for i in range(first, first + a.groups):
            total += y[i]
        curves[row] = total
    for i in range(a.outside + 1, len(y)):
        y[i] = 0.0


@inlined
def _step_length(s: Stepping, y: Floats) -> float:
    """Shorter while there are few cases, when their timing decides whether an outbreak follows."""
    cases = 0.0
    for i in s.infected:
        cases += y[i]
    if cases == 0 and not s.imports:
        return s.step
    return s.step * min(max(cases / _MANY_CASES, _SHORTEST), 1.0)


@inlined
def _events(a: Arrays, y: Floats, t: float, end: float, running: Floats, rng: Generator) -> None:
    """Gillespie's direct method."""
    if a.timed:
        set_day(a, (t + end) / 2)
    while True:
        set_drivers(a, y)
        total = 0.0
        for e in range(len(a.edges)):
            total += max(flux(a, y, e), 0.0)
            running[e] = total
        if not total > 0:
            return
        t += rng.standard_exponential() / total
        if t >= end:
            return
        chosen, e = rng.random() * total, 0
        while running[e] <= chosen and running[e] < total:
            e += 1
        move(a, y, e, 1.0)


@compiled
def _draw(a: Arrays, s: Stepping, y: Floats, due: Floats, expected: Floats, rng: Generator) -> None:
    """Move whole people, `due[e]` of them on average along each edge.

    Those who leave one source are a multinomial draw. Where more are due than it is expected to
    hold, the rest have yet to arrive, and are drawn in a later round.
    """
    for i in range(a.outside):
        expected[i] = y[i]
    for e in s.by_source[s.bounds[a.outside] :]:
        if due[e] > 0:
            move(a, y, e, float(rng.poisson(due[e])))
            expected[a.edges[e, TARGET]] += due[e]
    again = True
    while again:
        unmet = moved = 0.0
        for source in range(a.outside):
            wanted, held, people = 0.0, expected[source], y[source]
            for k in range(s.bounds[source], s.bounds[source + 1]):
                wanted += max(due[s.by_source[k]], 0.0)
            part = min(held / wanted, 1.0) if wanted > 0 else 0.0
            unmet += wanted * (1 - part)
            for k in range(s.bounds[source], s.bounds[source + 1] if part > 0 else 0):
                e = s.by_source[k]
                mean = max(due[e], 0.0) * part
                drawn = _binomial(rng, people, mean / held)
                move(a, y, e, drawn)
                people, held, moved = people - drawn, max(held - mean, 0.0), moved + mean
                due[e] -= mean
                expected[source] -= mean
                expected[a.edges[e, TARGET]] += mean
        again = min(unmet, moved) > _NEGLIGIBLE
