"""What a simulated outbreak comes to."""

from math import nan
from typing import Any

import numpy as np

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


def results(outbreak: Outbreak, homogeneous: bool, trajectories: bool) -> dict[str, Any]:
    """Simulate, and return the model's variables but for the inverse questions."""
    states = simulate(outbreak, np.arange(outbreak.days + 1.0))
    values = _totals(outbreak, states[-1]) | _peaks(states[:, INFECTIOUS])
    reproduction = _reproduction_numbers(
        outbreak, states if trajectories else states[:: outbreak.days], homogeneous
    )
    values["reproduction_number"], last = reproduction[0], reproduction[-1]
    if not homogeneous:  # Groups that the outbreak cannot reach do not keep it going.
        last = _reproduction_numbers(outbreak, states[-1:] * (values["infections"] > 0), False)[0]
    # Each person infected now leads to at most about R / (1 - R) more.
    active, negligible = (
        states[-1, EXPOSED : INFECTIOUS + 1].sum(),
        values["total_infections"] / 100,
    )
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
    people, split = outbreak.population, VACCINATED + len(outbreak.rate)
    breakthroughs = state[split:].copy()  # A view would keep every day's state in memory.
    ever_vaccinated = state[VACCINATED:split] + breakthroughs
    unvaccinated = state[UNVACCINATED_INFECTED] + outbreak.exposed
    infections = unvaccinated + breakthroughs.sum(axis=0)
    total, rows = float(infections.sum()), state.sum(axis=1).tolist()

    # The first cases were placed among the unvaccinated, which says nothing of the vaccine.
    spared, caught = rows[SUSCEPTIBLE], rows[UNVACCINATED_INFECTED]
    vaccinated_risk = _ratio(sum(rows[split:]), sum(rows[VACCINATED:]))
    return {
        "infections": infections,
        "attack_rate": np.minimum(infections / np.where(people > 0, people, nan), 1),
        "total_infections": total,
        "overall_attack_rate": min(total / people.sum(), 1.0),
        "unvaccinated_infections": unvaccinated,
        "breakthrough_infections": breakthroughs,
        "ever_vaccinated": ever_vaccinated,
        "coverage": np.minimum(ever_vaccinated.sum(axis=0) / np.where(people > 0, people, nan), 1),
        "vaccinated_uninfected_share": 1 - vaccinated_risk,
        "effectiveness": 1 - _ratio(vaccinated_risk, _ratio(caught, caught + spared)),
    }


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole > 0 else nan


def _peaks(infectious: Array) -> dict[str, Any]:
    overall = infectious.sum(axis=1)
    return {
        "peak_infectious": infectious.max(axis=0),
        "peak_day": infectious.argmax(axis=0),
        "overall_peak_infectious": overall.max(),
        "overall_peak_day": overall.argmax(),
    }


def _reproduction_numbers(outbreak: Outbreak, states: Array, homogeneous: bool) -> Array:
    vaccinated = states[:, VACCINATED : VACCINATED + len(outbreak.rate)]
    at_risk = states[:, SUSCEPTIBLE] + (vaccinated * outbreak.breakthrough).sum(axis=1)
    per_person = outbreak.transmission * outbreak.infectious_days
    if homogeneous:  # The matrix has rank one, so its radius is its trace.
        return np.asarray((at_risk * per_person[0]).sum(axis=1))
    return np.array([np.abs(np.linalg.eigvals(row[:, None] * per_person)).max() for row in at_risk])
