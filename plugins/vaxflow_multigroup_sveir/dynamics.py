"""The five states over time, on either side of the threshold."""

import numpy as np

from vaxflow.numerics.endemic import endemic_force
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator
from vaxflow.plugin import Array, Case, turnover
from vaxflow_multigroup_sveir.mixing import daily_rate, days_transmitting
from vaxflow_multigroup_sveir.outputs import STORED_DAYS
from vaxflow_multigroup_sveir.parameters import SveirParameters
from vaxflow_multigroup_sveir.system import System


@compiled
def _derivatives(t: float, state: Array, change: Array, args: tuple[Array, Array, Array]) -> None:
    (transmission, rates, vaccination), n = args, len(args[0])
    for i in range(n):
        leak, onset, recovery, waning, leaving, ageing_in = rates[:, i]
        s, v, e, infectious, _ = state[i::n]
        force = transmission[i] @ state[3 * n : 4 * n]
        change[i] = leaving - ageing_in + waning * v - (force + vaccination[i]) * s
        change[n + i] = vaccination[i] * s - (leak * force + waning) * v
        change[2 * n + i] = force * (s + leak * v) - onset * e
        change[3 * n + i] = onset * e - recovery * infectious
        change[4 * n + i] = recovery * infectious
        for k in range(i, 5 * n, n):
            change[k] += ageing_in * state[k - 1] - leaving * state[k]


_integrate = integrator(_derivatives)


def trajectories(case: Case[SveirParameters], system: System, plans: Array) -> Array:
    """Shares by plan, state, group and day, from near the endemic state of the second plan."""
    region, given, n = case.region, case.parameters, len(system.shares)
    leaving = turnover(region, given.lifespan_days, given.ageing is not False)
    duration, ageing_in = days_transmitting(region, given), np.append(0, -leaving.diagonal(-1))
    durations = ("latent_days", "infectious_days", "vaccine_immunity_days")
    own = (daily_rate(region, given, key) for key in durations)
    rates = np.array([1 - system.efficacy, *own, leaving.diagonal(), ageing_in])
    start = np.outer([1 - 1e-4, 0, 0, 1e-4, 0], np.ones(n))
    if not np.isnan(plans[1]).any():
        below = system.vaccination_rate(plans[1])
        force = endemic_force(system.matrix, lambda f: _steady(rates, below, f)[2], rates[4])
        start[0], start[1], incidence = _steady(rates, below, force)
        # Half of the infected have recovered, so that the return to this state shows.
        start[2] = np.linalg.solve(np.diag(rates[1]) + leaving, incidence).clip(0) / 2
        start[3] = duration @ incidence / 2
        start[4] = np.maximum(1 - start[:4].sum(axis=0), 0)
    transmission = np.maximum(system.matrix @ np.linalg.inv(duration), 0)
    atol = np.repeat([1e-13, 1e-13, 1e-100, 1e-100, 1e-13], n)
    days, paths = np.linspace(0, given.days, STORED_DAYS), np.full((2, STORED_DAYS, 5 * n), np.nan)
    for side in np.flatnonzero(~np.isnan(plans).any(axis=1)):
        args = transmission, rates, system.vaccination_rate(plans[side])
        try:
            _integrate(start.flatten(), 0.0, days[-1], days, paths[side], args, 1e-8, atol, 0.0)
        except IntegrationError:
            paths[side] = np.nan
            case.warn("A trajectory is left empty: its rates are too fast for so many `days`.")
    return paths.transpose(0, 2, 1).reshape(2, 5, n, -1).clip(0, 1)


def _steady(rates: Array, vaccination: Array, force: Array) -> tuple[Array, Array, Array]:
    """The susceptible and vaccinated shares at a constant force, and the infections a day."""
    s, v = np.zeros_like(force), np.zeros_like(force)
    for i, (leak, _, _, waning, leaving, ageing_in) in enumerate(rates.T):
        stay = 1 / (leak * force[..., i] + waning + leaving)
        s_in, v_in = leaving + ageing_in * (s[..., i - 1] - 1), ageing_in * v[..., i - 1]
        s_out = force[..., i] + leaving + vaccination[i] * (1 - waning * stay)
        s[..., i] = (s_in + waning * stay * v_in) / s_out
        v[..., i] = (v_in + vaccination[i] * s[..., i]) * stay
    return s, v, force * (s + rates[0] * v)
