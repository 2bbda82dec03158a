"""One region's sample, out of a whole survey."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vaxflow.plugin import Array, InputError, listing
from vaxflow_survey.account import Account
from vaxflow_survey.estimate import UNKNOWN_DAY, WEEKDAY, WEEKEND, Indices, Sample, Tally
from vaxflow_survey.filters import SETTINGS, Mask, Selection
from vaxflow_survey.parameters import SurveyParameters
from vaxflow_survey.population import Population
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.survey import Survey

_FEW_PARTICIPANTS = 5
_MANY_EMPTY_DIARIES = 0.25
_MANY_MISSING_AGES = 0.1


@dataclass(frozen=True)
class Sampler:
    survey: Survey
    selection: Selection
    kind_of_day: Indices
    setting: Indices | None
    parameters: SurveyParameters
    remarks: Remarks

    def sample(self, region: str, in_region: Mask, population: Population) -> Sample:
        survey, edges = self.survey, population.edges
        diaries = np.flatnonzero(in_region)
        own = np.flatnonzero(in_region[survey.entries.diary])
        diary = (np.cumsum(in_region) - 1)[survey.entries.diary[own]]
        contact = survey.entries.contact[own]
        person = np.unique(survey.diaries.participant[diaries], return_inverse=True)[1]
        age = survey.participant_age[survey.diaries.participant[diaries]]
        contact_age, chosen = survey.contact_age[contact], self.selection.contacts[contact]
        strata, stratum_population = population.strata()
        stratum = strata[np.nan_to_num(age).astype(np.intp)]

        account = Account(person, diary, survey.entries.share[own])
        account.drop_diaries(~self.selection.diaries[diaries], "outside the filter")
        _drop_by_age(account.drop_diaries, age, edges)
        if "age" in self.parameters.weights:
            account.drop_diaries(stratum_population[stratum] == 0, "of an age with no population")
        if self.parameters.missing_contact_age == "drop_participant":
            ageless = person[diary[account.entries & np.isnan(contact_age)]]
            account.drop_diaries(np.isin(person, ageless), "who gave no age for a contact")
        self._warn_of_empty_diaries(region, account)
        self._warn_of_missing_ages(region, np.isnan(contact_age[account.entries & chosen]))
        _drop_by_age(account.drop_contacts, contact_age, edges)
        account.drop_contacts(~chosen, "outside the filter")

        kept, entries = account.diaries, account.entries
        participant = np.unique(person[kept], return_inverse=True)[1]
        group = np.searchsorted(edges, age[kept], side="right") - 1
        self._check_groups(region, participant, group, population, account)
        self.remarks.notes.append(f"{region}: {account}")
        kind_of_day = self.kind_of_day[diaries][kept]
        if "day_of_week" in self.parameters.weights:
            self._remark_on_days(region, kind_of_day)

        size = len(population.groups)
        row = (np.cumsum(kept) - 1)[diary[entries]]
        cell = group[row] * size + np.searchsorted(edges, contact_age[entries], side="right") - 1
        setting = None if self.setting is None else self.setting[contact[entries]]
        contacts, *by_setting = _tallies(row, cell, account.share[entries], setting, size**2)
        return Sample(
            participant=participant,
            group=group,
            kind_of_day=kind_of_day,
            age_stratum=stratum[kept],
            stratum_population=stratum_population,
            population=population.by_group,
            contacts=contacts,
            contacts_by_setting=tuple(by_setting),
        )

    def _check_groups(
        self,
        region: str,
        participant: Indices,
        group: Indices,
        population: Population,
        account: Account,
    ) -> None:
        labels = np.array(population.groups.labels)
        first_diary = np.unique(participant, return_index=True)[1]
        sizes = np.bincount(group[first_diary], minlength=len(labels))
        if not sizes.any():
            raise InputError(f"{region} has no participants left. {account.losses()}".strip())
        if not sizes.all():
            merged = [int(low) for low in population.edges[:-1][sizes > 0]]
            merged[0] = int(population.edges[0])
            raise InputError(
                f"{region} has no participants aged {listing(labels[sizes == 0])}. Merge such a "
                f"group with a neighbour, as in `age_groups: {merged}`. {account.losses()}".strip()
            )
        if (few := sizes < _FEW_PARTICIPANTS).any():
            groups = listing(f"{a} ({n})" for a, n in zip(labels[few], sizes[few], strict=True))
            noise = ", and the bootstrap understates that" if self.parameters.bootstrap else ""
            self.remarks.warnings.append(
                f"{region} has fewer than {_FEW_PARTICIPANTS} participants aged {groups}. Their "
                f"contacts are very uncertain{noise}. Wider `age_groups` are safer."
            )

    def _warn_of_empty_diaries(self, region: str, account: Account) -> None:
        total = account.diaries.sum()
        empty = total - np.count_nonzero(np.bincount(account.diary[account.entries]))
        if empty > _MANY_EMPTY_DIARIES * total:
            self.remarks.warnings.append(
                f"{region}: {empty:,} of {total:,} diary days hold no contact, and count as days "
                "without any. Check that the contacts' file is whole."
            )

    def _warn_of_missing_ages(self, region: str, missing: Mask) -> None:
        if missing.sum() > _MANY_MISSING_AGES * len(missing):
            self.remarks.warnings.append(
                f"{region}: {missing.mean():.0%} of contacts have no age and are left out, so "
                "the matrix is too low, and its pattern may be skewed."
            )

    def _remark_on_days(self, region: str, kind_of_day: Indices) -> None:
        days = np.bincount(kind_of_day, minlength=3)
        if days[UNKNOWN_DAY] == days.sum():
            self.remarks.notes.append(f"{region}: with no dayofweek, days are not weighted.")
            return
        if days[UNKNOWN_DAY]:
            self.remarks.notes.append(
                f"{region}: the day of the week is unknown for "
                f"{counted(days[UNKNOWN_DAY], 'diary day')}."
            )
        for kind, name in ((WEEKDAY, "weekday"), (WEEKEND, "weekend day")):
            if not days[kind]:
                self.remarks.notes.append(f"{region}: no diary is known to be of a {name}.")


def _drop_by_age(drop: Callable[[Mask, str], None], age: Array, edges: Array) -> None:
    drop(np.isnan(age), "with no age")
    drop(age < edges[0], f"younger than {edges[0]:g}")
    drop(age >= edges[-1], f"aged {edges[-1]:g} or more")


def _tallies(
    row: Indices, cell: Indices, share: Array, setting: Indices | None, cells: int
) -> Iterator[Tally]:
    """All contacts, then each setting's. Sorted, so that sums do not depend on the file's order."""
    key = row * cells + cell
    order = np.argsort(key) if (share == 1).all() else np.lexsort((share, key))
    parts = [] if setting is None else [order[setting[order] == i] for i in range(len(SETTINGS))]
    for part in (order, *parts):
        starts = np.flatnonzero(np.diff(key[part], prepend=-1))
        first = part[starts]
        yield Tally(row[first], cell[first], np.add.reduceat(share[part], starts))
