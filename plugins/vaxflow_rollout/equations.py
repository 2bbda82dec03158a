"""The compiled equations, on the flattened state that `system` lays out."""

from typing import NamedTuple

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import integrator
from vaxflow.plugin import Array
from vaxflow_rollout.system import (
    DOSES,
    EXPOSED,
    INFECTIONS,
    INFECTIOUS,
    NEVER_INFECTED,
    PEOPLE,
    SEVERE,
    UNREACHED,
    Rates,
)

_NEGLIGIBLE = 1e-8


class Leg(NamedTuple):
    """What holds from one event to the next."""

    rates: Rates
    transmission: Array
    capacity: float
    served: Array
    """1 for the groups whose turn it is, else 0."""
    fading_below: float
    """The prevalence under which the epidemic may count as over; 0 while it could return."""


@compiled
def prevalence(y: Array, n: int) -> float:
    """The sum over groups of the shares that can still pass the infection on."""
    total = 0.0
    for i in range(n):
        total += y[EXPOSED * n + i] + y[INFECTIOUS * n + i]
    return total


@compiled
def life_left(y: Array, leg: Leg) -> float:
    """Positive until the cases have fallen, and are negligible beside each group's past ones."""
    if leg.fading_below <= 0:
        return 1.0
    n = len(leg.served)
    left = prevalence(y, n) - leg.fading_below
    for i in range(n):
        current = y[EXPOSED * n + i] + y[INFECTIOUS * n + i]
        left = max(left, current - _NEGLIGIBLE * (y[INFECTIONS * n + i] + leg.fading_below))
    return left


@compiled
def _derivatives(t: float, y: Array, dy: Array, leg: Leg) -> None:
    # No calls and no views: with either, counting references costs more than the arithmetic.
    rates, served = leg.rates, leg.served
    n, stages, statuses = len(served), rates.stages, len(rates.leaving_rate)
    block, testing = stages * n, rates.passed_over >= 0
    takers = 0.0
    for i in range(n):
        takers += served[i] * rates.shares[i] * (y[NEVER_INFECTED * n + i] if testing else 1.0)
    reach = leg.capacity / takers if leg.capacity > 0 else 0.0

    for i in range(n):
        # Infection, and the way back to being susceptible
        hazard = exposed = infections = severe = 0.0
        for j in range(n):
            hazard += leg.transmission[i, j] * y[INFECTIOUS * n + j]
        hazard = max(0.0, hazard)
        for status in range(statuses):
            s = PEOPLE * n + status * block + i
            infected = hazard * rates.susceptibility[status, i] * y[s]
            dy[s], dy[s + n] = -infected, infected
            if stages == 4:
                onset = rates.onset[i] * y[s + n]
                recovery = rates.recovery[i] * y[s + 2 * n]
                waning = rates.natural_waning * y[s + 3 * n]
                dy[s] += waning
                dy[s + n] -= onset
                dy[s + 2 * n], dy[s + 3 * n] = onset - recovery, recovery - waning
            if status == 0:
                infected *= y[UNREACHED * n + i]
            infections += infected
            exposed += infected * rates.infectiousness[status, i]
            severe += infected * rates.severity[status, i]
        onset = rates.onset[i] * y[EXPOSED * n + i]
        dy[EXPOSED * n + i] = exposed - onset
        dy[INFECTIOUS * n + i] = onset - rates.recovery[i] * y[INFECTIOUS * n + i]
        dy[INFECTIONS * n + i], dy[SEVERE * n + i] = infections, severe
        dy[NEVER_INFECTED * n + i] = -hazard * y[NEVER_INFECTED * n + i]

        # Doses
        dy[DOSES * n + i], dy[UNREACHED * n + i] = 0.0, -reach * served[i]
        for stage in range(stages if served[i] > 0 else 0):
            at = (PEOPLE + stage) * n + i
            doses = reached = reach * y[at]
            if testing:
                doses = reach * y[NEVER_INFECTED * n + i] if stage == 0 else 0.0
                dy[at + rates.passed_over * block] += reached - doses
            dy[DOSES * n + i] += doses
            for status in range(1, statuses):
                dy[at + status * block] += doses * rates.dosed[status, i]

    # The end of the wait, and of the vaccine's protection
    for status in range(1, statuses):
        rate = rates.leaving_rate[status]
        for stage in range(stages if rate > 0 else 0):
            for i in range(n):
                at = (PEOPLE + stage) * n + i
                moved = rate * y[at + status * block]
                dy[at + status * block] -= moved
                if status == rates.waiting:
                    for target in range(status + 1, statuses):
                        dy[at + target * block] += moved * rates.protected[target, i]
                else:
                    dy[at + rates.waned * block] += moved


@compiled
def _next_event(t: float, y: Array, leg: Leg) -> float:
    """Falls to zero when a served group is full, or the epidemic is over."""
    n = len(leg.served)
    nearest = life_left(y, leg)
    for i in range(n):
        if leg.served[i] > 0:
            nearest = min(nearest, y[UNREACHED * n + i] - leg.rates.unwilling[i])
    return nearest


@compiled
def undo_overdraft(y: Array, leg: Leg) -> None:
    """Step back to where a group was just full.

    The time of that is found to rounding, which is too coarse where takers are very few.
    """
    n, overdraft, worst = len(leg.served), 0.0, 0
    for i in range(n):
        excess = leg.served[i] * (leg.rates.unwilling[i] - y[UNREACHED * n + i])
        if excess > overdraft:
            overdraft, worst = excess, i
    if overdraft > 0:
        dy = np.empty(len(y))
        _derivatives(0.0, y, dy, leg)
        for k in range(len(y)):
            y[k] += dy[k] * overdraft / dy[UNREACHED * n + worst]


integrate = integrator(_derivatives, _next_event)
