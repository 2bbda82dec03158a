"""The groups of a population, and values given by group."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from vaxflow.errors import InputError, listing, suggestion
from vaxflow.labels.ages import age_range, is_numbering

_WORD = re.compile(r"[^\W\d_]+|\d+(?:\.\d+)?|\S")
_MONTHS = re.compile(r"\W*(months?|mo|mois|meses|monate)\b", re.IGNORECASE)
_MOST_WORDS = 30


@dataclass(frozen=True)
class Groups:
    """Labelled groups in order: ages, or anything else."""

    labels: tuple[str, ...]
    wider: tuple[int, ...] = ()
    """Each group's place among a study's wider `age_groups`, which a list may go by."""

    @classmethod
    def from_limits(cls, limits: Sequence[int]) -> "Groups":
        """Age groups from their lower limits; the last is open-ended."""
        closed = [f"{a}-{b - 1}" if b - a > 1 else f"{a}" for a, b in pairwise(limits)]
        return cls((*closed, f"{limits[-1]}+"))

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def ages(self) -> tuple[tuple[float, float], ...] | None:
        """Each group's half-open range of years, or None where the groups are not ages."""
        if is_numbering(self.labels):
            return None
        ranges = [found for label in self.labels if (found := age_range(label))]
        adjoining = all(a[1] == b[0] for a, b in pairwise(ranges))
        return tuple(ranges) if len(ranges) == len(self) and adjoining else None

    @cached_property
    def _stated_ages(self) -> dict[int, tuple[float, float]]:
        """By position, the ages that a label states, alone or beside words, as in `0-19 risk`."""
        if is_numbering(self.labels):
            return {}
        return {i: ages for i, label in enumerate(self.labels) if (ages := _ages_in(label))}

    def members(self, label: str, key: str) -> list[int]:
        """The positions of the groups that a label or an age range covers."""
        found = self._overlapping(label, key)
        for position in found:
            self._refuse_cut(label, position, key)
        return found

    def _overlapping(self, label: str, key: str) -> list[int]:
        wanted, ages = age_range(label), self._stated_ages
        if wanted is None or not ages:
            if label in self.labels:
                return [self.labels.index(label)]
            raise InputError(f"{key}: '{label}' is not a group. {suggestion(label, self.labels)}")
        low, high = wanted
        found = [i for i, (a, b) in ages.items() if a < high and b > low]
        if not found:
            raise InputError(f"{key}: no group is aged {label}. Groups: {listing(self.labels)}.")
        return found

    def _refuse_cut(self, label: str, position: int, key: str) -> None:
        wanted, own = age_range(label), self._stated_ages.get(position)
        if wanted and own and (own[0] < wanted[0] or own[1] > wanted[1]):
            raise InputError(
                f"{key}: the range {label} cuts through {self.labels[position]}. "
                f"Use the limits of {listing(self.labels)}."
            )

    def values(
        self,
        given: float | Sequence[float] | Mapping[str, float],
        key: str,
        default: float | None = None,
    ) -> NDArray[np.float64]:
        """One value for each group, from a `ByGroup` parameter that errors will call `key`.

        A mapping must cover every group, unless there is a `default` for the rest.
        """
        if isinstance(given, int | float):
            return np.array([given] * len(self.labels), dtype=np.float64)
        if isinstance(given, dict | Mapping):
            owners = _owners(self, tuple(given), key, default is not None)
            found = [default if label is None else given[label] for label in owners]
            return np.array(found, dtype=np.float64)
        if self.wider and len(given) == self.wider[-1] + 1:
            return np.array(given, dtype=np.float64)[list(self.wider)]
        if len(given) != len(self):
            raise InputError(
                f"{key}: {len(given)} values for {len(self)} groups ({listing(self.labels)}). "
                "Give one for each, or a single number."
            )
        return np.array(given, dtype=np.float64)

    def counts(
        self,
        given: float | Sequence[float] | Mapping[str, float],
        key: str,
        population: NDArray[np.float64],
    ) -> NDArray[np.float64]:
        """People in each group. A count over several groups is their total, shared by population.

        Groups that a mapping leaves out get none.
        """
        counts = self.values(given, key, 0.0)
        if isinstance(given, Mapping):
            owners = _owners(self, tuple(given), key, True)
            ranges = [label for label in given if owners.count(label) > 1]
            sharing = [np.array(owners, dtype=object) == label for label in ranges]
        else:
            sharing = [np.ones(len(self), dtype=bool)] if isinstance(given, int | float) else []
        for members in sharing:
            people = population[members]
            counts[members] *= people / people.sum() if people.any() else 1 / len(people)
        return counts


def _ages_in(label: str) -> tuple[float, float] | None:
    """The ages that the longest run of a label's words states. The 2 of `ward 2` is no age."""
    words = list(_WORD.finditer(label))[:_MOST_WORDS]
    runs = [(first.start(), last.end()) for first, last in combinations(words, 2)]
    for start, end in sorted([(0, len(label)), *runs], key=lambda run: run[0] - run[1]):
        if ages := age_range(label[start:end]):
            return (ages[0] / 12, ages[1] / 12) if _MONTHS.match(label, end) else ages
    return None


@lru_cache(maxsize=256)
def _owners(
    groups: Groups, given: tuple[str, ...], key: str, may_omit: bool
) -> tuple[str | None, ...]:
    """The label in `given` that covers each group. A sweep asks this at every point."""
    owners: dict[int, str] = {}
    for label in given:
        for i in groups._overlapping(label, key):
            own = groups.labels[i]
            # `0-19 risk`, given by name, overrides the range `0-19`.
            if label != own and own in given and groups.ages is None:
                continue
            groups._refuse_cut(label, i, key)
            if i in owners:
                raise InputError(
                    f"{key}: '{owners[i]}' and '{label}' both cover {groups.labels[i]}. "
                    "Give each group one value."
                )
            owners[i] = label
    missing = [label for i, label in enumerate(groups.labels) if i not in owners]
    if missing and not may_omit:
        raise InputError(f"{key}: no value for {listing(missing)}. Give every group one.")
    return tuple(owners.get(i) for i in range(len(groups)))
