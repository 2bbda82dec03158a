"""A case's parameters as arrays, checked against its region."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vaxflow.plugin import Array, Case, InputError, Region, next_generation_matrix
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE, MOST_DAYS, OutbreakParameters

# Limits that keep one simulation to seconds and tens of megabytes.
_STRONGEST_FORCE = 500.0
_MOST_DAILY_VALUES = 5_000_000


class Outbreak(NamedTuple):
    """All that a simulation needs. Arrays are by group, or by vaccine and group."""

    population: Array
    transmission: Array
    """The force of infection on group i is `transmission[i] @ infectious`."""
    latent_days: Array
    infectious_days: Array
    exposed: Array
    vaccinated: Array
    rate: Array
    breakthrough: Array
    days: float
    stops_when_over: bool


def mixed(region: Region, parameters: OutbreakParameters) -> Region:
    """The region with the contacts that the model uses."""
    default = "homogeneous" if region.contact_matrix is None else "contacts"
    return region if (parameters.mixing or default) == "contacts" else _homogeneous(region)


@lru_cache(maxsize=8)
def _homogeneous(region: Region) -> Region:
    return replace(region, contact_matrix=np.tile(region.shares, (len(region.groups), 1)))


def unscaled_matrix(region: Region, parameters: OutbreakParameters) -> Array:
    """The next-generation matrix before calibration."""
    beta = region.groups.values(1.0 if parameters.beta is None else parameters.beta, "beta")
    region, days = mixed(region, parameters), parameters.infectious_days
    return next_generation_matrix(region, infectious_days=days, infectiousness=beta)


def outbreak_of(case: Case[OutbreakParameters]) -> Outbreak:
    parameters, groups, people = case.parameters, case.region.groups, case.region.population
    vaccinated, rate, breakthrough = np.empty((3, len(parameters.vaccines), len(people)))
    for k, (name, vaccine) in enumerate(parameters.vaccines.items()):
        key, share = f"vaccines.{name}", vaccine.vaccinated_share
        if share is None:
            vaccinated[k] = groups.counts(vaccine.vaccinated, f"{key}.vaccinated", people)
        else:
            vaccinated[k] = people * groups.values(share, f"{key}.vaccinated_share", 0)
        rate[k] = groups.values(vaccine.rate, f"{key}.rate", 0) * parameters.rate_multiplier
        breakthrough[k] = groups.values(vaccine.breakthrough, f"{key}.breakthrough")
    longest = _MOST_DAILY_VALUES // (5 * len(people) + 2 * rate.size)
    if longest < (parameters.days or 1000):
        raise InputError(
            f"days: {len(people)} groups and {len(rate)} vaccines can be followed for at most "
            f"{longest:,} days. Shorten `days`, or merge groups."
        )
    days = groups.values(parameters.infectious_days, "infectious_days")
    return Outbreak(
        np.array(people, dtype=np.float64),
        np.multiply(unscaled_matrix(case.region, parameters), case.beta / days / people, order="C"),
        groups.values(parameters.latent_days, "latent_days"),
        days,
        groups.counts(parameters.initial_exposed, "initial_exposed", people),
        vaccinated,
        rate,
        breakthrough,
        days=float(parameters.days or min(longest, 10 * MOST_DAYS)),
        stops_when_over=parameters.days is None,
    )


def target_groups(case: Case[OutbreakParameters]) -> list[int]:
    """The positions of the groups that `target_coverage` is for."""
    groups = case.region.groups
    labels = case.parameters.target_groups or groups.labels
    return sorted({i for label in labels for i in groups.members(label, "target_groups")})


def check(outbreak: Outbreak, labels: tuple[str, ...]) -> None:
    """Refuse people who do not exist, and rates too fast to simulate."""
    people, vaccinated = outbreak.population, outbreak.vaccinated.sum(axis=0)
    crowding = (vaccinated + outbreak.exposed) / people
    if crowding[i := crowding.argmax()] > 1 + 1e-12:  # Shares that add up to 1 can round above it.
        raise InputError(
            f"{labels[i]} has {people[i]:,.12g} people, fewer than its {vaccinated[i]:,.12g} "
            f"vaccinated and {outbreak.exposed[i]:,.6g} first cases. Lower `initial_exposed`, "
            "`vaccinated` or `vaccinated_share` for that group: the vaccines add up."
        )
    if (fastest := outbreak.rate.max(initial=0)) > FASTEST_RATE:
        raise InputError(
            f"rate_multiplier: it raises a vaccination rate to {fastest:g} a day, "
            f"above the limit of {FASTEST_RATE:g}. Lower it."
        )
    if not (force := (outbreak.transmission @ outbreak.population).max()) <= _STRONGEST_FORCE:
        raise InputError(
            f"the force of infection can reach {force:.3g} a day, above the limit of "
            f"{_STRONGEST_FORCE:g}. Lower `beta` or `r0`; rates are per day."
        )
