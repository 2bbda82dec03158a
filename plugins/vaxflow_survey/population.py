"""The populations that a survey's matrices stand for."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import inf

import numpy as np
import xarray as xr

from vaxflow.data import read_population, regroup_ages, un_population
from vaxflow.plugin import Array, Groups, InputError, listing, located
from vaxflow_survey.ages import Ages
from vaxflow_survey.estimate import OLDEST, Indices
from vaxflow_survey.parameters import SurveyParameters

_DEFAULT_LIMITS = list(range(0, 71, 5))
# socialmixr rounds each year of age to whole people. That would distort villages and shares.
_FEWEST_TO_ROUND = 1000
_YEARS = np.arange(OLDEST + 1)
# As in regrouping, an open-ended band falls in a straight line to nearly nothing at age 100.
_FALL = np.maximum(99.5 - _YEARS, 1e-12)


@dataclass(frozen=True)
class Population:
    """One region's people."""

    groups: Groups
    by_group: Array
    bands: Groups
    by_band: Array
    """As they were given."""

    @property
    def edges(self) -> Indices:
        """The lower limit of each group, and the end of the last."""
        ages = _ages(self.groups)
        return np.array([*(low for low, _ in ages), min(ages[-1][1], OLDEST + 1)], dtype=np.intp)

    def by_year(self) -> Array:
        """The people in each year of age. Ages that the table lacks follow its nearest year."""
        people = np.zeros(OLDEST + 1)
        bands = _ages(self.bands)
        for (low, high), count in zip(bands, self.by_band, strict=True):
            if high < inf:
                people[int(low) : int(high)] = count / (high - low)
            else:
                people[int(low) :] = count * _FALL[int(low) :] / _FALL[int(low) :].sum()
        first, last = int(bands[0][0]), int(min(bands[-1][1] - 1, OLDEST))
        people[:first] = people[first]
        people[last:] = people[last] * (_FALL[last:] / _FALL[last])
        return people

    def spread(self, ages: Ages) -> Array:
        """Each range's share in each year of age: by population, or even if it holds nobody."""
        inside = (ages.low[:, None] <= _YEARS) & (ages.high[:, None] >= _YEARS)
        people = inside * self.by_year()
        people = np.where(people.any(axis=1, keepdims=True), people, inside)
        total = people.sum(axis=1, keepdims=True)
        return people / np.where(total > 0, total, 1)

    def strata(self) -> tuple[Indices, Array]:
        """For age weights: the stratum of each year of age, and the people in each stratum.

        A stratum is one year, but an open-ended band's part of each group is one stratum.
        """
        stratum = _YEARS.copy()
        low, high = _ages(self.bands)[-1]
        if high == inf:
            for first, end in pairwise(np.maximum(self.edges, int(low))):
                stratum[first:end] = first
        people = np.bincount(stratum, self.by_year())
        return stratum, np.where(people >= _FEWEST_TO_ROUND, people.round(), people)


def populations(
    years: Mapping[str, int | None], parameters: SurveyParameters
) -> tuple[xr.Dataset, list[Population]]:
    """The dataset's variables by age, and the same people for each region of `years`."""
    given = _given(years, parameters)
    bands = Groups(tuple(map(str, given["group"].to_numpy())))
    with located("population"):
        limits = parameters.age_groups or _default_limits(bands)
        _ages(bands)
    with located("age_groups"):
        dataset = regroup_ages(given, limits)
    groups = Groups(tuple(map(str, dataset["group"].to_numpy())))
    by_group, by_band = (
        found["population"].transpose("region", "group").to_numpy() for found in (dataset, given)
    )
    for region, people in zip(years, by_group, strict=True):
        if not (people > 0).all():
            raise InputError(
                f"population: {region} has nobody aged {groups.labels[np.argmin(people > 0)]}. "
                "Merge that group with a neighbour in `age_groups`."
            )
    regions = zip(by_group, by_band, strict=True)
    return dataset, [Population(groups, a, bands, b) for a, b in regions]


def _given(years: Mapping[str, int | None], parameters: SurveyParameters) -> xr.Dataset:
    regions = list(years)
    parts = []
    for year in dict.fromkeys(years.values()):
        own = [region for region in regions if years[region] == year]
        if parameters.population is not None:
            table = read_population(
                parameters.population,
                regions,
                year=year,
                nearest_year=parameters.year is None,
                decimal=parameters.decimal,
                thousands=parameters.population_in_thousands,
                layout=parameters.population_layout,
                accept=parameters.accept,
            )
            parts.append(table.assign_coords(region=regions).sel(region=own))
        elif year is None:
            raise InputError(
                f"the survey does not say in which year it was held in {listing(own)}. "
                "Give `year` to use the UN's population, or give `population`."
            )
        else:
            parts.append(_from_the_un(own, year))
    if len(parts) == 1:
        return parts[0]
    attrs = {
        key: "\n".join(dict.fromkeys(str(part.attrs[key]) for part in parts if key in part.attrs))
        for key in {key for part in parts for key in part.attrs}
    }
    return xr.concat(parts, "region", join="exact").sel(region=regions).assign_attrs(attrs)


def _from_the_un(regions: list[str], year: int) -> xr.Dataset:
    try:
        return un_population(regions, year)
    except InputError as error:
        hint = "" if "`population`" in str(error) else " For any other place, give `population`."
        raise InputError(f"the survey's country: {error}{hint}") from None


def _default_limits(bands: Groups) -> list[int]:
    own = [int(low) for low, _ in _ages(bands)]
    return _DEFAULT_LIMITS if set(own) >= set(_DEFAULT_LIMITS) else own


def _ages(groups: Groups) -> tuple[tuple[float, float], ...]:
    if groups.ages is None:
        raise InputError(
            f"a survey needs groups that are ages, such as 0-17, 18-59, 60+. "
            f"These are {listing(groups.labels)}."
        )
    return groups.ages
