"""A table's values one by one, each with its labels and its place in the file."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxflow.data.region import Array
from vaxflow.data.tables.dates import repair_dates
from vaxflow.data.tables.numbers import (
    UnclearNumberError,
    could_be_thousands,
    decimal_mark,
    to_number,
)
from vaxflow.data.tables.sheet import Cells, Sheet, text_of
from vaxflow.errors import InputError, listing, located
from vaxflow.labels.ages import age_range, canonical_groups
from vaxflow.labels.countries import match_regions, twins
from vaxflow.tables.limits import check_limit

_log = logging.getLogger("vaxflow")
UNNAMED_REGION = "all"
_MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "..", "...", "…", ".")


@dataclass(frozen=True, eq=False)
class Entries:
    """Equally long `fields`: `cell`, its `sheet`, `row` and `column`, and its labels."""

    path: Path
    sheets: list[Sheet]
    fields: dict[str, NDArray[Any]]

    @classmethod
    def of(
        cls, sheet: Sheet, columns: Sequence[int], names: Sequence[str], **labels: Any
    ) -> "Entries":
        """The cells in `columns`. A label is an array by row, a list by column, or one value."""
        shape = (len(sheet.rows), len(columns))

        def spread(value: Any) -> NDArray[Any]:
            by_row = isinstance(value, np.ndarray)
            array = value[:, None] if by_row else np.array(value, dtype=object)
            return np.broadcast_to(array, shape).ravel()

        given = {"row": sheet.rows, "column": list(names), **labels}
        fields = {name: spread(value) for name, value in given.items()}
        return cls(Path(), [sheet], fields | {"cell": sheet.cells[:, list(columns)].ravel()})

    @classmethod
    def join(cls, path: Path, parts: Sequence["Entries"]) -> "Entries":
        """The entries of all the sheets at `path`."""
        fields = {name: np.concatenate([part[name] for part in parts]) for name in parts[0].fields}
        fields["sheet"] = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        return cls(path, [part.sheets[0] for part in parts], fields)

    def __len__(self) -> int:
        return len(self["cell"])

    def __getitem__(self, field: str) -> NDArray[Any]:
        return self.fields[field]

    def take(self, which: NDArray[Any]) -> "Entries":
        return replace(self, fields={name: values[which] for name, values in self.fields.items()})

    def set(self, **fields: NDArray[Any]) -> "Entries":
        return replace(self, fields=self.fields | fields)

    def distinct(self, field: str) -> list[str]:
        """A field's values in the order of their first appearance."""
        return list(pd.unique(self[field]))

    def among(self, field: str, values: Sequence[str]) -> NDArray[np.bool_]:
        return np.asarray(pd.Index(self[field], dtype=object).isin(values))

    def place(self, i: int | np.intp) -> str:
        return f"{self.sheets[self['sheet'][i]].place}, row {self['row'][i]}"

    def by_sheet(self) -> list[tuple[Sheet, NDArray[np.intp]]]:
        """Each sheet that has entries, with their positions."""
        numbers, starts = np.unique(self["sheet"], return_index=True)
        parts = np.split(np.arange(len(self)), starts[1:])
        return [(self.sheets[n], part) for n, part in zip(numbers, parts, strict=True)]


def renamed(values: Cells, names: Mapping[Any, Any]) -> Cells:
    """`values`, with those in `names` replaced."""
    codes, distinct = pd.factorize(values)
    return np.array([names.get(value, value) for value in distinct], dtype=object)[codes]


def keep_regions(entries: Entries, wanted: Sequence[str] | None) -> tuple[Entries, list[str]]:
    """The entries of the regions wanted, and those regions' labels in order."""
    labels = entries.distinct("region")
    with located(str(entries.path)):
        if labels == [""]:
            if wanted is not None and len(wanted) > 1:
                raise InputError(
                    f"a table with no `region` column serves one region, not {listing(wanted)}. "
                    "Add the column, or choose one with `regions`."
                )
            label = wanted[0] if wanted else UNNAMED_REGION
            return entries.set(region=renamed(entries["region"], {"": label})), [label]
        every = labels
        if wanted is not None:
            labels = match_regions(wanted, labels)
        check_limit("regions", len(labels))
    for alike in twins(every):
        if used := [label for label in alike if label in labels]:
            _log.warning(
                "%s: %s seem to be one region, but are read apart. The rows of %s are used.",
                *(entries.path, listing(map(repr, alike)), listing(map(repr, used))),
            )
    return entries.take(entries.among("region", labels)), labels


