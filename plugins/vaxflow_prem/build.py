"""Prem's matrices and a population, as a dataset."""

from pathlib import Path

import numpy as np
import xarray as xr

from vaxflow import data
from vaxflow.plugin import Groups, InputError, located
from vaxflow_prem.packaged import read_packaged
from vaxflow_prem.parameters import PremParameters
from vaxflow_prem.published import (
    AGE_LIMITS,
    DEFAULT_YEAR,
    SETTINGS,
    Matrices,
    read_published,
    read_published_population,
)

_CITATIONS = {
    2017: "Prem K, Cook AR, Jit M (2017). Projecting social contact matrices in 152 countries "
    "using contact surveys and demographic data. PLoS Comput Biol 13(9): e1005697.",
    2021: "Prem K, van Zandvoort K, Klepac P, et al. (2021). Projecting contact matrices in 177 "
    "geographical regions: an update and comparison with empirical data for the COVID-19 era. "
    "PLoS Comput Biol 17(7): e1009098.",
}
_MATRIX = ("group", "contact_group")


def load(parameters: PremParameters) -> xr.Dataset:
    """The dataset in Prem's 16 age groups."""
    if parameters.files is None:
        matrices = read_packaged(parameters.edition)
    else:
        matrices = read_published(parameters.files, parameters.edition)
    codes = sorted(matrices.by_country)
    if wanted := [parameters.country] if parameters.country else parameters.regions:
        codes = data.match_regions(wanted, codes)
    dataset = _with_population(_contacts(matrices, codes, parameters), parameters)
    if parameters.reciprocal:
        dataset = data.make_reciprocal(dataset)
    editions = [str(matrices.editions[code]) for code in codes]
    dataset.coords["edition"] = ("region", np.resize(editions, dataset.sizes["region"]))
    return _described(dataset, matrices, codes, parameters)


def _contacts(matrices: Matrices, codes: list[str], parameters: PremParameters) -> xr.Dataset:
    stacked = np.array([matrices.by_country[code] for code in codes])
    weights = np.array([getattr(parameters.settings, name) for name in SETTINGS])
    labels = list(Groups.from_limits(AGE_LIMITS).labels)
    dataset = xr.Dataset(
        {"contacts": (("region", *_MATRIX), stacked[:, 0])},
        {"region": codes, **dict.fromkeys(_MATRIX, labels)},
    )
    if stacked.shape[1] == 1:
        if (weights != 1).any():
            raise InputError(
                "`settings` needs the files of home, work, school and other. Add them."
            )
        return dataset
    by_setting = stacked[:, 1:] * weights[:, None, None]
    dataset["contacts_by_setting"] = (("region", "setting", *_MATRIX), by_setting)
    if (weights != 1).any():
        dataset["contacts"] = (("region", *_MATRIX), sum(by_setting.swapaxes(0, 1)))
    return dataset.assign_coords(setting=list(SETTINGS))


def _with_population(contacts: xr.Dataset, parameters: PremParameters) -> xr.Dataset:
    codes, path = contacts["region"].data.tolist(), parameters.population
    year, split = parameters.year or DEFAULT_YEAR, bool(parameters.age_groups)
    un = data.regroup_ages(data.un_population(codes, year), AGE_LIMITS)
    if path is None:
        return data.join_tables(contacts, un)
    population = _own_population(path, codes, parameters)
    with located(str(path)):
        if parameters.country:
            whole = data.join_tables(contacts, un)
            dataset = data.share_contacts(whole, population, split=split)
            un = un.isel(region=[0] * dataset.sizes["region"])
        else:
            dataset = data.join_tables(contacts, population, split=split)
            dataset.coords["region_name"] = un["region_name"].variable
    dataset["life_expectancy"] = un["life_expectancy"].variable
    if un.indexes["fine_group"].equals(dataset.indexes.get("fine_group")):
        dataset["fine_life_expectancy"] = un["fine_life_expectancy"].variable
    note = f"Life expectancy is the UN's for the whole country in {year}."
    notes = "\n".join([*dataset.attrs.get("notes", "").splitlines(), note])
    return dataset.assign_attrs(un.attrs | {"notes": notes})


def _own_population(path: Path, codes: list[str], parameters: PremParameters) -> xr.Dataset:
    if path.suffix.lower() in (".rdata", ".rda"):
        return read_published_population(path, codes, parameters.year)
    try:
        population = data.read_population(
            path,
            parameters.regions if parameters.country else codes,
            year=parameters.year or DEFAULT_YEAR,
            nearest_year=parameters.year is None,
            decimal=parameters.decimal,
            thousands=parameters.population_in_thousands,
            layout=parameters.population_layout,
            accept=parameters.accept,
        )
    except InputError as error:
        if parameters.country or "there is no region" not in str(error):
            raise
        example = codes[0] if len(codes) == 1 else "KEN"
        raise InputError(
            f"{error} For the districts of one country, write `country: {example}` "
            "in place of `regions`."
        ) from None
    if parameters.country and parameters.population_in_thousands is None:
        whole = population.sum("region").expand_dims(region=codes)
        with located(str(path)):
            data.refuse_unstated_thousands(whole)
    return population


def _described(
    dataset: xr.Dataset, matrices: Matrices, codes: list[str], parameters: PremParameters
) -> xr.Dataset:
    editions = sorted({matrices.editions[code] for code in codes}, reverse=True)
    notes = ["Prem's matrices are projected from surveys in other countries, not measured."]
    warnings = []
    if parameters.files is None and 2017 in editions:
        older = ", ".join(code for code in codes if matrices.editions[code] == 2017)
        notes.append(f"The 2021 edition lacks {older}, so their matrices are from 2017.")
    if matrices.area:
        notes.append(f"The matrices are for {matrices.area} areas.")
        if parameters.population is None:
            warnings.append(
                f"The matrices are {matrices.area}, but the population is the whole country's. "
                f"Give `population`, such as the authors' pop{matrices.area.capitalize()}.rdata."
            )
    weights = {name: w for name, w in parameters.settings.model_dump().items() if w != 1}
    if weights:
        listed = ", ".join(f"{name} by {weight:g}" for name, weight in weights.items())
        notes.append(f"Contacts are weighted: {listed}.")
    added = {
        "citation": [_CITATIONS[year] for year in editions],
        "licence": ["Prem's matrices: GPL-3.0"],
        "notes": notes,
        "warnings": warnings,
    }
    lines = {key: [*own, *dataset.attrs.get(key, "").splitlines()] for key, own in added.items()}
    return dataset.assign_attrs({key: "\n".join(own) for key, own in lines.items() if own})
