"""The five states over time, on either side of the threshold."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.endemic import endemic_force
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator
from vaxflow.plugin import Array, Case
from vaxflow_multigroup_sveir.mixing import daily_rate, days_transmitting, turnover
from vaxflow_multigroup_sveir.parameters import SveirParameters
from vaxflow_multigroup_sveir.system import System


@compiled
def _derivatives(t: float, state: Array, change: Array, args: tuple[Array, Array, Array]) -> None:
    (transmission, rates, vaccination), n = args, len(args[0])
    for i in range(n):
        leak, onset, recovery, waning, leaving, ageing_in = rates[:, i]
        s, v, e, infectious, _ = state[i::n]
        force = 0.0
        for j in range(n):
            force += transmission[i, j] * state[3 * n + j]
        change[i] = leaving - ageing_in + waning * v - (force + vaccination[i]) * s
        change[n + i] = vaccination[i] * s - (leak * force + waning) * v
        change[2 * n + i] = force * (s + leak * v) - onset * e
        change[3 * n + i] = onset * e - recovery * infectious
        change[4 * n + i] = recovery * infectious
        for k in range(i, 5 * n, n):
            change[k] += ageing_in * state[k - 1] - leaving * state[k]


_integrate = integrator(_derivatives)


def trajectories(case: Case[SveirParameters], system: System, plans: Array, days: Array) -> Array:
    """Shares by plan, state, group and day, from near the endemic state of the second plan."""
    given, n = (case.region, case.parameters), len(system.shares)
    leaving, duration = turnover(*given), days_transmitting(*given)
    durations = ("latent_days", "infectious_days", "vaccine_immunity_days")
    ageing_in = np.append(0, -leaving.diagonal(-1))
    own = (daily_rate(*given, key) for key in durations)
    rates = np.array([1 - system.efficacy, *own, leaving.diagonal(), ageing_in])
    start = np.outer([1 - 1e-4, 0, 0, 1e-4, 0], np.ones(n))
    if not np.isnan(plans[1]).any():
        start[0], start[1], incidence = _endemic(system, rates, system.vaccination_rate(plans[1]))
        # Half of the infected have recovered, so that the return to this state shows.
        start[2] = np.linalg.solve(np.diag(rates[1]) + leaving, incidence).clip(0) / 2
        start[3] = duration @ incidence / 2
        start[4] = np.maximum(1 - start[:4].sum(axis=0), 0)
    transmission = np.maximum(system.matrix @ np.linalg.inv(duration), 0)
    atol = np.repeat([1e-13, 1e-13, 1e-100, 1e-100, 1e-13], n)
    paths = np.full((len(plans), len(days), 5 * n), np.nan)
    for side in np.flatnonzero(~np.isnan(plans).any(axis=1)):
        args = transmission, rates, system.vaccination_rate(plans[side])
        try:
            _integrate(start.flatten(), 0.0, days[-1], days, paths[side], args, 1e-8, atol, 0.0)
        except IntegrationError:
            paths[side] = np.nan
            case.warn("A trajectory is left empty: its rates are too fast for so many `days`.")
    return paths.transpose(0, 2, 1).reshape(len(plans), 5, n, -1).clip(0, 1)


def _endemic(system: System, rates: Array, vaccination: Array) -> tuple[NDArray[Any], ...]:
    """The steady susceptible and vaccinated shares, and the infections a day."""

    def steady(force: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        s, v = np.zeros_like(force), np.zeros_like(force)
        for i, (leak, _, _, waning, leaving, ageing_in) in enumerate(rates.T):
            stay = 1 / (leak * force[..., i] + waning + leaving)
            s_in, v_in = leaving + ageing_in * (s[..., i - 1] - 1), ageing_in * v[..., i - 1]
            s_out = force[..., i] + leaving + vaccination[i] * (1 - waning * stay)
            s[..., i] = (s_in + waning * stay * v_in) / s_out
            v[..., i] = (v_in + vaccination[i] * s[..., i]) * stay
        return s, v, force * (s + rates[0] * v)

    return steady(endemic_force(system.matrix, lambda force: steady(force)[2], rates[4]))
