"""The compiled equations.

A state has a column for each group. Its rows are those named below, then each vaccine's
uninfected recipients, then each vaccine's breakthrough infections so far.
"""

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import integrator
from vaxflow.plugin import Array
from vaxflow_multi_vaccine_seir.outbreak import Outbreak

SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, UNVACCINATED_INFECTED, VACCINATED = range(6)
"""UNVACCINATED_INFECTED counts infections so far, without those of day 0."""

_TOLERANCE = 1e-6


@compiled
def _derivatives(t: float, y: Array, dy: Array, outbreak: Outbreak) -> None:
    vaccines, groups = outbreak.rate.shape
    for i in range(groups):
        force = 0.0
        for j in range(groups):
            force += outbreak.transmission[i, j] * y[INFECTIOUS * groups + j]
        susceptible = y[SUSCEPTIBLE * groups + i]
        infected = leaving = force * susceptible
        dy[UNVACCINATED_INFECTED * groups + i] = infected
        for k in range(vaccines):
            row = (VACCINATED + k) * groups + i
            vaccinations = outbreak.rate[k, i] * susceptible
            breakthroughs = outbreak.breakthrough[k, i] * force * y[row]
            dy[row] = vaccinations - breakthroughs
            dy[row + vaccines * groups] = breakthroughs
            leaving += vaccinations
            infected += breakthroughs
        onsets = y[EXPOSED * groups + i] / outbreak.latent_days[i]
        recoveries = y[INFECTIOUS * groups + i] / outbreak.infectious_days[i]
        dy[SUSCEPTIBLE * groups + i] = -leaving
        dy[EXPOSED * groups + i] = infected - onsets
        dy[INFECTIOUS * groups + i] = onsets - recoveries
        dy[RECOVERED * groups + i] = recoveries


_integrate = integrator(_derivatives)


@compiled
def simulate(outbreak: Outbreak, times: Array) -> Array:
    """The states at `times`, by time, row and group."""
    vaccines, groups = outbreak.rate.shape
    rows = VACCINATED + 2 * vaccines
    state, seed = np.zeros(rows * groups), 0.0
    for i in range(groups):
        susceptible = outbreak.population[i] - outbreak.exposed[i]
        for k in range(vaccines):
            state[(VACCINATED + k) * groups + i] = outbreak.vaccinated[k, i]
            susceptible -= outbreak.vaccinated[k, i]
        state[SUSCEPTIBLE * groups + i] = max(susceptible, 0.0)
        state[EXPOSED * groups + i] = outbreak.exposed[i]
        seed += outbreak.exposed[i]

    # The seed sets the scale: an error in it shifts the whole outbreak in time.
    atol = np.empty(len(state))
    atol[:] = max(_TOLERANCE * min(seed / 10 if seed > 0 else 1.0, 1.0), 1e-300)
    out = np.empty((len(times), len(state)))
    _integrate(state, 0.0, float(outbreak.days), times, out, outbreak, _TOLERANCE, atol, 0.0)
    for day in range(len(times)):
        for i in range(len(state)):
            # A state that has emptied can end within the tolerance below zero.
            out[day, i] = max(out[day, i], 0.0)
    return out.reshape(len(times), rows, groups)
