"""Contacts and populations from users' own files."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from vaxflow import data
from vaxflow.plugin import InputError, Source, listing
from vaxflow_table.parameters import TableParameters

if TYPE_CHECKING:
    import xarray as xr

_log = logging.getLogger("vaxflow")
_FEWEST_CONTACTS, _MOST_CONTACTS = 0.01, 1000


class TableSource(Source[TableParameters]):
    """Your own contact matrices and populations, from CSV, TSV or xlsx files."""

    Parameters = TableParameters
    packages = ("openpyxl", "pycountry")

    def load(self, parameters: TableParameters) -> "xr.Dataset":
        if parameters.contacts is None:
            dataset = _population(parameters, parameters.regions)
        else:
            dataset = _with_contacts(parameters, parameters.contacts)
        if parameters.age_groups:
            # Here and not later, so that an empty group can be merged with its neighbour.
            dataset = data.regroup_ages(dataset, parameters.age_groups)
        if (empty := dataset["population"].data == 0).any():
            region, group = (index[0] for index in empty.nonzero())
            raise InputError(
                f"{parameters.population}: the group '{dataset['group'].data[group]}' of "
                f"'{dataset['region'].data[region]}' is empty: its population is 0. "
                "Merge it with a neighbour (`age_groups`), or correct the value."
            )
        if parameters.reciprocal:
            dataset = data.make_reciprocal(dataset)
        credit = {"citation": parameters.citation, "licence": parameters.licence}
        return dataset.assign_attrs({key: text for key, text in credit.items() if text})


def _with_contacts(parameters: TableParameters, path: Path) -> "xr.Dataset":
    assert parameters.rows is not None
    contacts = data.read_contacts(
        path,
        parameters.regions,
        rows=parameters.rows,
        groups=parameters.matrix_groups,
        year=parameters.year,
        decimal=parameters.decimal,
    )
    named = "region" in contacts.coords
    population = _population(parameters, contacts["region"].data.tolist() if named else None)
    if not named and population.sizes["region"] > 1:
        raise InputError(
            f"{path}: a table with no `region` column serves one region, but "
            f"{parameters.population} holds {population.sizes['region']}. "
            "Choose one with `regions`."
        )
    limits = parameters.age_groups or []
    if "group" not in contacts.coords and len(limits) == contacts.sizes["group"]:
        own = population["group"].data.tolist()
        population = data.regroup_ages(population, limits)
        if len(own) == len(limits) and own != population["group"].data.tolist():
            raise InputError(
                f"{path}: the matrix has no labels, and its groups could be those of `age_groups` "
                f"or the population's ({listing(own)}). Declare them with `matrix_groups`."
            )
    try:
        dataset = data.join_tables(contacts, population, split=bool(parameters.age_groups))
    except InputError as error:
        raise InputError(f"{path} and {parameters.population}: {error}") from None
    _check_size(path, dataset)
    return data.warn_if_transposed(dataset)


def _check_size(path: Path, dataset: "xr.Dataset") -> None:
    """Totals and rates per pair have another pattern, which calibration would hide."""
    daily = dataset["contacts"].data.sum(axis=-1).max(axis=-1)
    odd = (daily > _MOST_CONTACTS) | ((daily > 0) & (daily < _FEWEST_CONTACTS))
    if odd.any():
        _log.warning(
            "%s: the busiest group of '%s' has %.3g contacts a day. Give the mean contacts of one "
            "person, not a group's total or a rate for each pair of people.",
            *(path, dataset["region"].data[odd][0], daily[odd][0]),
        )


def _population(parameters: TableParameters, regions: list[str] | None) -> "xr.Dataset":
    dataset = data.read_population(
        parameters.population,
        regions,
        year=parameters.year,
        decimal=parameters.decimal,
        thousands=parameters.population_in_thousands,
        warn_of_others=parameters.regions is None,
    )
    if parameters.life_expectancy is not None:
        dataset["life_expectancy"] = data.read_life_expectancy(
            parameters.life_expectancy, dataset, year=parameters.year, decimal=parameters.decimal
        )
    return dataset
