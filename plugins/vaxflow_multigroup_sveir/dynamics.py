"""The five states over time, on either side of the threshold."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.endemic import endemic_force
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator
from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.system import System

_SEED = 1e-4


@compiled
def _derivatives(t: float, state: Array, change: Array, args: tuple[Array, Array]) -> None:
    transmission, by_group = args
    n = len(transmission)
    for i in range(n):
        leak, onset, recovery = by_group[0, i], by_group[1, i], by_group[2, i]
        death, waning, vaccination = by_group[3, i], by_group[4, i], by_group[5, i]
        s, v, e, infectious = state[i], state[n + i], state[2 * n + i], state[3 * n + i]
        force = 0.0
        for j in range(n):
            force += transmission[i, j] * state[3 * n + j]
        change[i] = death + waning * v - (force + death + vaccination) * s
        change[n + i] = vaccination * s - (leak * force + death + waning) * v
        change[2 * n + i] = force * (s + leak * v) - (death + onset) * e
        change[3 * n + i] = onset * e - (death + recovery) * infectious
        change[4 * n + i] = recovery * infectious - death * state[4 * n + i]


_integrate = integrator(_derivatives)


def trajectory(system: System, coverage: Array, start: Array, days: Array) -> Array | None:
    """Shares by state, group and day; None where the rates are too fast to follow."""
    n = len(coverage)
    rates = [system.onset, system.recovery, system.death, system.waning]
    by_group = np.array([1 - system.efficacy, *rates, system.vaccination_rate(coverage)])
    transmission = np.ascontiguousarray(system.matrix / system.days_transmitting)
    atol = np.repeat([1e-13, 1e-13, 1e-100, 1e-100, 1e-13], n)
    out = np.empty((len(days), 5 * n))
    args = (transmission, by_group)
    try:
        _integrate(start.flatten(), 0.0, float(days[-1]), days, out, args, 1e-8, atol, 0.0)
    except IntegrationError:
        return None
    return np.clip(out.T.reshape(5, n, -1), 0, 1)


def disturbed_equilibrium(system: System, coverage: Array) -> Array:
    """The endemic state under `coverage`, after half of those infected have recovered."""
    vaccination, leak = system.vaccination_rate(coverage), 1 - system.efficacy
    death, waning = system.death, system.waning

    def uninfected(force: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        ratio = vaccination / (leak * force + death + waning)
        s = death / (force + death + ratio * (leak * force + death))
        return s, ratio * s

    def incidence(force: NDArray[Any]) -> NDArray[Any]:
        s, v = uninfected(force)
        return np.asarray(force * (s + leak * v))

    force = endemic_force(system.matrix, incidence, death)
    s, v = uninfected(force)
    exposed = incidence(force) / (death + system.onset) / 2
    infectious = incidence(force) * system.days_transmitting / 2
    return np.array([s, v, exposed, infectious, np.maximum(1 - s - v - exposed - infectious, 0)])


def seeded(system: System) -> Array:
    """A few infectious people where nobody is immune."""
    return np.outer([1 - _SEED, 0, 0, _SEED, 0], np.ones(len(system.shares)))
