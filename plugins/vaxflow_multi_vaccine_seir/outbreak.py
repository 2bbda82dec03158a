"""A case's parameters as arrays, checked against its region."""

from typing import NamedTuple

import numpy as np

from vaxflow.plugin import Array, Case, InputError, Region
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE, OutbreakParameters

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
    days: int


def transmission(region: Region, parameters: OutbreakParameters) -> Array:
    """`Outbreak.transmission` before calibration."""
    beta = region.groups.values(1.0 if parameters.beta is None else parameters.beta, "beta")
    people = region.population
    if parameters.mixing == "contacts":
        return region.contacts * (beta / people)
    matrix = np.empty((len(beta), len(beta)))
    matrix[:] = beta / people.sum()
    return matrix


def outbreak_of(case: Case[OutbreakParameters]) -> Outbreak:
    """Resolve the values by group."""
    parameters, by_group = case.parameters, case.region.groups.values
    people = np.array(case.region.population, dtype=np.float64)
    shape = len(parameters.vaccines), len(people)
    vaccinated, rate, breakthrough = np.empty(shape), np.empty(shape), np.empty(shape)
    for k, (name, vaccine) in enumerate(parameters.vaccines.items()):
        key = f"vaccines.{name}"
        if vaccine.vaccinated_share is None:
            vaccinated[k] = by_group(vaccine.vaccinated, f"{key}.vaccinated", 0)
        else:
            vaccinated[k] = people * by_group(
                vaccine.vaccinated_share, f"{key}.vaccinated_share", 0
            )
        rate[k] = by_group(vaccine.rate, f"{key}.rate", 0)
        breakthrough[k] = by_group(vaccine.breakthrough, f"{key}.breakthrough")
    return Outbreak(
        people,
        np.multiply(transmission(case.region, parameters), case.beta, order="C"),
        by_group(parameters.latent_days, "latent_days"),
        by_group(parameters.infectious_days, "infectious_days"),
        by_group(parameters.initial_exposed, "initial_exposed", 0),
        vaccinated,
        rate * parameters.rate_multiplier,
        breakthrough,
        parameters.days,
    )


def target_groups(case: Case[OutbreakParameters]) -> list[int]:
    """The positions of the groups that `target_coverage` is for."""
    groups = case.region.groups
    labels = case.parameters.target_groups or groups.labels
    return sorted({i for label in labels for i in groups.members(label, "target_groups")})


def check(case: Case[OutbreakParameters]) -> None:
    """Refuse people who do not exist, and problems too fast or too large to simulate."""
    outbreak = outbreak_of(case)
    _check_people(outbreak, case.region)
    _check_size(outbreak)
    if case.parameters.target_groups:
        target_groups(case)
    _warn_of_misreadings(case)


def _warn_of_misreadings(case: Case[OutbreakParameters]) -> None:
    """Settings that are valid, and may well not do what was meant."""
    parameters, groups = case.parameters, case.region.groups
    if case.region.contact_matrix is not None and "mixing" not in parameters.model_fields_set:
        case.warn(
            "The dataset's contacts are not used, because `mixing` is homogeneous by default. "
            "Set `mixing: contacts` to use them, or `mixing: homogeneous` if that is meant."
        )
    if isinstance(parameters.beta, float) and case.beta != 1:
        case.warn(
            "One `beta` for all groups has no effect beside `r0`, which sets it again. "
            "Leave `r0` out to use it."
        )
    counts = {
        f"vaccines.{name}.vaccinated": v.vaccinated for name, v in parameters.vaccines.items()
    }
    for key, given in {"initial_exposed": parameters.initial_exposed, **counts}.items():
        for label, count in given.items() if isinstance(given, dict) else ():
            if count and (size := len(groups.members(label, key))) > 1:
                case.warn(
                    f"{key}: each of the {size} groups in {label} gets the whole count. "
                    "If it is their total, give each group its own part."
                )


def _check_people(outbreak: Outbreak, region: Region) -> None:
    columns = outbreak.population, outbreak.vaccinated.sum(axis=0), outbreak.exposed
    for label, people, vaccinated, exposed in zip(
        region.groups.labels, *(column.tolist() for column in columns), strict=True
    ):
        room = people * (1 + 1e-12)  # Shares that add up to 1 can round above it.
        if vaccinated > room:
            raise InputError(
                f"vaccines: {vaccinated:,.12g} are vaccinated in {label}, a group of "
                f"{people:,.12g} people. Lower `vaccinated` or `vaccinated_share`: "
                "one number counts for each group, and the vaccines add up."
            )
        if vaccinated + exposed > room:
            raise InputError(
                f"initial_exposed: {exposed:,.12g} in {label}, which has only "
                f"{max(people - vaccinated, 0):,.12g} unvaccinated people. "
                "Lower it for that group."
            )


def _check_size(outbreak: Outbreak) -> None:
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
    vaccines, groups = outbreak.rate.shape
    if (5 + 2 * vaccines) * groups * outbreak.days > _MOST_DAILY_VALUES:
        raise InputError(
            f"days: {outbreak.days} days of {groups} groups and {vaccines} vaccines are more than "
            f"{_MOST_DAILY_VALUES:,} daily values. Shorten `days`, or merge groups."
        )
