"""Tables of remaining life expectancy, by group or at exact ages."""

import re
from collections.abc import Collection
from math import inf
from pathlib import Path

import numpy as np
import xarray as xr

from vaxflow.data.bands import LAST_AGE, cuts, overlap
from vaxflow.data.dataset import labels_of
from vaxflow.data.population import chosen_sexes, read_by_group
from vaxflow.data.region import Array
from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import Range, age_ranges, group_key, is_numbering
from vaxflow.labels.vocabulary import is_total
from vaxflow.tables import values
from vaxflow.tables.entries import place_of
from vaxflow.tables.keys import Contradiction, Layout
from vaxflow.tables.reading import Reading

_LONGEST_LIFE = 150
_LATEST_MEAN_DEATH = 125
_OLD_ENOUGH = 80


def read_life_expectancy(
    path: Path,
    population: xr.Dataset,
    *,
    year: int | None = None,
    decimal: str | None = None,
    layout: Layout | None = None,
    accept: Collection[Contradiction] = (),
) -> xr.DataArray:
    """The mean remaining years of life in the regions and groups of `population`.

    A table that names no region serves them all.
    """
    reading = Reading(
        Path(path), "life_expectancy", layout or Layout(), None, year, decimal, accept
    )
    entries, regions = read_by_group(reading), labels_of(population, "region")
    reading.regions = regions if entries["region"].any() else None
    totals = entries["group"].map(is_total)
    entries, labels = values.keep_regions(entries if totals.all() else entries[~totals], reading)
    entries = values.one_of_each(values.keep_year(entries, reading), reading)
    entries = values.with_values(values.repaired(chosen_sexes(entries, reading), "group", reading))
    if entries["sex"].nunique() > 1:
        raise InputError(f"{path}: life expectancy is by sex. Give it for both sexes together.")
    if (longest := entries["value"].max()) > _LONGEST_LIFE:
        raise InputError(
            f"{place_of(entries.iloc[entries['value'].argmax()])}: {longest:g} is not a life "
            "expectancy. Give the remaining life in years."
        )
    typed = list(entries["group"].unique())
    bare = all(re.fullmatch(r"(age)? ?\d+\+?", label, re.I) for label in typed)
    at_exact_ages = bare and entries["exact"].all() and not is_numbering(typed)
    entries, groups = values.name_groups(entries, "group", reading)
    years = values.to_array(entries, {"region": labels, "group": groups}, reading)
    years = np.broadcast_to(years, (len(regions), len(groups))).copy()
    found = values.understood(entries, reading.regions or [], groups)
    reading.notes.append(
        f"Life expectancy{'' if reading.regions else ', for every region'}: {found}."
    )

    wanted = labels_of(population, "group")
    given, needed = age_ranges(groups), age_ranges(wanted)
    keys = [group_key(label) for label in groups]
    if given:
        _check_remaining(path, years, groups, given)
    if at_exact_ages and given and needed and given[0][0] <= needed[0][0]:
        reading.notes.append("Life expectancy at exact ages is averaged over each group.")
        if given[-1][0] < min(needed[-1][1], _OLD_ENOUGH):
            reading.warn(
                f"the table ends at the exact age {given[-1][0]:.0f}, so everyone older gets that "
                "age's life expectancy, which is too long. Add older ages, or label groups (60+)."
            )
        years = _from_exact_ages(years, [low for low, _ in given], needed)
    elif set(keys) >= set(map(group_key, wanted)):
        years = years[:, [keys.index(group_key(label)) for label in wanted]]
    elif given and needed and _covers(given, needed) and not cuts(needed, given):
        years = years[:, overlap(given, needed).old]
    elif given and needed and _covers(given, needed) and not cuts(given, needed):
        pieces = overlap(needed, given)
        people = np.broadcast_to(pieces.shares, (len(regions), len(pieces.shares)))
        years = overlap(pieces.pieces, needed).mean(years[:, pieces.new], people)
    else:
        raise InputError(
            f"{path}: life expectancy is for the groups {listing(groups)}, but the population is "
            f"for {listing(wanted)}. Use the same groups, or exact ages in a column `age`."
        )
    coordinates = population["population"].coords
    return xr.DataArray(years, coordinates, ("region", "group"), attrs=reading.attrs())


def _check_remaining(path: Path, years: Array, groups: list[str], ages: list[Range]) -> None:
    for group, (low, _), most in zip(groups, ages, years.max(axis=0), strict=True):
        if low + most > max(_LATEST_MEAN_DEATH, low + 20):
            raise InputError(
                f"{path}: people aged {group} cannot have {most:g} years left. "
                "Give the remaining years of life, not the expected age at death."
            )


def _covers(given: list[Range], needed: list[Range]) -> bool:
    return given[0][0] <= needed[0][0] and given[-1][1] >= needed[-1][1]


def _from_exact_ages(years: Array, ages: list[float], groups: list[Range]) -> Array:
    """Interpolate to the middle of each year of age, and average over the people of a group."""
    first, last = groups[0][0], groups[-1]
    end = last[1] if last[1] < inf else max(LAST_AGE, last[0] + 1)
    single = [(age, age + 1) for age in range(int(first), int(end))]
    by_year = np.array([np.interp([low + 0.5 for low, _ in single], ages, row) for row in years])
    closed = groups if last[0] < LAST_AGE else [*groups[:-1], (last[0], end)]
    people = np.broadcast_to(overlap(closed, single).shares, by_year.shape)
    return overlap(single, groups).mean(by_year, people)
