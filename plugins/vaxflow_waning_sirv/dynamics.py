"""The four states, over time and where they settle."""

import numpy as np

from vaxflow.numerics.endemic import endemic_force
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator
from vaxflow.plugin import Array
from vaxflow_waning_sirv.system import MET, WEEK, System

_SEED = 1e-4
_TOLERANCE = 1e-9
_MOST_TURNOVERS = 1e6


@compiled
def _derivatives(t: float, state: Array, change: Array, args: tuple[Array, ...]) -> None:
    # The state is log y, r and v: y can fall too low for a float between waves, and still return.
    transmission, recovery, natural_waning, vaccine_waning, immunisation, infectious = args
    n = len(recovery)
    for i in range(n):
        infectious[i] = np.exp(state[i])
    for i in range(n):
        force_per_case = 0.0
        for j in range(n):
            if infectious[i] > 1e-200:
                force_per_case += transmission[i, j] * infectious[j] / infectious[i]
            elif transmission[i, j] > 0:
                force_per_case += transmission[i, j] * np.exp(state[j] - state[i])
        r, v = state[n + i], state[2 * n + i]
        s = 1 - infectious[i] - r - v
        change[i] = force_per_case * s - recovery[i]
        change[n + i] = recovery[i] * infectious[i] - (natural_waning[i] + immunisation[i]) * r
        change[2 * n + i] = immunisation[i] * (s + r) - vaccine_waning[i] * v


_integrate = integrator(_derivatives)


def trajectory(system: System, rates: Array, days: list[float]) -> Array:
    """Shares by state, group and day; NaN where there are no rates, or they are too fast."""
    n, weeks, immunisation = len(rates), np.array(days) / WEEK, system.protection * rates
    transmission = np.ascontiguousarray(system.matrix * system.recovery)
    waning = (system.natural_waning, system.vaccine_waning)
    args = (transmission, system.recovery, *waning, immunisation, np.empty(n))
    state = np.concatenate([np.full(n, np.log(_SEED)), np.zeros(2 * n)])
    atol = np.repeat([_TOLERANCE, 1e-12, 1e-12], n)
    out = np.full((len(weeks), 3 * n), np.nan)
    try:
        if immunisation.max() * weeks[-1] <= _MOST_TURNOVERS:
            _integrate(state, 0.0, float(weeks[-1]), weeks, out, args, _TOLERANCE, atol, 0.0)
    except IntegrationError:
        out[:] = np.nan
    log_y, r, v = out.T.reshape(3, n, -1)
    y = np.exp(log_y)
    return np.array([1 - y - r - v, y, r, v], dtype=np.float64).clip(0, 1)


def equilibrium(system: System, rates: Array) -> Array:
    """Shares by state and group: the endemic equilibrium, or the disease-free one if R ≤ 1."""
    odds = system.weeks_protected * rates
    weeks_recovered = 1 / (system.natural_waning + system.protection * rates)
    away = 1 / system.recovery + (1 + odds) * weeks_recovered  # weeks that an infection takes up

    force = np.zeros(len(rates))
    if system.reproduction_number(rates) > 1 + MET:
        force = endemic_force(system.matrix, lambda f: f / (1 + odds + f * away), 1 / away)
    s = 1 / (1 + odds + force * away)
    r = force * s * weeks_recovered
    return np.array([s, force * s / system.recovery, r, odds * (s + r)])
