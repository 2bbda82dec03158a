"""From a survey's files to its tables, where several files may claim to be one table."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from vaxflow.data import read_table
from vaxflow.plugin import InputError, listing
from vaxflow_survey.layout import Role
from vaxflow_survey.origin import Origin
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.tables import Table, taken
from vaxflow_survey.values import DAY_COLUMNS, as_text, plain, region_label

_IDS = ("part_id", "cont_id", "cnt_id", "hh_id")
_SYNONYMS = {"cnt_id": "cont_id"} | {f"part_age_{e}": f"part_age_est_{e}" for e in ("min", "max")}
# Notes name only these columns, as any other heading may be free text.
_KNOWN = (*_IDS, *DAY_COLUMNS, "cnt_(home|work|school)", "country", "year", "dayofweek")
_USED = re.compile("|".join([*_KNOWN, "(part|cnt)_age(_exact|_est_min|_est_max)?"]))


@dataclass(frozen=True)
class Reader:
    """Reads each file when it is first needed."""

    origin: Origin
    remarks: Remarks
    _read: dict[Role, dict[str, Table]] = field(default_factory=dict)

    def tables(self, role: Role) -> list[Table]:
        if role not in self._read:
            files = self.origin.files[role].items()
            self._read[role] = {name: self._table(name, path) for name, path in files}
        return list(self._read[role].values())

    def table(self, role: Role) -> Table | None:
        """The one table of this role. Any other file must repeat it, or some of its columns."""
        tables = sorted(self.tables(role), key=lambda table: -table.frame.shape[1])
        for other in tables[1:]:
            names = list(other.frame.columns)
            if tables[0].having(*names) != names or _rows(tables[0], names) != _rows(other, names):
                raise self.clash(role)
        return tables[0] if tables else None

    def column_names(self) -> list[str]:
        tables = (table for role in self.origin.files for table in self.tables(role))
        return sorted({name for table in tables for name in table.frame.columns})

    def clash(self, role: Role) -> InputError:
        names = list(self.origin.files[role])
        return InputError(
            f"{self.origin.prefix}{' and '.join(names)} each hold the table {role}, and differ. "
            f"Choose one, as in `tables: {{{role}: {names[0]}}}`."
        )

    def notes(self) -> list[str]:
        """How each file was understood."""
        lines = []
        for role, files in self.origin.files.items():
            for name, path in files.items():
                found = "not needed"
                if (table := self._read.get(role, {}).get(name)) is not None:
                    used = listing(c for c in map(str, table.frame) if _USED.fullmatch(c))
                    found = f"{counted(len(table.frame), 'row')}; known columns: {used or 'none'}"
                lines.append(f"{path.name}: the table {role}, {found}.")
        return lines

    def _table(self, name: str, path: Path) -> Table:
        place = self.origin.prefix + name
        try:
            frame = read_table(path)
            if ids := [key for key in _IDS if key in frame and _loses_digits(frame[key])]:
                frame = read_table(path, text=ids)
        except InputError as error:
            raise InputError(str(error).replace(str(path), place)) from None
        if frame.empty:
            raise InputError(f"{place}: there are no rows below the header. Fetch the file again.")
        frame = frame.rename(columns={a: b for a, b in _SYNONYMS.items() if b not in frame})
        return Table(path.name, place, frame, self.remarks)


@dataclass(frozen=True)
class Records:
    """The rows of `base`, with the columns of the optional tables that are joined to it."""

    base: Table
    reader: Reader
    keys: dict[Role, tuple[str, ...]]
    """For each optional table, its id and the further keys that both tables may have."""

    def column(self, name: str) -> "pd.Series | None":
        if name in self.base.frame:
            return self.base.frame[name]
        for role in self.keys:
            if tables := [table for table in self.reader.tables(role) if name in table.frame]:
                return self._agreed(role, tables, name)
        return None

    def _agreed(self, role: Role, tables: list[Table], name: str) -> pd.Series:
        """A column that several files of one table hold must be the same in all."""
        key, *further = self.keys[role]
        columns = []
        for table in tables:
            keys = [key, *self.base.require(key).having(*table.having(*further))]
            try:
                unique = table.require(key).unique(keys)
                columns.append(taken(unique.frame[name], unique.positions(self.base, keys)))
            except InputError as error:
                raise error if len(tables) == 1 else self.reader.clash(role) from None
        if len(columns) == 1:
            return columns[0]
        form = region_label if name == "country" else plain
        texts = pd.concat([as_text(column, form) for column in columns], axis=1)
        filled = texts.bfill(axis=1).iloc[:, 0]
        if (texts.notna() & texts.ne(filled, axis=0)).any(axis=None):
            raise self.reader.clash(role)
        return filled.rename(name)


def _rows(table: Table, columns: list[str]) -> list[int]:
    texts = pd.DataFrame({name: as_text(table.frame[name], plain) for name in columns})
    return sorted(pd.util.hash_pandas_object(texts, index=False).tolist())


def _loses_digits(ids: pd.Series) -> bool:
    """As numbers, the ids 1.1 and 1.10 are one, and so are neighbours with 17 digits."""
    return ids.dtype.kind in "fiu" and bool((ids % 1 > 0).any() or ids.max() >= 2**53)
