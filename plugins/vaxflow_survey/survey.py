"""A whole survey: its participants, their diaries and their contacts, joined."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from vaxflow.plugin import Array, InputError
from vaxflow_survey.diaries import DAY_COLUMNS, Diaries, Entries, link
from vaxflow_survey.origin import Origin
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.tables import Attachment, Records, Table, read, taken
from vaxflow_survey.values import ages, as_text


@dataclass(frozen=True)
class Survey:
    participants: Records
    participant_age: Array
    contacts: Records
    contact_age: Array
    diaries: Diaries
    entries: Entries

    def diary_column(self, name: str) -> "pd.Series | None":
        """For each diary, a column of its day, its participant or their household."""
        if (column := self.diaries.column(name)) is not None:
            return column
        column = self.participants.column(name)
        return None if column is None else taken(column, self.diaries.participant)

    def column_names(self) -> list[str]:
        sday = [] if self.diaries.sday is None else list(self.diaries.sday.frame.columns)
        return sorted({*self.participants.names(), *self.contacts.names(), *sday})


def read_survey(origin: Origin, remarks: Remarks) -> Survey:
    people, met = _participants(origin), _contacts(origin)

    def attach(base: Table, role: str, key: str, *further_keys: str) -> Attachment:
        return Attachment(base, partial(read, origin, role), key, further_keys)

    participants = Records(
        people,
        (
            attach(people, "hh_common", "hh_id"),
            attach(people, "participant_extra", "part_id"),
            attach(people, "hh_extra", "hh_id"),
        ),
    )
    contacts = Records(met, (attach(met, "contact_extra", "cont_id", "part_id", *DAY_COLUMNS),))
    owner = people.positions(met.frame, ["part_id"])
    if (owner < 0).all():
        raise InputError(
            f"{met.name}: no part_id matches one in {people.name}. "
            "Check that both files are of one survey."
        )
    if orphans := (owner < 0).sum():
        remarks.warnings.append(
            f"Left out: {counted(orphans, 'contact')} whose part_id is no participant's."
        )
    return Survey(
        participants,
        ages(people.frame, "part_age", people.name, remarks),
        contacts,
        ages(met.frame, "cnt_age", met.name, remarks),
        *link(people, read(origin, "sday"), contacts, owner, remarks),
    )


def _participants(origin: Origin) -> Table:
    """In the order of their ids, so that the bootstrap does not depend on the file's order."""
    table = read(origin, "participant_common")
    assert table is not None
    table.require("part_id").require("part_age", "part_age_exact", "part_age_est_min")
    if (nameless := table.frame["part_id"].isna()).any():
        raise InputError(
            f"{table.name}, row {nameless.idxmax()}: there is no part_id. "
            "Fill it in, or remove the row."
        )
    frame = table.unique(["part_id"]).frame
    ids = frame["part_id"] if frame["part_id"].dtype.kind == "i" else as_text(frame["part_id"])
    order = np.argsort(ids.to_numpy().astype(np.dtypes.StringDType()), kind="stable")
    return Table(table.name, frame.iloc[order])


def _contacts(origin: Origin) -> Table:
    table = read(origin, "contact_common")
    assert table is not None
    table.require("part_id").require("cnt_age_exact", "cnt_age", "cnt_age_est_min")
    # Without ids, two equal rows can be two people.
    if not table.having("cont_id"):
        return table
    return table.unique(["cont_id", "part_id", *table.having(*DAY_COLUMNS)])
