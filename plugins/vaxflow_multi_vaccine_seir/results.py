"""What a simulated outbreak comes to. Loops are compiled: NumPy's overhead would slow sweeps."""

from math import nan
from typing import Any

import numpy as np

from vaxflow.numerics.jit import compiled
from vaxflow.plugin import Array
from vaxflow_multi_vaccine_seir.equations import (
    EXPOSED,
    INFECTIOUS,
    RECOVERED,
    SUSCEPTIBLE,
    UNVACCINATED_INFECTED,
    VACCINATED,
    simulate,
)
from vaxflow_multi_vaccine_seir.outbreak import Outbreak

_NEGLIGIBLE_SHARE = 0.01


def results(outbreak: Outbreak, homogeneous: bool, trajectories: bool) -> dict[str, Any]:
    """Simulate, and return the model's variables but for the inverse questions."""
    states = simulate(outbreak, np.arange(outbreak.days + 1.0))
    values = _totals(outbreak, states[-1])
    heights, days = _peaks(states)
    kept = states if trajectories else states[:: outbreak.days].copy()
    reproduction = _reproduction_numbers(outbreak, kept, homogeneous)
    values |= {
        "peak_infectious": heights[:-1],
        "peak_day": days[:-1],
        "overall_peak_infectious": heights[-1],
        "overall_peak_day": days[-1],
        "reproduction_number": reproduction[0],
    }

    last = reproduction[-1]
    if not homogeneous:  # Groups that the outbreak cannot reach do not keep it going.
        last = _reproduction_numbers(outbreak, states[-1:] * (values["infections"] > 0), False)[0]
    # Each person infected now leads to at most about R / (1 - R) more.
    active = states[-1, EXPOSED : INFECTIOUS + 1].sum()
    negligible = _NEGLIGIBLE_SHARE * values["total_infections"]
    values["unfinished"] = active * last > negligible * (1 - last)

    if trajectories:
        values |= {
            "susceptible": states[:, SUSCEPTIBLE],
            "vaccinated": states[:, VACCINATED : VACCINATED + len(outbreak.rate)],
            "exposed": states[:, EXPOSED],
            "infectious": states[:, INFECTIOUS],
            "recovered": states[:, RECOVERED],
            "daily_reproduction_number": reproduction,
        }
    return values


def final_totals(outbreak: Outbreak) -> dict[str, Any]:
    """Simulate, and return only the variables that describe the last day."""
    return _totals(outbreak, simulate(outbreak, np.array([float(outbreak.days)]))[0])


def _totals(outbreak: Outbreak, state: Array) -> dict[str, Any]:
    split = VACCINATED + len(outbreak.rate)
    breakthroughs = state[split:].copy()  # A view would keep every day's state in memory.
    unvaccinated, infections, attack_rate, coverage = _by_group(outbreak, state)
    total, rows = sum(infections.tolist()), state.sum(axis=1).tolist()

    # The first cases were placed among the unvaccinated, which says nothing of the vaccine.
    spared, caught = rows[SUSCEPTIBLE], rows[UNVACCINATED_INFECTED]
    vaccinated_risk = _ratio(sum(rows[split:]), sum(rows[VACCINATED:]))
    return {
        "infections": infections,
        "attack_rate": attack_rate,
        "total_infections": total,
        "overall_attack_rate": min(total / sum(outbreak.population.tolist()), 1.0),
        "unvaccinated_infections": unvaccinated,
        "breakthrough_infections": breakthroughs,
        "ever_vaccinated": state[VACCINATED:split] + breakthroughs,
        "coverage": coverage,
        "vaccinated_uninfected_share": 1 - vaccinated_risk,
        "effectiveness": 1 - _ratio(vaccinated_risk, _ratio(caught, caught + spared)),
    }


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole > 0 else nan


@compiled
def _by_group(outbreak: Outbreak, state: Array) -> tuple[Array, Array, Array, Array]:
    """Unvaccinated infections, all infections, attack rates and coverage."""
    vaccines, groups = outbreak.rate.shape
    unvaccinated, infections = np.empty(groups), np.empty(groups)
    attack_rate, coverage = np.empty(groups), np.empty(groups)
    for i in range(groups):
        people, uninfected, breakthroughs = outbreak.population[i], 0.0, 0.0
        for k in range(vaccines):
            uninfected += state[VACCINATED + k, i]
            breakthroughs += state[VACCINATED + vaccines + k, i]
        unvaccinated[i] = state[UNVACCINATED_INFECTED, i] + outbreak.exposed[i]
        infections[i] = unvaccinated[i] + breakthroughs
        attack_rate[i] = min(infections[i] / people, 1.0)
        coverage[i] = min((uninfected + breakthroughs) / people, 1.0)
    return unvaccinated, infections, attack_rate, coverage


@compiled
def _peaks(states: Array) -> tuple[Array, Array]:
    """The most people infectious, and on which day: for each group, and then for all."""
    groups = states.shape[2]
    heights, days = np.zeros(groups + 1), np.zeros(groups + 1)
    for day in range(len(states)):
        total = 0.0
        for i in range(groups):
            total += states[day, INFECTIOUS, i]
            if states[day, INFECTIOUS, i] > heights[i]:
                heights[i], days[i] = states[day, INFECTIOUS, i], day
        if total > heights[groups]:
            heights[groups], days[groups] = total, day
    return heights, days


def _reproduction_numbers(outbreak: Outbreak, states: Array, homogeneous: bool) -> Array:
    at_risk, per_person = (
        _at_risk(outbreak, states),
        outbreak.transmission * outbreak.infectious_days,
    )
    if homogeneous:  # The matrix has rank one, so its radius is its trace.
        return np.asarray((at_risk * per_person[0]).sum(axis=1))
    return np.array([np.abs(np.linalg.eigvals(row[:, None] * per_person)).max() for row in at_risk])


@compiled
def _at_risk(outbreak: Outbreak, states: Array) -> Array:
    """By time and group: the uninfected, each counted by their risk."""
    vaccines, groups = outbreak.rate.shape
    at_risk = np.empty((len(states), groups))
    for day in range(len(states)):
        for i in range(groups):
            at_risk[day, i] = states[day, SUSCEPTIBLE, i]
            for k in range(vaccines):
                at_risk[day, i] += outbreak.breakthrough[k, i] * states[day, VACCINATED + k, i]
    return at_risk
