"""The compiled equations, on the flattened state that `system` lays out."""

from typing import NamedTuple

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
    hazard: Array
    """Scratch space."""


@compiled
def pool(y: Array, rates: Rates, served: Array) -> float:
    """The doses that reaching all of the served groups would take."""
    n, total = len(served), 0.0
    for i in range(n):
        eligible = y[NEVER_INFECTED * n + i] if rates.passed_over >= 0 else 1.0
        total += served[i] * rates.shares[i] * eligible
    return total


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
def _infect(y: Array, dy: Array, leg: Leg) -> None:
    rates, hazard = leg.rates, leg.hazard
    n = len(hazard)
    for i in range(n):
        hazard[i] = 0.0
    for j in range(n):
        infectious = max(0.0, y[INFECTIOUS * n + j])
        for i in range(n):
            hazard[i] += leg.transmission[j, i] * infectious
    for i in range(n):
        onset = rates.onset[i] * y[EXPOSED * n + i]
        dy[EXPOSED * n + i] = -onset
        dy[INFECTIOUS * n + i] = onset - rates.recovery[i] * y[INFECTIOUS * n + i]
        dy[NEVER_INFECTED * n + i] = -hazard[i] * y[NEVER_INFECTED * n + i]
    for status in range(len(rates.leaving_rate)):
        s = (PEOPLE + status * rates.stages) * n
        for i in range(n):
            infected = hazard[i] * rates.susceptibility[status, i] * y[s + i]
            dy[s + i] = -infected
            dy[s + n + i] = infected
            if status == 0:
                infected *= y[UNREACHED * n + i]
            dy[EXPOSED * n + i] += infected * rates.infectiousness[status, i]
            dy[INFECTIONS * n + i] += infected
            dy[SEVERE * n + i] += infected * rates.severity[status, i]
        if rates.stages == 4:
            for i in range(n):
                onset = rates.onset[i] * y[s + n + i]
                recovery = rates.recovery[i] * y[s + 2 * n + i]
                waning = rates.natural_waning * y[s + 3 * n + i]
                dy[s + i] += waning
                dy[s + n + i] -= onset
                dy[s + 2 * n + i] = onset - recovery
                dy[s + 3 * n + i] = recovery - waning


@compiled
def _vaccinate(y: Array, dy: Array, leg: Leg) -> None:
    rates = leg.rates
    n = len(leg.served)
    reach = leg.capacity / pool(y, rates, leg.served)
    for i in range(n):
        if leg.served[i] == 0:
            continue
        dy[UNREACHED * n + i] = -reach
        for stage in range(rates.stages):
            at = (PEOPLE + stage) * n + i
            doses = reach * y[at]
            if rates.passed_over >= 0:
                reached, doses = doses, reach * y[NEVER_INFECTED * n + i] if stage == 0 else 0.0
                dy[at + rates.passed_over * rates.stages * n] += reached - doses
            dy[DOSES * n + i] += doses
            for status in range(1, len(rates.leaving_rate)):
                dy[at + status * rates.stages * n] += doses * rates.dosed[status, i]


@compiled
def _change_status(y: Array, dy: Array, rates: Rates) -> None:
    n, count = len(rates.shares), len(rates.leaving_rate)
    block, first = rates.stages * n, PEOPLE * n
    for status in range(1, count):
        rate = rates.leaving_rate[status]
        if rate == 0:
            continue
        source = first + status * block
        for k in range(block):
            dy[source + k] -= rate * y[source + k]
        if status != rates.waiting:
            for k in range(block):
                dy[first + rates.waned * block + k] += rate * y[source + k]
            continue
        for target in range(status + 1, count):
            for row in range(0, block, n):
                for i in range(n):
                    moved = rate * y[source + row + i] * rates.protected[target, i]
                    dy[first + target * block + row + i] += moved


@compiled
def _derivatives(t: float, y: Array, dy: Array, leg: Leg) -> None:
    for k in range(PEOPLE * len(leg.served)):
        dy[k] = 0.0
    _infect(y, dy, leg)
    if leg.capacity > 0:
        _vaccinate(y, dy, leg)
    _change_status(y, dy, leg.rates)


@compiled
def _next_event(t: float, y: Array, leg: Leg) -> float:
    """Falls to zero when a served group is full, or the epidemic is over."""
    n = len(leg.served)
    nearest = life_left(y, leg)
    for i in range(n):
        if leg.served[i] > 0:
            nearest = min(nearest, y[UNREACHED * n + i] - leg.rates.unwilling[i])
    return nearest


integrate = integrator(_derivatives, _next_event)
