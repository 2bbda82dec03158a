"""Who kept a diary on which days, and which diary each contact belongs to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from vaxflow.plugin import Array, InputError, listing
from vaxflow_survey.estimate import Indices
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.tables import Table, taken
from vaxflow_survey.values import DAY_COLUMNS, DAY_NUMBERS, as_text, plain

_DATE = ("sday_id", "day", "month", "year")


@dataclass(frozen=True)
class Diaries:
    """One row for each participant's day, in the participants' order."""

    participant: Indices
    day: pd.DataFrame
    """The columns that tell a participant's days apart, or that name a panel's wave."""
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


def owners(participants: Table, other: Table) -> Indices:
    """The row of `participants` that each row of `other` belongs to, or -1."""
    keys = ["part_id"]
    if not participants.frame["part_id"].is_unique:
        keys += other.having(*participants.having(*DAY_COLUMNS))
    if participants.frame.duplicated(keys).any():
        columns = " and ".join(participants.having(*DAY_COLUMNS))
        raise InputError(
            f"{participants.place} lists people once for each {columns}, but {other.place} does "
            f"not say which of these its rows belong to. Give it the column {columns}."
        )
    return participants.positions(other, keys)


def link(
    participants: Table, sday: Table | None, contacts: Table, owner: Indices
) -> tuple[Diaries, Entries]:
    """The diaries, and their entries. `owner` is each contact's row of `participants`, or -1."""
    remarks = contacts.remarks
    days = {name: as_text(contacts.frame[name], plain) for name in contacts.having(*DAY_COLUMNS)}
    # A wave that the participant's own row names does not tell that row's days apart.
    waves = {}
    for name in participants.having(*days):
        own = as_text(participants.frame[name], plain)
        if (days[name].isna() | (owner < 0) | (days[name] == taken(own, owner))).all():
            waves[name] = own
            del days[name]
    listed = pd.DataFrame({"participant": [], "row": []}, dtype=np.intp)
    if sday is not None:
        identity = sday.having(*DAY_NUMBERS) or sday.having(*_DATE)
        sday = sday.require("part_id").unique(["part_id", *sday.having("wave"), *identity])
        days = {name: days[name] for name in sday.having(*days)} or days
        named = {name: as_text(sday.frame[name], plain) for name in sday.having(*days)}
        keeper = owners(participants, sday)
        listed = pd.DataFrame({"participant": keeper, "row": np.arange(len(keeper))} | named)
        listed = listed[keeper >= 0]
    reported = pd.DataFrame({"participant": owner, "contact": np.arange(len(owner))} | days)
    reported = reported[owner >= 0]

    everyone = pd.DataFrame({"participant": np.arange(len(participants.frame))})
    diaries = everyone.merge(listed[["participant", "row"]], how="left")
    dated = reported[list(days)].notna().all(axis=1) & bool(days)
    if dated.any():
        known = _dated_diaries(listed, reported[dated], everyone, remarks)
        diaries = pd.concat([known, diaries[~diaries["participant"].isin(known["participant"])]])
    day = list(days) if dated.any() else []
    diaries = _in_order(diaries, sday, day)

    participant = diaries["participant"].to_numpy()
    keys = diaries[["participant", *day]].assign(diary=np.arange(len(diaries)))
    undated = reported.loc[~dated, ["participant", "contact"]]
    pairs = pd.concat([undated.merge(keys), *([reported[dated].merge(keys)] if day else [])])
    contact, diary = pairs["contact"].to_numpy(), pairs["diary"].to_numpy()
    days_each = np.bincount(contact, minlength=len(owner))
    if (days_each > 1).any():
        remarks.warnings.append(
            f"The diary day of {counted((days_each > 1).sum(), 'contact')} is not known, so they "
            "are spread evenly over their participants' days."
        )
    row = diaries["row"].fillna(-1).to_numpy(dtype=np.intp)
    labels = diaries[day].assign(**{name: taken(own, participant) for name, own in waves.items()})
    return Diaries(participant, labels, sday, row), Entries(contact, diary, 1 / days_each[contact])


def _dated_diaries(
    listed: pd.DataFrame, reported: pd.DataFrame, everyone: pd.DataFrame, remarks: Remarks
) -> pd.DataFrame:
    """The days that `sday` lists, and those that only the contacts show."""
    day = [name for name in DAY_COLUMNS if name in reported]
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
