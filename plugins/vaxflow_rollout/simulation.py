"""One epidemic under one order of the bands, integrated from event to event."""

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError
from vaxflow.plugin import Array, InputError
from vaxflow_rollout.equations import Leg, integrate, life_left, prevalence, undo_overdraft
from vaxflow_rollout.system import (
    EXPOSED,
    INFECTIONS,
    INFECTIOUS,
    NEVER_INFECTED,
    SEVERE,
    UNREACHED,
    Rates,
    System,
)
from vaxflow_rollout.timeline import Timeline

_TOLERANCE = 1e-5
_SMALLEST_SHARE = 1e-10
_FULL = 1e-13
_NOBODY = 1e-10
_NO_TIMES = np.empty(0)


def final_state(system: System, ranks: Array) -> Array:
    """The state at `days`, or at the epidemic's end if sooner. Bands go by rising rank."""
    return _simulate(system, ranks, float(system.days), _NO_TIMES)[0]


def trajectory(system: System, ranks: Array) -> tuple[Array, Array]:
    """The state on each day from 0 to `days`, and at the end of the look ahead."""
    times = np.arange(system.days + 1.0)
    last, daily = _simulate(system, ranks, float(system.timeline.ends[-1]), times)
    return daily, last


def _simulate(system: System, ranks: Array, until: float, times: Array) -> tuple[Array, Array]:
    state = system.initial.copy()
    daily = np.empty((len(times), state.size))
    turn = ranks[system.bands.index]
    try:
        _run(
            state.ravel(),
            system.rates,
            system.timeline,
            system.transmission,
            turn,
            until,
            times,
            daily,
        )
    except IntegrationError as error:
        raise InputError(f"cannot simulate: {error}. Check r0 and the durations.") from None
    return state, daily.reshape(len(times), *state.shape)


@compiled
def _run(
    y: Array,
    rates: Rates,
    timeline: Timeline,
    transmission: Array,
    turn: Array,
    until: float,
    times: Array,
    out: Array,
) -> None:
    n = len(turn)
    served, atol = np.empty(n), np.empty(len(y))
    settled = _settled_from(rates, timeline)
    t, step, stretch, done, fading_below = 0.0, 0.0, 0, 0, 0.0
    while t < until:
        if t >= timeline.ends[stretch]:
            stretch += 1
        cases = prevalence(y, n)
        if cases <= 0:
            if done == len(times):
                return
            fading_below = 0.0
        elif stretch >= settled:
            fading_below = max(fading_below, cases / 100)
        capacity, end = timeline.capacity[stretch], timeline.ends[stretch]
        doses = _choose_served(y, rates, turn, capacity, served)
        if doses > 0:
            # A step far past a full band would have errors in proportion to the overdraft.
            end = min(end, t + 1.01 * doses / capacity + 1e-9)
        else:
            capacity = 0.0
        _set_tolerances(y, n, cases, atol)
        matrix = transmission[timeline.pattern[stretch]]
        leg = Leg(rates, matrix, capacity, served, fading_below)
        t, rows, step = integrate(y, t, end, times[done:], out[done:], leg, _TOLERANCE, atol, step)
        done += rows
        undo_overdraft(y, leg)
        if life_left(y, leg) <= 0:
            for i in range(n):
                y[EXPOSED * n + i] = y[INFECTIOUS * n + i] = 0.0


@compiled
def _settled_from(rates: Rates, timeline: Timeline) -> int:
    """The first stretch from which a fading epidemic cannot return."""
    count = len(timeline.ends)
    if rates.natural_waning > 0 or rates.waned >= 0:
        return count
    first = count - 1
    while first > 0 and timeline.pattern[first - 1] == timeline.pattern[first]:
        first -= 1
    return first


@compiled
def _choose_served(y: Array, rates: Rates, turn: Array, capacity: float, served: Array) -> float:
    """Mark the groups of the lowest turn that can still take a dose.

    Returns the most doses that can be given before one of them is full, or 0 if there are none.
    """
    n = len(turn)
    while True:
        lowest = np.inf
        for i in range(n):
            if y[UNREACHED * n + i] - rates.unwilling[i] <= _FULL:
                turn[i] = np.inf
            if capacity > 0 and turn[i] < lowest:
                lowest = turn[i]
        if lowest == np.inf:
            served[:] = 0.0
            return 0.0
        takers, room = 0.0, 1.0
        for i in range(n):
            served[i] = 1.0 if turn[i] == lowest else 0.0
            eligible = y[NEVER_INFECTED * n + i] if rates.passed_over >= 0 else 1.0
            takers += served[i] * rates.shares[i] * eligible
            if served[i] > 0:
                room = min(room, y[UNREACHED * n + i] - rates.unwilling[i])
        if takers > _NOBODY:
            return takers * room
        for i in range(n):
            if served[i] > 0:
                turn[i] = np.inf


@compiled
def _set_tolerances(y: Array, n: int, cases: float, atol: Array) -> None:
    """Keep cases accurate however few: an error in a seed or a trough shifts the next wave."""
    tiny = 1e-200
    for k in range(len(y)):
        row = k // n
        if row in (EXPOSED, INFECTIOUS) and y[k] > 0:
            atol[k] = tiny
        elif row in (EXPOSED, INFECTIOUS, INFECTIONS, SEVERE):
            atol[k] = max(tiny, _TOLERANCE * 1e-3 * cases)
        else:
            atol[k] = _SMALLEST_SHARE
