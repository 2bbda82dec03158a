"""The run cut into stretches in which capacity and contacts stay the same."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxflow.disease import Disease
from vaxflow.plugin import Array, Case, InputError
from vaxflow_rollout.parameters import RolloutParameters


class Timeline(NamedTuple):
    """Stretch k runs from `days[k]` to `days[k + 1]`. No run goes past the last of the days."""

    days: Array
    capacity: Array
    contacts: NDArray[np.intp]
    """Which matrix of `transmission` holds in each stretch."""
    transmission: Array
    """[contacts, i, j]: the daily hazard in group i if all of group j are infectious."""
    supply: float
    curve_days: int
    counted_days: float
    """Infinite where outcomes are counted to the epidemic's end."""
    may_end_from: float
    """The last change of contacts. An epidemic never ends where immunity wanes."""


def timeline(case: Case[RolloutParameters], disease: Disease) -> Timeline:
    given, periods = case.parameters, case.parameters.contact_periods
    changes = sorted(
        {0.0, *(day or 0.0 for p in periods.values() for day in (p.start_day, p.end_day))}
    )
    matrices = [disease.next_generation_matrix(_contacts_on(day, case)) for day in changes]
    schedule = given.capacity if isinstance(given.capacity, dict) else {0.0: given.capacity}
    from_days, capacities = np.array(sorted(({0.0: 0.0} | schedule).items())).T
    limit = max(given.curve_days, changes[-1]) + 365 * (5 if given.immunity_wanes else 100)
    # Day 1 starts a stretch because tolerances tighten once the seed has spread to every group.
    days = np.unique([1.0, given.curve_days, given.start_day, limit, *changes, *from_days])
    return Timeline(
        days,
        capacities[np.searchsorted(from_days, days, "right") - 1] * (days >= given.start_day),
        np.searchsorted(changes, days, "right") - 1,
        case.beta * np.array(matrices) / disease.infectious_days,
        given.supply,
        given.curve_days,
        float(given.curve_days) if given.days or given.immunity_wanes else inf,
        inf if given.immunity_wanes else changes[-1],
    )


def _contacts_on(day: float, case: Case[RolloutParameters]) -> Array:
    region, settings = case.region, case.region.contacts_by_setting
    overall, factors = 1.0, dict.fromkeys(settings, 1.0)
    for name, period in case.parameters.contact_periods.items():
        by_setting = period.scale if isinstance(period.scale, dict) else {}
        if unknown := sorted(by_setting.keys() - settings.keys()):
            advice = f"Choose from: {', '.join(settings)}" if settings else "Give one number"
            raise InputError(
                f"contact_periods.{name}.scale: the dataset has no contacts for the setting "
                f"'{unknown[0]}'. {advice}."
            )
        if period.start_day <= day < (inf if period.end_day is None else period.end_day):
            overall *= 1.0 if isinstance(period.scale, dict) else period.scale
            factors |= {setting: factors[setting] * f for setting, f in by_setting.items()}
    # A table's settings can overlap, or leave contacts out, so they need not add up to the whole.
    whole = np.maximum(sum(settings.values()), region.contacts)
    change = sum((factors[setting] - 1) * matrix for setting, matrix in settings.items())
    kept = 1 + change / np.where(whole > 0, whole, 1.0)
    return np.asarray(overall * region.contacts * np.maximum(kept, 0.0))
