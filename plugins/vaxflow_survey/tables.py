"""A survey's tables, and joins between them that can never multiply rows."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from vaxflow.data import read_table
from vaxflow.plugin import InputError, listing
from vaxflow_survey.estimate import Indices
from vaxflow_survey.origin import Origin
from vaxflow_survey.remarks import counted
from vaxflow_survey.values import as_text, text_of

log = logging.getLogger("vaxflow")
_IDS = ("part_id", "cont_id", "hh_id")
_MANY_REPEATS = 0.01


@dataclass(frozen=True)
class Table:
    name: str
    frame: pd.DataFrame
    """Indexed by the row's number in the file."""

    def having(self, *columns: str) -> list[str]:
        return [column for column in columns if column in self.frame]

    def require(self, *columns: str) -> "Table":
        """This table, which must have one of `columns`."""
        if not self.having(*columns):
            raise InputError(
                f"{self.name}: there is no column {' or '.join(columns)}. "
                f"Its columns are {listing(self.frame.columns)}."
            )
        return self

    def unique(self, keys: Sequence[str]) -> "Table":
        """Exact repeats once, and an error for others. Rows with no `keys[0]` repeat nothing."""
        keyed = self.frame[keys[0]].notna()
        if self.frame[keys[0]].is_unique or not (self.frame.duplicated(list(keys)) & keyed).any():
            return self
        frame = self.frame[~(self.frame.duplicated() & keyed)]
        clashing = frame[frame.duplicated(list(keys), keep=False) & frame[keys[0]].notna()]
        if len(clashing):
            (codes,) = _key_codes([clashing], keys)
            pair = clashing[codes == codes[0]].head(2)
            key = ", ".join(f"{name} {text_of(pair[name].iloc[0])}" for name in keys)
            differing = [name for name in pair if pair[name].nunique(dropna=False) > 1]
            raise InputError(
                f"{self.name}: rows {pair.index[0]} and {pair.index[1]} both have {key}, but "
                f"differ in {listing(differing)}. Keep the right one."
            )
        repeats = len(self.frame) - len(frame)
        log.log(
            logging.WARNING if repeats > _MANY_REPEATS * len(frame) else logging.INFO,
            "%s: left out %s that repeated another exactly, %s too.",
            *(self.name, counted(repeats, "row"), keys[0]),
        )
        return Table(self.name, frame)

    def positions(self, rows: pd.DataFrame, keys: Sequence[str]) -> Indices:
        """The position here of each of `rows`, or -1. The keys must be unique here."""
        mine, theirs = _key_codes([self.frame, rows], keys)
        position = np.full(len(mine) + len(theirs), -1)
        keyed = np.flatnonzero(self.frame[keys[0]].notna())
        position[mine[keyed]] = keyed
        return position[theirs]


def read(origin: Origin, role: str) -> Table | None:
    path = origin.files.get(role)
    if path is None:
        return None
    name = str(path) if origin.packed_in is None else f"{origin.packed_in}: {path.name}"
    try:
        frame = read_table(path)
        if ids := [key for key in _IDS if key in frame and _loses_digits(frame[key])]:
            frame = read_table(path, text=ids)
    except InputError as error:
        raise InputError(str(error).replace(str(path), name)) from None
    if frame.empty:
        raise InputError(f"{name}: there are no rows below the header. Fetch the file again.")
    return Table(name, frame)


def _loses_digits(ids: pd.Series) -> bool:
    """As numbers, the ids 1.1 and 1.10 are one, and so are neighbours with 17 digits."""
    if ids.dtype.kind not in "fiu":
        return False
    fractions = ids.dtype.kind == "f" and (ids % 1 > 0).any()
    return bool(fractions or ids.max() >= 2**53)


@dataclass(frozen=True)
class Attachment:
    """An optional table that adds columns to `base`. It is read and joined only on demand."""

    base: Table
    read: Callable[[], Table | None]
    key: str
    further_keys: tuple[str, ...] = ()

    @cached_property
    def table(self) -> Table | None:
        return self.read()

    @cached_property
    def joined(self) -> tuple[Table, Indices]:
        assert self.table is not None
        self.base.require(self.key)
        table = self.table.require(self.key)
        keys = [self.key, *self.base.having(*table.having(*self.further_keys))]
        table = table.unique(keys)
        positions = table.positions(self.base.frame, keys)
        if (positions < 0).all():
            raise InputError(
                f"{table.name}: no {self.key} matches one in {self.base.name}. "
                "Check that both files are of one survey."
            )
        return table, positions


@dataclass(frozen=True)
class Records:
    """The rows of `base`, with the columns of its attachments."""

    base: Table
    attachments: tuple[Attachment, ...] = ()

    def __len__(self) -> int:
        return len(self.base.frame)

    def column(self, name: str) -> "pd.Series | None":
        if name in self.base.frame:
            return self.base.frame[name]
        for attachment in self.attachments:
            if attachment.table is not None and name in attachment.table.frame:
                table, positions = attachment.joined
                return taken(table.frame[name], positions)
        return None

    def names(self) -> Iterator[str]:
        for table in (self.base, *(attachment.table for attachment in self.attachments)):
            yield from () if table is None else table.frame.columns


def taken(column: pd.Series, positions: Indices) -> pd.Series:
    """The values at `positions`; missing at -1."""
    return pd.Series(column.array.take(positions, allow_fill=True), name=column.name)


def _key_codes(frames: Sequence[pd.DataFrame], keys: Sequence[str]) -> list[Indices]:
    """For each frame, a small number for each row, equal where the keys are."""
    combined = np.zeros(sum(map(len, frames)), dtype=np.intp)
    for key in keys:
        columns = [frame[key] for frame in frames]
        if len({pd.api.types.is_numeric_dtype(column) for column in columns}) > 1:
            # One file's 007 was read as a number, and the other's as text.
            columns = [as_text(c).str.replace(r"^0+(?=\d+$)", "", regex=True) for c in columns]
        codes, values = pd.factorize(pd.concat(columns), use_na_sentinel=False)
        combined = codes if key == keys[0] else pd.factorize(combined * len(values) + codes)[0]
    return np.split(combined, np.cumsum([len(frame) for frame in frames[:-1]], dtype=np.intp))
