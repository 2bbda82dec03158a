"""One epidemic under one order of the bands, integrated from event to event."""

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError
from vaxflow.plugin import Array, InputError
from vaxflow_rollout import system as row
from vaxflow_rollout.equations import Conditions, derivatives, integrate, room_left
from vaxflow_rollout.timeline import Timeline

RESOLUTION = 1e-6
"""A smaller relative difference between two runs could be the integrator's error."""
_TOLERANCE = 1e-5
_NO_CASES = 1e-200
# Cases stay above this while they could yet return, or a long restriction would round them to 0.
_DEEPEST_LULL = 1e-100
_NEGLIGIBLE = 1e-7
_DAYS_BETWEEN_CHECKS = 20


def simulate(system: row.System, ranks: Array, daily: bool = False) -> Array:
    """The state where outcomes are counted, in one row. Bands go by rising rank.

    With `daily`, the state on each day up to then, and lastly the state at the end of a run that
    goes on for as long as the epidemic does.
    """
    state, turn = system.initial.flatten(), ranks[system.bands.index]
    try:
        days = _run(state, system.rates, system.timeline, turn, daily)
    except IntegrationError as error:
        raise InputError(f"cannot simulate: {error}. Check r0 and the durations.") from None
    return np.concatenate([*days, state[None]]).reshape(-1, *system.initial.shape)


@compiled
def _run(y: Array, rates: row.Rates, timeline: Timeline, turn: Array, daily: bool) -> list[Array]:
    n, states = len(turn), []
    seed = y[row.INFECTIOUS * n : (row.INFECTIOUS + 1) * n].copy()
    t, step, next_day, supply, over = 0.0, 0.0, 0, timeline.supply, False
    until = timeline.days[-1] if daily else min(timeline.days[-1], timeline.counted_days)
    while t < until and not (over and t >= timeline.curve_days * daily):
        stretch = np.searchsorted(timeline.days, t, "right") - 1
        end, capacity = timeline.days[stretch + 1], timeline.capacity[stretch] * (supply > 0)
        may_end = t >= timeline.may_end_from and not over
        if may_end:
            end = min(end, (t // _DAYS_BETWEEN_CHECKS + 1) * _DAYS_BETWEEN_CHECKS)
        served, takers = _next_in_line(y, rates, turn) if capacity > 0 else (np.zeros(n), 0.0)
        matrix = timeline.transmission[timeline.contacts[stretch]]
        fewest_cases = _DEEPEST_LULL if t < timeline.may_end_from else 0.0
        now = Conditions(rates, matrix, capacity * (takers > 0), served, fewest_cases)
        runs_out = t + supply / capacity if takers > 0 else np.inf
        if takers > 0:
            # Keep the step short where a band fills: the error grows with the overshoot.
            end = min(end, runs_out, t + 1.01 * takers * room_left(t, y, now) / capacity + 1e-9)
        last_day = int(min(end, timeline.counted_days)) if daily else -1
        times = np.arange(next_day, last_day + 1).astype(np.float64)
        out = np.empty((len(times), len(y)))
        t, filled, step = integrate(y, t, end, times, out, now, _TOLERANCE, _tolerances(y, n), step)
        states.append(out[:filled])
        next_day += filled
        if takers > 0:
            supply = capacity * (runs_out - t)
            _undo_overshoot(y, now)
        if may_end and t % _DAYS_BETWEEN_CHECKS == 0 and _died_out(y, now, seed):
            over = True
            y[: (row.INFECTIOUS + 1) * n] = 0.0
    return states


@compiled
def _next_in_line(y: Array, rates: row.Rates, turn: Array) -> tuple[Array, float]:
    """The groups of the lowest turn that can still take a dose, and their eligible people."""
    n, state = len(turn), y.reshape(-1, len(turn))
    eligible = rates.shares * state[row.NEVER_INFECTED] if rates.test_first else rates.shares
    served, first, takers = np.zeros(n), np.inf, 0.0
    for i in range(n):
        if state[row.UNREACHED, i] - rates.unwilling[i] > 1e-13 and eligible[i] > 1e-10:
            if turn[i] < first:
                served[:], first, takers = 0.0, turn[i], 0.0
            if turn[i] == first:
                served[i], takers = 1.0, takers + eligible[i]
    return served, takers


@compiled
def _undo_overshoot(y: Array, now: Conditions) -> None:
    """Step back to where a group was just full. With few takers, a rounded time is too coarse."""
    room = room_left(0.0, y, now)
    if room < 0:
        n, dy = len(now.served), np.empty(len(y))
        derivatives(0.0, y, dy, now)
        days = room / min(dy[row.UNREACHED * n : (row.UNREACHED + 1) * n])
        for k in range(len(y)):
            y[k] -= days * dy[k]


@compiled
def _died_out(y: Array, now: Conditions, seed: Array) -> bool:
    """Whether cases fall in every group, which proves R < 1, and will cause next to no more."""
    state, change = y.reshape(-1, len(seed)), np.empty((len(y) // len(seed), len(seed)))
    derivatives(0.0, y, change.ravel(), now)
    for i in range(len(seed)):
        cases = state[row.EXPOSED, i] + state[row.INFECTIOUS, i]
        if cases > 1e3 * _NO_CASES:
            fall = -(change[row.EXPOSED, i] + change[row.INFECTIOUS, i]) / cases
            # Cases that keep falling at this rate add up to cases × recovery / fall.
            past = state[row.INFECTIONS, i] + seed[i]
            if cases * now.rates.recovery[i] > _NEGLIGIBLE * past * fall:
                return False
    return True


@compiled
def _tolerances(y: Array, n: int) -> Array:
    """Keep cases accurate however few: an error in a seed or a trough shifts the next wave."""
    atol, case_rows = np.full(len(y), 1e-10), (row.INFECTIOUS + 1) * n
    atol[: (row.SEVERE + 1) * n] = max(_NO_CASES, _TOLERANCE * 1e-3 * y[:case_rows].sum())
    for k in range(case_rows):
        if y[k] > 0:
            atol[k] = _NO_CASES
    return atol
