"""A contact matrix from weighted diaries, by the rules of the R package socialmixr."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array

Indices = NDArray[np.intp]

WEEKDAY, WEEKEND, UNKNOWN_DAY = range(3)


@dataclass(frozen=True)
class Tally:
    """How many contacts each diary has in a cell of the flattened matrix. Zeros are left out."""

    diary: Indices
    cell: Indices
    count: Array


@dataclass(frozen=True)
class Sample:
    """One region's diaries. A diary is one participant's day; the arrays have one entry each."""

    participant: Indices
    group: Indices
    kind_of_day: Indices
    age_stratum: Indices
    stratum_population: Array
    """By stratum."""
    population: Array
    """By group."""
    contacts: Tally
    contacts_by_setting: tuple[Tally, ...]


@dataclass(frozen=True)
class Estimator:
    by_day: bool
    by_age: bool
    max_weight: float | None
    reciprocal: bool

    def weights(self, sample: Sample, copies: Array) -> Array:
        """The weight of all the `copies` of each diary. Each group's weights sum to 1."""
        weight = np.ones(len(copies))
        if self.by_day:
            diaries = np.bincount(sample.kind_of_day, copies, minlength=3)
            diaries[UNKNOWN_DAY] = diaries.sum()
            weight *= (np.array([5, 2, 7]) / np.maximum(diaries, 1))[sample.kind_of_day]
        if self.by_age:
            diaries = np.bincount(sample.age_stratum, copies, len(sample.stratum_population))
            weight *= (sample.stratum_population / np.maximum(diaries, 1))[sample.age_stratum]
        if self.max_weight is not None:
            mean = np.bincount(sample.group, weight * copies) / np.bincount(sample.group, copies)
            weight = np.minimum(weight / mean[sample.group], self.max_weight)
        weight *= copies
        return weight / np.bincount(sample.group, weight)[sample.group]

    def matrix(self, sample: Sample, tally: Tally, weights: Array) -> Array:
        """Mean daily contacts; rows are the participants' groups."""
        size = len(sample.population)
        cells = np.bincount(tally.cell, weights[tally.diary] * tally.count, size * size)
        matrix = cells.reshape(size, size).astype(np.float64)
        if not self.reciprocal:
            return matrix
        people = sample.population[:, None]
        totals = matrix * people
        return (totals + totals.T) / (2 * people)
