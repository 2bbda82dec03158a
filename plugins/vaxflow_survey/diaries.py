"""Who kept a diary on which days, and which diary each contact belongs to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxflow.plugin import Array, InputError, listing
from vaxflow_survey.estimate import Indices
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.tables import Records, Table, taken
from vaxflow_survey.values import as_text, plain

_DAY_NUMBERS = ("studyday", "study_day")
DAY_COLUMNS = ("wave", *_DAY_NUMBERS, "sday_id")
_DATE = ("sday_id", "day", "month", "year")


@dataclass(frozen=True)
class Diaries:
    """One row for each participant's day, in the participants' order."""

    participant: Indices
    day: pd.DataFrame
    """The columns that tell a participant's days apart in the contacts' tables."""
    sday: Table | None
    sday_row: Indices

    def column(self, name: str) -> "pd.Series | None":
        if name in self.day:
            return self.day[name]
        if self.sday is not None and name in self.sday.frame:
            return taken(self.sday.frame[name], self.sday_row)
        return None


@dataclass(frozen=True)
class Entries:
    """Contacts in diaries. One whose day is unknown is shared between its participant's days."""

    contact: Indices
    diary: Indices
    share: Array


def link(
    participants: Table, sday: Table | None, contacts: Records, owner: Indices, remarks: Remarks
) -> tuple[Diaries, Entries]:
    """The diaries, and their entries. `owner` is each contact's participant, or -1."""
    days = {name: found for name in DAY_COLUMNS if (found := contacts.column(name)) is not None}
    listed = pd.DataFrame({"participant": [], "row": []}, dtype=np.intp)
    if sday is not None:
        sday = _unique_days(sday)
        days = {name: days[name] for name in sday.having(*days)} or days
        listed = _listed(participants, sday, list(days))
    reported = pd.DataFrame(
        {"participant": owner, "contact": np.arange(len(owner))}
        | {name: as_text(column, plain) for name, column in days.items()}
    )[owner >= 0]

    everyone = pd.DataFrame({"participant": np.arange(len(participants.frame))})
    diaries = everyone.merge(listed[["participant", "row"]], how="left")
    dated = reported[list(days)].notna().all(axis=1) & bool(days)
    if dated.any():
        known = _dated_diaries(listed, reported[dated], everyone, list(days), remarks)
        diaries = pd.concat([known, diaries[~diaries["participant"].isin(known["participant"])]])
    day = list(days) if dated.any() else []
    diaries = _in_order(diaries, sday, day)

    participant = diaries["participant"].to_numpy()
    contact, diary = _in_every_diary(reported["contact"].to_numpy()[~dated], owner, participant)
    if day:
        keys = diaries[["participant", *day]].assign(diary=np.arange(len(diaries)))
        matched = reported[dated].merge(keys)
        contact, diary = np.r_[contact, matched["contact"]], np.r_[diary, matched["diary"]]
    days_each = np.bincount(contact, minlength=len(owner))
    if (days_each > 1).any():
        remarks.warnings.append(
            f"The diary day of {counted((days_each > 1).sum(), 'contact')} is not known, so they "
            "are spread evenly over their participants' days."
        )
    row = diaries["row"].fillna(-1).to_numpy(dtype=np.intp)
    return (
        Diaries(participant, diaries[day], sday, row),
        Entries(contact, diary, 1 / days_each[contact]),
    )


def _in_every_diary(
    contacts: Indices, owner: Indices, participant: Indices
) -> tuple[Indices, Indices]:
    """Each of `contacts`, paired with each diary of its owner. `participant` is sorted."""
    days = np.bincount(participant)
    copies = days[owner[contacts]]
    contact = np.repeat(contacts, copies)
    nth = np.arange(len(contact)) - np.repeat(copies.cumsum() - copies, copies)
    return contact, (days.cumsum() - days)[owner[contact]] + nth


def _unique_days(sday: Table) -> Table:
    identity = sday.having(*_DAY_NUMBERS) or sday.having(*_DATE)
    return sday.require("part_id").unique(["part_id", *sday.having("wave"), *identity])


def _listed(participants: Table, sday: Table, day: list[str]) -> pd.DataFrame:
    owner = participants.positions(sday.frame, ["part_id"])
    if (owner < 0).all():
        raise InputError(
            f"{sday.name}: no part_id matches one in {participants.name}. "
            "Check that both files are of one survey."
        )
    columns = {name: as_text(sday.frame[name], plain) for name in sday.having(*day)}
    return pd.DataFrame({"participant": owner, "row": np.arange(len(owner))} | columns)[owner >= 0]


def _dated_diaries(
    listed: pd.DataFrame,
    reported: pd.DataFrame,
    everyone: pd.DataFrame,
    day: list[str],
    remarks: Remarks,
) -> pd.DataFrame:
    """The days that `sday` lists, and those that only the contacts show."""
    key = ["participant", *day]
    listed = listed.reindex(columns=[*key, "row"]).astype(dict.fromkeys(day, "str"))
    has_day = listed[day].notna().all(axis=1)
    seen = reported[key].drop_duplicates()
    diaries = listed[has_day].merge(seen, how="outer", indicator="found")
    _check_days_match(diaries, day)

    # Where sday leaves out a day that most people kept, its empty diaries have left no trace.
    unlisted = diaries[diaries["found"] == "right_only"].groupby(day).size()
    usual = unlisted[unlisted > seen["participant"].nunique() / 2].reset_index()[day]
    silent = everyone[~everyone["participant"].isin(seen["participant"])]
    diaries = diaries[[*key, "row"]].merge(silent.merge(usual, how="cross"), how="outer")
    if absent := len(everyone) * len(usual) - len(diaries[key].drop_duplicates().merge(usual)):
        remarks.warnings.append(
            "Most participants kept a diary on days that the sday file does not list. Where one "
            f"has no contacts it is taken not to have been kept: {counted(absent, 'day')}. "
            "List every diary day in sday to count them as days without contacts."
        )

    undated = listed[~has_day].drop_duplicates("participant", keep=False).set_index("participant")
    return diaries.assign(row=diaries["row"].fillna(diaries["participant"].map(undated["row"])))


def _check_days_match(diaries: pd.DataFrame, day: list[str]) -> None:
    empty, unlisted = (diaries[diaries["found"] == side] for side in ("left_only", "right_only"))
    crossed = set(empty["participant"]) & set(unlisted["participant"])
    if len(crossed) > diaries["participant"].nunique() / 2:
        in_sday, in_contacts = (listing(sorted(set(d[day[-1]]))) for d in (empty, unlisted))
        raise InputError(
            f"{day[-1]} differs between the sday file ({in_sday}) and the contacts "
            f"({in_contacts}). Give each diary day one label in both."
        )


def _in_order(diaries: pd.DataFrame, sday: Table | None, day: list[str]) -> pd.DataFrame:
    """In an order that the files' own order does not decide, so that sums keep their last bit."""
    order = ["participant", *day]
    if sday is not None and diaries["participant"].duplicated().any():
        rows = diaries["row"].fillna(-1).to_numpy(dtype=np.intp)
        for name in sday.having(*DAY_COLUMNS, *_DATE):
            diaries = diaries.assign(**{f"by {name}": taken(sday.frame[name], rows).array})
            order.append(f"by {name}")
    return diaries.sort_values(order, ignore_index=True)
