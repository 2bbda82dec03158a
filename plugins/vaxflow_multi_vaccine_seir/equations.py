"""The compiled equations, and the test for the outbreak's end.

A state has a column for each group. Its rows are those named below, then each vaccine's
uninfected recipients, then each vaccine's breakthrough infections so far.
"""

from math import nan
from typing import Any

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.m_matrix import factorise, solve
from vaxflow.numerics.ode import integrator
from vaxflow.plugin import Array
from vaxflow_multi_vaccine_seir.outbreak import Outbreak

SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, UNVACCINATED_INFECTED, EXPECTED, VACCINATED = range(7)
"""EXPECTED counts the infections that the vaccinated would have at their group's full risk."""

_TOLERANCE = 1e-6
_NEGLIGIBLE_SHARE = 1e-3
_NO_DAYS = np.empty(0)


@compiled
def _derivatives(t: float, y: Array, dy: Array, outbreak: Outbreak) -> None:
    vaccines, groups = outbreak.rate.shape
    for i in range(groups):
        force = protected = 0.0
        for j in range(groups):
            force += outbreak.transmission[i, j] * y[INFECTIOUS * groups + j]
        susceptible = y[SUSCEPTIBLE * groups + i]
        infected = leaving = dy[UNVACCINATED_INFECTED * groups + i] = force * susceptible
        for k in range(vaccines):
            row = (VACCINATED + k) * groups + i
            vaccinations = outbreak.rate[k, i] * susceptible
            breakthroughs = outbreak.breakthrough[k, i] * force * y[row]
            dy[row] = vaccinations - breakthroughs
            dy[row + vaccines * groups] = breakthroughs
            leaving += vaccinations
            infected += breakthroughs
            protected += y[row]
        onsets = y[EXPOSED * groups + i] / outbreak.latent_days[i]
        recoveries = y[INFECTIOUS * groups + i] / outbreak.infectious_days[i]
        dy[SUSCEPTIBLE * groups + i] = -leaving
        dy[EXPOSED * groups + i] = infected - onsets
        dy[INFECTIOUS * groups + i] = onsets - recoveries
        dy[RECOVERED * groups + i] = recoveries
        dy[EXPECTED * groups + i] = force * protected


@compiled
def _is_over(y: Array, outbreak: Outbreak) -> bool:
    """Whether every group is past its peak, R < 1, and under 0.1 % of infections are to come."""
    vaccines, groups = outbreak.rate.shape
    matrix, cases, active, so_far = np.empty((groups, groups)), np.empty(groups), 0.0, 0.0
    for i in range(groups):
        exposed, infectious = y[EXPOSED * groups + i], y[INFECTIOUS * groups + i]
        cases[i] = exposed + infectious
        infected, at_risk = cases[i] + y[RECOVERED * groups + i], y[SUSCEPTIBLE * groups + i]
        rising = exposed / outbreak.latent_days[i] > infectious / outbreak.infectious_days[i]
        # The last traces of infection can seem to rise, by the integrator's error alone.
        if rising and cases[i] > _NEGLIGIBLE_SHARE * infected + 100 * _TOLERANCE:
            return False
        active, so_far = active + cases[i], so_far + infected
        for k in range(vaccines):
            at_risk += outbreak.breakthrough[k, i] * y[(VACCINATED + k) * groups + i]
        for j in range(groups):
            # A group that the outbreak cannot reach does not keep it going.
            per_case = outbreak.transmission[i, j] * outbreak.infectious_days[j]
            matrix[i, j] = max(at_risk, 0.0) * per_case if infected else 0.0
    if not factorise(matrix, 1.0, matrix):
        return False
    # The matrix only shrinks from now on, so (I − matrix)⁻¹ bounds today's cases' chains.
    solve(matrix, cases)
    return bool(cases.sum() - active <= _NEGLIGIBLE_SHARE * so_far)


@compiled
def _stop(t: float, y: Array, outbreak: Outbreak) -> float:
    return 0.0 if outbreak.stops_when_over and _is_over(y, outbreak) else 1.0


_integrate = integrator(_derivatives, _stop)


def simulate(outbreak: Outbreak, days: Array = _NO_DAYS) -> tuple[dict[str, Any], Array]:
    """The totals where the run ends, and the states on the `days` up to then."""
    state = np.zeros((VACCINATED + 2 * len(outbreak.rate), len(outbreak.population)))
    unvaccinated = outbreak.population - outbreak.vaccinated.sum(axis=0)
    state[SUSCEPTIBLE] = np.maximum(unvaccinated - outbreak.exposed, 0)
    state[EXPOSED] = state[UNVACCINATED_INFECTED] = outbreak.exposed
    state[VACCINATED : VACCINATED + len(outbreak.rate)] = outbreak.vaccinated
    # The first cases set the scale: an error in them shifts the whole outbreak in time.
    atol = np.full(state.size, _TOLERANCE * min(outbreak.exposed.sum() / 10, 1) or _TOLERANCE)
    out = np.empty((len(days), state.size))
    end, filled, _ = _integrate(
        state.ravel(), 0.0, outbreak.days, days, out, outbreak, _TOLERANCE, atol, 0.25
    )
    # A state that has emptied can end within the tolerance below zero.
    state, out = np.maximum(state, 0), np.maximum(out[:filled], 0)
    return _totals(outbreak, end, state), out.reshape(filled, *state.shape)


def _totals(outbreak: Outbreak, day: float, state: Array) -> dict[str, Any]:
    uninfected, breakthroughs = state[VACCINATED:].reshape(2, *outbreak.rate.shape)
    infections = state[UNVACCINATED_INFECTED] + breakthroughs.sum(axis=0)
    vaccinated, caught, total = uninfected + breakthroughs, breakthroughs.sum(), infections.sum()
    return {
        "last_day": day,
        "unfinished": day == outbreak.days and not _is_over(state.ravel(), outbreak),
        "infections": infections,
        "attack_rate": np.minimum(infections / outbreak.population, 1),
        "total_infections": total,
        "overall_attack_rate": min(total / outbreak.population.sum(), 1),
        "unvaccinated_infections": state[UNVACCINATED_INFECTED],
        "breakthrough_infections": breakthroughs,
        "ever_vaccinated": vaccinated,
        "coverage": np.minimum(vaccinated.sum(axis=0) / outbreak.population, 1),
        "vaccinated_uninfected_share": 1 - caught / (vaccinated.sum() or nan),
        "effectiveness": max(1 - caught / (state[EXPECTED].sum() or nan), 0),
    }
