"""One region's sample, out of a whole survey."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from vaxflow.plugin import Array, InputError, listing
from vaxflow_survey.account import Account
from vaxflow_survey.ages import Ages
from vaxflow_survey.estimate import OLDEST, UNKNOWN_DAY, Indices, Mask, Sample, sum_by_group
from vaxflow_survey.filters import SETTINGS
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
    wanted_diaries: Mask
    wanted_contacts: Mask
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
        row = survey.diaries.participant[diaries]
        person = np.unique(survey.person[row], return_inverse=True)[1]
        age, contact_age = survey.participant_ages.of_row[row], survey.contact_ages.of_row[contact]
        ageless = np.isnan(survey.contact_ages.low)[contact_age]
        years = population.spread(survey.participant_ages)
        stratum, stratum_population = population.strata()

        account = Account(person, diary, survey.entries.share[own])
        account.drop_diaries(~self.wanted_diaries[diaries], "outside the filter")
        account.drop_diaries(np.isnan(survey.participant_ages.low)[age], "with no age")
        _drop_outside(account.drop_diaries, survey.participant_ages, age, edges)
        if "age" in self.parameters.weights:
            nobody = (years * stratum_population[stratum]).sum(axis=1) == 0
            account.drop_diaries(nobody[age], "of an age with no population")
        if self.parameters.missing_ages == "drop_participant":
            vague = np.isin(person, person[diary[account.entries & ageless]])
            account.drop_diaries(vague, "who gave no age for a contact")
        self._warn_of_empty_diaries(region, account)
        account.drop_contacts(~self.wanted_contacts[contact], "outside the filter")
        self._settle_missing_ages(region, account, ageless)
        # Contacts outside the groups stay in the tally, to take their share of those with no age.
        kept, entries = account.diaries, account.entries.copy()
        _drop_outside(account.drop_contacts, survey.contact_ages, contact_age, edges)

        participant = np.unique(person[kept], return_inverse=True)[1]
        fractions = sum_by_group(years, edges)
        parts = csr_array(fractions)[age[kept]].tocoo()
        days = np.bincount(participant)[participant]
        sizes = np.bincount(parts.col, parts.data / days[parts.row], len(population.groups))
        self._check_groups(region, sizes.astype(float).round(9), population, account)
        self.remarks.notes.append(f"{region}: {account}")
        if "day_of_week" in self.parameters.weights:
            self._remark_on_days(region, self.kind_of_day[diaries][kept])

        settings = 1 if self.setting is None else len(SETTINGS)
        slot = diary if self.setting is None else diary * settings + self.setting[contact]
        where, share = (slot[entries], contact_age[entries]), account.share[entries]
        # Fractions are sorted, so that their sums do not depend on the file's order.
        order = slice(None) if (share == 1).all() else np.lexsort((share, *where))
        columns = _columns(population, survey.contact_ages)
        shape = len(diaries) * settings, columns.shape[0]
        by_range = csr_array((share[order], (where[0][order], where[1][order])), shape)
        slots = np.flatnonzero(kept)[parts.row, None] * settings + np.arange(settings)
        met = (by_range[slots.ravel()] @ columns).tocoo()
        part, setting = np.divmod(met.row, settings)
        cells = settings, len(sizes), columns.shape[1]
        cell = np.ravel_multi_index((setting, parts.col[part], met.col), cells)
        return Sample(
            participant=participant,
            kind_of_day=self.kind_of_day[diaries][kept],
            age_range=age[kept],
            diary=parts.row,
            group=parts.col,
            fraction=parts.data,
            years=years,
            stratum=stratum,
            stratum_population=stratum_population,
            edges=edges,
            population=population.by_group,
            contacts=csr_array((met.data, (cell, part)), (np.prod(cells), parts.nnz)),
        )

    def _check_groups(
        self, region: str, sizes: Array, population: Population, account: Account
    ) -> None:
        labels = np.array(population.groups.labels)
        if not sizes.any():
            raise InputError(f"{region} has no participants left. {account.losses()}".strip())
        if not sizes.all():
            merged = [int(population.edges[0]), *population.edges[:-1][sizes > 0][1:].tolist()]
            raise InputError(
                f"{region} has no participants aged {listing(labels[sizes == 0])}. Merge such a "
                f"group with a neighbour, as in `age_groups: {merged}`. {account.losses()}".strip()
            )
        if (few := sizes < _FEW_PARTICIPANTS).any():
            groups = listing(f"{a} ({n:.2g})" for a, n in zip(labels[few], sizes[few], strict=True))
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

    def _settle_missing_ages(self, region: str, account: Account, ageless: Mask) -> None:
        if not (missing := account.share[account.entries & ageless].sum()):
            return
        share = missing / account.share[account.entries].sum()
        fate = "shared out as their group's others are (by population, if it has no others)"
        lines = self.remarks.warnings if share > _MANY_MISSING_AGES else self.remarks.notes
        if self.parameters.missing_ages != "share_out":
            account.drop_contacts(ageless, "with no age")
            fate = "left out, so the matrix is too low. `missing_contact_age: share_out` keeps them"
            if self.parameters.missing_contact_age is None:  # `midpoint` chose it, not the user
                lines = self.remarks.warnings
        lines.append(f"{region}: contacts with no age ({missing:,.0f}, or {share:.1%}) are {fate}.")

    def _remark_on_days(self, region: str, kind_of_day: Indices) -> None:
        days = np.bincount(kind_of_day, minlength=3)
        if days[UNKNOWN_DAY] or not days[:UNKNOWN_DAY].all():
            self.remarks.notes.append(
                f"{region}: the diaries are of {counted(days[0], 'weekday')}, "
                f"{counted(days[1], 'weekend day')} and {counted(days[2], 'unknown day')}."
            )


def _drop_outside(
    drop: Callable[[Mask, str], None], ages: Ages, of: Indices, edges: Indices
) -> None:
    drop((ages.high < edges[0])[of], f"younger than {edges[0]}")
    drop((ages.low >= edges[-1])[of], f"aged {edges[-1]} or more")


def _columns(population: Population, ages: Ages) -> csr_array:
    """How each range is shared between the groups, the ages outside them, and no age."""
    shares = sum_by_group(population.spread(ages), np.r_[0, population.edges, OLDEST + 1])
    return csr_array(np.c_[shares[:, 1:-1], shares[:, 0] + shares[:, -1], np.isnan(ages.low)])
