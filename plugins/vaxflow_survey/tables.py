"""A survey's tables, and joins between them that can never multiply rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vaxflow.plugin import InputError, listing
from vaxflow_survey.estimate import Indices, Mask
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.values import as_text, text_of

_MANY_REPEATS = 0.01


@dataclass(frozen=True)
class Table:
    name: str
    """The file's name alone, for remarks, which are shared."""
    place: str
    """Where the file is, for errors."""
    frame: pd.DataFrame
    """Indexed by the row's number in the file."""
    remarks: Remarks

    def having(self, *columns: str) -> list[str]:
        return [column for column in columns if column in self.frame]

    def require(self, *columns: str) -> "Table":
        """This table, which must have one of `columns`."""
        if not self.having(*columns):
            raise InputError(
                f"{self.place}: there is no column {' or '.join(columns)}. "
                f"Its columns are {listing(self.frame.columns)}."
            )
        return self

    def warn(self, rows: Mask, what: str) -> None:
        """Name rows by their numbers. Their cells may hold a person's name, so none is quoted."""
        if rows.any():
            numbers = listing(self.frame.index[rows].sort_values())
            self.remarks.warnings.append(
                f"{self.name}: {what}, in {counted(rows.sum(), 'row')}: {numbers}."
            )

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
                f"{self.place}: rows {pair.index[0]} and {pair.index[1]} both have {key}, but "
                f"differ in {listing(differing)}. Keep the right one."
            )
        repeats = len(self.frame) - len(frame)
        many = repeats > _MANY_REPEATS * len(frame)
        (self.remarks.warnings if many else self.remarks.notes).append(
            f"{self.name}: left out {counted(repeats, 'row')} that repeated another exactly."
        )
        return replace(self, frame=frame)

    def positions(self, other: "Table", keys: Sequence[str]) -> Indices:
        """The position here of each of `other`'s rows, or -1. The keys must be unique here."""
        mine, theirs = _key_codes([self.frame, other.frame], keys)
        position = np.full(len(mine) + len(theirs), -1)
        keyed = np.flatnonzero(self.frame[keys[0]].notna())
        position[mine[keyed]] = keyed
        if (position[theirs] < 0).all():
            raise InputError(
                f"{other.place}: no {' and '.join(keys)} matches one in {self.place}. "
                "Check that both files are of one survey."
            )
        return position[theirs]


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
