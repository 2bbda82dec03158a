"""A whole survey: its participants, their diaries and their contacts, joined."""

from dataclasses import dataclass, replace

import pandas as pd

from vaxflow.plugin import InputError
from vaxflow_survey.ages import Ages, read_ages
from vaxflow_survey.diaries import Diaries, Entries, link, owners
from vaxflow_survey.estimate import Indices
from vaxflow_survey.reader import Reader, Records
from vaxflow_survey.tables import Table, taken
from vaxflow_survey.values import DAY_COLUMNS, as_text


@dataclass(frozen=True)
class Survey:
    participants: Records
    person: Indices
    """Who each row of the participants is. A panel lists a person once in each wave."""
    participant_ages: Ages
    contacts: Records
    contact_ages: Ages
    diaries: Diaries
    entries: Entries

    def diary_column(self, name: str) -> "pd.Series | None":
        """For each diary, a column of its day, its participant or their household."""
        if (column := self.diaries.column(name)) is not None:
            return column
        column = self.participants.column(name)
        return None if column is None else taken(column, self.diaries.participant)


def read_survey(reader: Reader, midpoints: bool) -> Survey:
    people, met = _participants(reader), _contacts(reader)
    household, own = ("hh_id", *DAY_COLUMNS), ("part_id", *DAY_COLUMNS)
    participants = Records(
        people, reader, {"hh_common": household, "participant_extra": own, "hh_extra": household}
    )
    contacts = Records(met, reader, {"contact_extra": ("cont_id", *own)})
    days = {
        name: found.array for name in DAY_COLUMNS if (found := contacts.column(name)) is not None
    }
    dated = replace(met, frame=met.frame.assign(**days))
    owner = owners(people, dated)
    met.warn(owner < 0, "the contact is no participant's, and is left out")
    return Survey(
        participants,
        pd.factorize(people.frame["part_id"])[0],
        read_ages(people, "part_age", midpoints),
        contacts,
        read_ages(met, "cnt_age", midpoints),
        *link(people, reader.table("sday"), dated, owner),
    )


def _participants(reader: Reader) -> Table:
    """In the order of their ids, so that the bootstrap does not depend on the file's order."""
    table = reader.table("participant_common")
    assert table is not None
    table.require("part_id").require("part_age", "part_age_exact", "part_age_est_min")
    if (nameless := table.frame["part_id"].isna()).any():
        raise InputError(
            f"{table.place}, row {nameless.idxmax()}: there is no part_id. "
            "Fill it in, or remove the row."
        )
    keys = table.having("part_id", *DAY_COLUMNS)
    frame = table.unique(keys).frame
    texts = pd.DataFrame({key: as_text(frame[key]) for key in keys})
    return replace(table, frame=frame.iloc[texts.sort_values(keys).index])


def _contacts(reader: Reader) -> Table:
    table = reader.table("contact_common")
    assert table is not None
    table.require("part_id").require("cnt_age_exact", "cnt_age", "cnt_age_est_min")
    # Without ids, two equal rows can be two people.
    if not table.having("cont_id"):
        return table
    return table.unique(["cont_id", "part_id", *table.having(*DAY_COLUMNS)])
