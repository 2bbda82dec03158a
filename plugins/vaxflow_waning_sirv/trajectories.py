"""The four states over time."""

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator
from vaxflow.plugin import Array
from vaxflow_waning_sirv.system import WEEK, System

_SEED = 1e-4
_TOLERANCE = 1e-9
_MOST_TURNOVERS = 1e6


@compiled
def _derivatives(
    t: float, state: Array, change: Array, args: tuple[Array, Array, Array, Array, Array, Array]
) -> None:
    # The state is log y, r and v: y can fall too low for a float between waves, and still return.
    transmission, recovery, natural_waning, vaccine_waning, immunisation, infectious = args
    n = len(recovery)
    for i in range(n):
        infectious[i] = np.exp(state[i])
    for i in range(n):
        force_per_case = 0.0
        if infectious[i] > 1e-200:
            for j in range(n):
                force_per_case += transmission[i, j] * infectious[j]
            force_per_case /= infectious[i]
        else:
            for j in range(n):
                if transmission[i, j] > 0:
                    force_per_case += transmission[i, j] * np.exp(state[j] - state[i])
        r, v = state[n + i], state[2 * n + i]
        s = 1 - infectious[i] - r - v
        change[i] = force_per_case * s - recovery[i]
        change[n + i] = recovery[i] * infectious[i] - (natural_waning[i] + immunisation[i]) * r
        change[2 * n + i] = immunisation[i] * (s + r) - vaccine_waning[i] * v


_integrate = integrator(_derivatives)


def trajectory(system: System, rates: Array, days: Array) -> Array | None:
    """Shares by state, group and day; None where the rates are too fast to follow."""
    n, weeks = len(rates), days / WEEK
    immunisation = system.protection * rates
    if immunisation.max() * weeks[-1] > _MOST_TURNOVERS:
        return None
    args = (
        np.ascontiguousarray(system.matrix * system.recovery),
        system.recovery,
        system.natural_waning,
        system.vaccine_waning,
        immunisation,
        np.empty(n),
    )
    state = np.concatenate([np.full(n, np.log(_SEED)), np.zeros(2 * n)])
    atol = np.repeat([_TOLERANCE, 1e-12, 1e-12], n)
    out = np.empty((len(weeks), 3 * n))
    try:
        _integrate(state, 0.0, float(weeks[-1]), weeks, out, args, _TOLERANCE, atol, 0.0)
    except IntegrationError:
        return None
    log_y, r, v = out.T.reshape(3, n, -1)
    y = np.exp(log_y)
    return np.array([1 - y - r - v, y, r, v], dtype=np.float64).clip(0, 1)
