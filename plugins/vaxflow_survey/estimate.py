"""A contact matrix from weighted diaries. With exact ages, these are socialmixr's rules."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from vaxflow.plugin import Array
from vaxflow_survey.parameters import SurveyParameters

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

OLDEST = 120
WEEKDAY, WEEKEND, UNKNOWN_DAY = range(3)


def sum_by_group(by_year: Array, edges: Indices) -> Array:
    """Sums over the years of age, which are the last axis, between each two edges."""
    return np.stack([by_year[..., a:b].sum(axis=-1) for a, b in pairwise(edges)], axis=-1)


@dataclass(frozen=True)
class Sample:
    """One region's diaries. A diary is one participant's day.

    A diary has a part in each group that its participant's range of ages reaches.
    """

    participant: Indices
    kind_of_day: Indices
    age_range: Indices
    """These three are by diary."""
    diary: Indices
    group: Indices
    fraction: Array
    """These three are by part."""
    years: Array
    """How each range of ages is shared between the years of age."""
    stratum: Indices
    """By year of age."""
    stratum_population: Array
    edges: Indices
    population: Array
    contacts: csr_array
    """Turns the parts' weights into a flattened matrix for each setting. Two further columns of
    each hold the contacts outside every group, and those with no age."""


@dataclass(frozen=True)
class Estimator:
    given: SurveyParameters

    def weights(self, sample: Sample, copies: Array) -> Array:
        """The weight of each part, for so many `copies` of each diary. A group's sum to 1."""
        group, weight = sample.group, np.ones(len(sample.group))
        if "day_of_week" in self.given.weights:
            diaries = np.bincount(sample.kind_of_day, copies, minlength=3)
            diaries[UNKNOWN_DAY] = diaries.sum()
            days_each = np.array([5, 2, 7]) / np.maximum(diaries, 1)
            weight *= days_each[sample.kind_of_day[sample.diary]]
        if "age" in self.given.weights:
            weight *= _people_stood_for(sample, copies) / sample.fraction
        amount = copies[sample.diary] * sample.fraction
        if self.given.max_weight is not None:
            mean = np.bincount(group, weight * amount) / np.bincount(group, amount)
            weight = np.minimum(weight / mean[group], self.given.max_weight)
        weight *= amount
        return weight / np.bincount(group, weight)[group]

    def matrices(self, sample: Sample, weights: Array) -> Array:
        """Mean daily contacts in each setting. Rows are the participants' groups."""
        size, people = len(sample.population), sample.population[:, None]
        means = (sample.contacts @ weights).reshape(-1, size, size + 2)
        everywhere = means.sum(axis=0)
        # Contacts with no age follow the group's others, or the population if it has no others.
        aged = everywhere[:, :-1].sum(axis=1, keepdims=True)
        shares = np.tile(people.T / people.sum(), (size, 1))
        np.divide(everywhere[:, :size], aged, out=shares, where=aged > 0)
        matrices: Array = means[..., :size] + means[..., -1:] * shares
        totals, reciprocal = matrices * people, self.given.reciprocal
        return (totals + totals.swapaxes(1, 2)) / (2 * people) if reciprocal else matrices


def _people_stood_for(sample: Sample, copies: Array) -> Array:
    """By part. The people of each age are shared between the diaries that may be of that age."""
    of_range = np.bincount(sample.age_range, copies, len(sample.years))
    diaries = np.bincount(sample.stratum, (of_range[:, None] * sample.years).sum(axis=0))
    each = sample.stratum_population / np.where(diaries > 0, diaries, 1)
    people = sum_by_group(sample.years * each[sample.stratum], sample.edges)
    return people[sample.age_range[sample.diary], sample.group]
