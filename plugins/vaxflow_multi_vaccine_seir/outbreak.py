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


def _mixed(region: Region, parameters: OutbreakParameters) -> Region:
    """The region with the contacts that the model uses."""
    default = "homogeneous" if region.contact_matrix is None else "contacts"
    if (parameters.mixing or default) == "contacts":
        return region
    return replace(region, contact_matrix=np.tile(region.shares, (len(region.groups), 1)))


class _Disease(NamedTuple):
    matrix: Array
    latent_days: Array
    infectious_days: Array
    exposed: Array


_DISEASE_KEYS = {"mixing", "beta", "latent_days", "infectious_days", "initial_exposed"}


def _disease(region: Region, parameters: OutbreakParameters) -> _Disease:
    """The arrays that no vaccine changes. A sweep's points share them, so never write to them."""
    return _parsed_disease(region, parameters.model_dump_json(include=_DISEASE_KEYS))


@lru_cache(maxsize=64)
def _parsed_disease(region: Region, settings: str) -> _Disease:
    given, groups = OutbreakParameters.model_validate_json(settings), region.groups
    beta = groups.values(1.0 if given.beta is None else given.beta, "beta")
    days = groups.values(given.infectious_days, "infectious_days")
    return _Disease(
        next_generation_matrix(_mixed(region, given), infectious_days=days, infectiousness=beta),
        groups.values(given.latent_days, "latent_days"),
        days,
        groups.counts(given.initial_exposed, "initial_exposed", region.population),
    )


def unscaled_matrix(region: Region, parameters: OutbreakParameters) -> Array:
    """The next-generation matrix before calibration."""
    return _disease(region, parameters).matrix.copy()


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
    matrix, latent_days, days, exposed = _disease(case.region, parameters)
    return Outbreak(
        np.array(people, dtype=np.float64),
        np.multiply(matrix, case.beta / days / people, order="C"),
        latent_days,
        days,
        exposed,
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