def name_groups(entries: Entries, *fields: str) -> tuple[Entries, list[str]]:
    """Give the groups in `fields` their canonical labels, and list them in order."""
    named = {field: entries[field].copy() for field in fields}
    for field, values in named.items():
        if (blank := values == "").any():
            raise InputError(f"{entries.place(blank.argmax())}: a {field} has no label. Add it.")
        for sheet, part in entries.by_sheet():
            typed = list(pd.unique(values[part]))
            with located(sheet.place):
                check_limit("groups", len(typed))
                repairs = repair_dates(typed)
                opened = _opened([repairs.get(name, name) for name in typed])
                groups, positions = canonical_groups(opened)
            if repairs and field == fields[0]:
                pairs = listing(f"'{date}' as {label}" for date, label in repairs.items())
                _log.warning("%s: a spreadsheet made dates of ages. Read %s.", sheet.place, pairs)
            names = {name: groups[i] for name, i in zip(typed, positions, strict=True)}
            values[part] = renamed(values[part], names)
    typed = list(pd.unique(np.concatenate(list(named.values()))))
    with located(str(entries.path)):
        check_limit("groups", len(typed))
        groups, positions = canonical_groups(typed)
    for name in groups if any(map(age_range, groups)) else ():
        if name.casefold() in _MISSING or name.startswith("#"):
            place = entries.place(np.argmax(sum(entries[field] == name for field in fields)))
            raise InputError(f"{place}: the group is '{name}'. Give its ages, or remove the row.")
    unread = [name for name in groups if not age_range(name)]
    if unread and any(map(age_range, groups)):
        _log.warning(
            "%s: '%s' is not understood as ages, so the groups are taken as plain names.",
            *(entries.path, unread[0]),
        )
    names = {name: groups[i] for name, i in zip(typed, positions, strict=True)}
    return entries.set(**{field: renamed(named[field], names) for field in fields}), groups


def _opened(labels: list[str]) -> list[str]:
    """After `95-99`, a last `100` is `100+`: a spreadsheet drops the sign of `+100`."""
    ages = {found: label for label in labels if (found := age_range(label))}
    if len(ages) > 1:
        (low, high), last = sorted(ages)[-2:]
        if high - low > 1 and ages[last].isdecimal():
            return [f"{label}+" if label == ages[last] else label for label in labels]
    return labels


def read_values(
    entries: Entries, whole: Entries, what: str, decimal: str | None, grouped: bool = False
) -> Entries:
    """Add the field `value`. The rest of the `whole` table may show which decimal mark it uses."""
    values = np.empty(len(entries))
    for sheet, part in entries.by_sheet():
        codes, cells = pd.factorize(entries["cell"][part])
        try:
            mark = decimal or decimal_mark(cells, sheet.delimiter, grouped)
            if not decimal and grouped and mark == "." and (unsure := could_be_thousands(cells)):
                mark = _wider_mark(whole, sheet, grouped) or mark
                if mark == ".":
                    _log.warning(
                        "%s: the point in '%s' is read as a decimal point.", sheet.place, unsure
                    )
        except UnclearNumberError as error:
            if not (mark := _wider_mark(whole, sheet, grouped)):
                i = part[np.argmax(entries["cell"][part] == error.cell)]
                raise InputError(f"{entries.place(i)}: {error}") from None
        values[part] = np.array([to_number(cell, mark, grouped) for cell in cells])[codes]
    if (wrong := ~(values >= 0)).any():
        i = wrong.argmax()
        text = text_of(entries["cell"][i])[:40]
        fault = f"'{text}' is negative" if values[i] < 0 else f"'{text}' is not a number"
        if text.casefold() in _MISSING:
            fault = "the value is missing" + (f" ('{text}')" if text else "")
        raise InputError(
            f"{entries.place(i)}, column '{entries['column'][i]}': {fault}. "
            f"Give {what} as a number, 0 or more."
        )
    return entries.set(value=values)


def _wider_mark(whole: Entries, sheet: Sheet, grouped: bool) -> str:
    cells = whole["cell"][whole["sheet"] == whole.sheets.index(sheet)]
    try:
        return decimal_mark(pd.unique(cells), sheet.delimiter, grouped)
    except UnclearNumberError:
        return ""


def to_array(entries: Entries, axes: Mapping[str, Sequence[str]]) -> Array:
    """The values along `axes`. Every combination of labels must occur exactly once."""
    shape = tuple(len(labels) for labels in axes.values())
    with located(str(entries.path)):
        check_limit("values in a variable", prod(shape))
    indices = [
        pd.Index(np.array(labels, dtype=object), dtype=object).get_indexer(
            pd.Index(entries[field], dtype=object)
        )
        for field, labels in axes.items()
    ]
    flat = np.ravel_multi_index(indices, shape)

    def describe(position: Any) -> str:
        pairs = zip(axes.items(), np.unravel_index(position, shape), strict=True)
        return ", ".join(f"{field} '{labels[i]}'" for (field, labels), i in pairs if labels[i])

    if (repeated := pd.Index(flat).duplicated()).any():
        again = repeated.argmax()
        first = np.argmax(flat == flat[again])
        same_sheet = entries["sheet"][first] == entries["sheet"][again]
        earlier = f"row {entries['row'][first]}" if same_sheet else entries.place(first)
        raise InputError(
            f"{entries.place(again)}: {describe(flat[again])} is repeated from {earlier}. "
            "Keep one value, or if a column tells the regions apart, name it `region`."
        )
    values = np.full(prod(shape), np.nan)
    values[flat] = entries["value"]
    if (missing := np.isnan(values)).any():
        more = f" (and {missing.sum() - 1:,} more)" if missing.sum() > 1 else ""
        raise InputError(
            f"{entries.path}: the value for {describe(missing.argmax())} is missing{more}. "
            "Add it, even if it is 0: every region needs the same groups."
        )
    return values.reshape(shape)
