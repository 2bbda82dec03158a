"""An account of who and what is left out of a region's sample."""

import numpy as np

from vaxflow.plugin import Array
from vaxflow_survey.estimate import Indices, Mask
from vaxflow_survey.remarks import counted


class Account:
    """Which diaries and entries are still in, and why the others went."""

    def __init__(self, person: Indices, diary: Indices, share: Array) -> None:
        self.person, self.diary, self.share = person, diary, share
        self.diaries = np.ones(len(person), dtype=bool)
        self.entries = np.ones(len(diary), dtype=bool)
        self._reasons: list[str] = []

    def drop_diaries(self, unwanted: Mask, why: str) -> None:
        if not (unwanted := unwanted & self.diaries).any():
            return
        before = self._people()
        self.diaries &= ~unwanted
        contacts = counted(self._drop(unwanted[self.diary]), "contact")
        people = before - self._people()
        whole = not np.isin(self.person[unwanted], self.person[self.diaries]).any()
        who = counted(people, "participant") if whole else counted(unwanted.sum(), "diary day")
        self._reasons.append(f"{who} {why} ({contacts})")

    def drop_contacts(self, unwanted: Mask, why: str) -> None:
        if lost := self._drop(unwanted):
            self._reasons.append(f"{counted(lost, 'contact')} {why}")

    def _drop(self, unwanted: Mask) -> float:
        lost = float(self.share[unwanted & self.entries].sum())
        self.entries &= ~unwanted
        return lost

    def _people(self) -> int:
        return int(np.count_nonzero(np.bincount(self.person[self.diaries])))

    def losses(self) -> str:
        return f"Left out: {'; '.join(self._reasons)}." if self._reasons else ""

    def __str__(self) -> str:
        people, days = self._people(), self.diaries.sum()
        contacts = counted(self.share[self.entries].sum(), "contact")
        per_day = f" on {days:,} diary days; the matrix is per day" if days > people else ""
        return f"{counted(people, 'participant')} with {contacts}{per_day}. {self.losses()}".strip()
