"""The run cut into stretches in which capacity and contacts stay the same."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array, InputError, Region
from vaxflow_rollout.parameters import ContactPeriod, RolloutParameters

LOOK_AHEAD_DAYS = 1825
"""How far a run is followed past `days` and the last change of contacts, to see if it had ended."""


class Timeline(NamedTuple):
    """Stretch k ends at `ends[k]`. One ends at `days`, and the last ends the look ahead."""

    ends: Array
    capacity: Array
    pattern: NDArray[np.int64]
    """Which of the contact matrices holds."""


def timeline(region: Region, parameters: RolloutParameters) -> tuple[Timeline, Array]:
    """The stretches, and the contact matrices that they refer to."""
    periods = parameters.contact_periods
    for name, period in periods.items():
        _check_settings(region, name, period)
    changes = [day for p in periods.values() for day in (p.start_day, p.end_day) if day is not None]
    horizon = max([parameters.days, *changes]) + LOOK_AHEAD_DAYS
    days, capacities = _deliveries(parameters)
    # Day 1 ends a stretch because tolerances tighten once the seed has spread to every group.
    ends = np.unique([1.0, parameters.days, horizon, *changes, *days])
    ends = ends[(ends > 0) & (ends <= horizon)]
    starts = np.append(0.0, ends[:-1])

    in_force = [
        tuple(
            name
            for name, p in periods.items()
            if p.start_day <= start < (inf if p.end_day is None else p.end_day)
        )
        for start in starts
    ]
    patterns = {names: k for k, names in enumerate(dict.fromkeys(in_force))}
    contacts = np.array([_scaled(region, [periods[name] for name in key]) for key in patterns])
    capacity = np.array(capacities)[np.searchsorted(days, starts, side="right") - 1]
    return Timeline(ends, capacity, np.array([patterns[key] for key in in_force])), contacts


def _deliveries(parameters: RolloutParameters) -> tuple[list[float], list[float]]:
    """The days on which capacity changes, and its value from each, until the supply is used."""
    given = parameters.capacity
    schedule = sorted(given.items()) if isinstance(given, dict) else [(0.0, given)]
    days, capacities, left = [0.0], [0.0], parameters.supply
    for (day, capacity), end in zip(schedule, [*(d for d, _ in schedule[1:]), inf], strict=True):
        start = max(day, parameters.start_day)
        if start >= end:
            continue
        days.append(start)
        capacities.append(capacity)
        if capacity > 0:
            if start + left / capacity <= end:
                return [*days, start + left / capacity], [*capacities, 0.0]
            left = max(0.0, left - capacity * (end - start))
    return days, capacities


def _check_settings(region: Region, name: str, period: ContactPeriod) -> None:
    known = region.contacts_by_setting
    for setting in period.scale if isinstance(period.scale, dict) else ():
        if setting not in known:
            advice = f"Choose from: {', '.join(known)}." if known else "Give `scale` as one number."
            raise InputError(
                f"contact_periods.{name}.scale: the dataset has no contacts for the setting "
                f"'{setting}'. {advice}"
            )


def _scaled(region: Region, periods: list[ContactPeriod]) -> Array:
    contacts, settings = region.contacts, region.contacts_by_setting
    factors = dict.fromkeys(settings, 1.0)
    overall = 1.0
    for period in periods:
        if isinstance(period.scale, dict):
            factors |= {name: factors[name] * f for name, f in period.scale.items()}
        else:
            overall *= period.scale
    if all(factor == 1 for factor in factors.values()):
        return overall * contacts
    # A table's settings can overlap, or leave contacts out, so they need not add up to the whole.
    listed = np.sum(list(settings.values()), axis=0)
    kept = np.sum([factors[name] * matrix for name, matrix in settings.items()], axis=0)
    whole = np.maximum(listed, contacts)
    part = np.divide(kept + (whole - listed), whole, out=np.zeros_like(whole), where=whole > 0)
    return np.asarray(overall * contacts * part)
