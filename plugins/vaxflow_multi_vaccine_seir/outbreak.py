"""A case's parameters as arrays, checked against its region."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vaxflow import plugin
from vaxflow.plugin import Array, Case, InputError, Region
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


def _disease(region: Region, parameters: OutbreakParameters) -> tuple[Array, ...]:
    """The unscaled matrix, the latent and infectious days, and the first cases."""
    keys = {"mixing", "beta", "latent_days", "infectious_days", "initial_exposed"}
    return _parsed_disease(region, parameters.model_dump_json(include=keys))


@lru_cache(maxsize=64)
def _parsed_disease(region: Region, settings: str) -> tuple[Array, ...]:
    """No vaccine changes these arrays. A sweep's points share them, so never write to them."""
    given, groups = OutbreakParameters.model_validate_json(settings), region.groups
    if given.mixing == "homogeneous" or (given.mixing is None and region.contact_matrix is None):
        region = replace(region, contact_matrix=np.tile(region.shares, (len(groups), 1)))
    beta = groups.values(1.0 if given.beta is None else given.beta, "beta")
    days = groups.values(given.infectious_days, "infectious_days")
    matrix = plugin.next_generation_matrix(region, infectious_days=days, infectiousness=beta)
    exposed = groups.counts(given.initial_exposed, "initial_exposed", region.population)
    return matrix, groups.values(given.latent_days, "latent_days"), days, exposed


def next_generation_matrix(region: Region, parameters: OutbreakParameters) -> Array:
    return _disease(region, parameters)[0].copy()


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


def check(case: Case[OutbreakParameters]) -> None:
    """Refuse unclear settings, people who do not exist, and rates too fast to simulate."""
    given, labels = case.parameters, case.region.groups.labels
    by_contacts = given.mixing is None and case.region.contact_matrix is not None
    if by_contacts and case.beta == 1 and given.beta is not None:
        raise InputError(
            "the dataset has contacts, and `beta` is no rate for each contact. To use them, "
            "give `r0` and `mixing: contacts`. To ignore them, set `mixing: homogeneous`."
        )
    outbreak = outbreak_of(case)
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
    if given.target_groups:
        target_groups(case)
    if given.target_coverage and not (given.days or outbreak.exposed.any()):
        raise InputError("target_coverage: with no first cases it needs a deadline, `days`.")
    if isinstance(given.beta, float) and case.beta != 1:
        case.warn("One `beta` for all groups has no effect beside `r0`, which sets it again.")
