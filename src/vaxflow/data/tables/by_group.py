"""The layouts of a table with one value for each region and group."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vaxflow.data.tables.dates import date_readings
from vaxflow.data.tables.entries import Entries, renamed
from vaxflow.data.tables.numbers import is_number, to_number
from vaxflow.data.tables.sheet import Sheet, column_key, read_sheets, text_of
from vaxflow.data.tables.table import NAMES, Table, find_table, no_header
from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import age_range
from vaxflow.labels.countries import identify

_log = logging.getLogger("vaxflow")
_PLACES = ("region", "code", "place")
_VALUES = ("population", "life_expectancy", "contacts", "r0")
_DESCRIPTIVE = {"", "index", "notes", "note", "comment", "source", "parentcode", "medianage", "id"}
_DESCRIPTIVE |= {"iso2code", "iso2alphacode", "sdmxcode", "unnamed0", "x"}
_TOTALS = ("total", "population", "totalpopulation", "poptotal")
_LOWER_LIMITS = ("loweragelimit", "agegrpstart")
_UN_KEYS = {"locid", "regionsubregioncountryorarea"}
_SCALES = {r"thousands?\b|\b1[ ,.]?000s?\b|['(]000s?\b|\(k\)": 3, r"millions?\b": 6}
# In a title, `(in thousands)` is a unit and `(1000 households)` is not.
_UNIT_ENDS = r"(?! +(?!(of )?(people|persons|inhabitants)|by |at |as |on |in |for )[a-z])"
_FIRST_AGGREGATE = 900


def read_by_group(path: Path, role: str) -> Entries:
    """The entries of a table of `role`, a key of `NAMES`, in any layout."""
    sheets = read_sheets(path, role.replace("_", ""))
    return Entries.join(path, [_entries(_with_heading(sheet), role) for sheet in sheets])


def is_age(label: str) -> bool:
    """Whether a label is an age, perhaps turned into a date."""
    return bool(age_range(label) or date_readings(label))


def _with_heading(sheet: Sheet) -> Sheet:
    """Name a first column of ages that has no heading, as pandas and R save their row labels."""
    first = [text_of(cell) for cell in sheet.cells[:100, 0]]
    top = next((i for i, label in enumerate(first) if is_age(label)), 0)
    if not top or first[top - 1] or not any(is_age(a) and not is_number(a) for a in first):
        return sheet
    if any(column_key(text_of(cell)) in NAMES["group"] for cell in sheet.cells[top - 1]):
        return sheet
    cells = sheet.cells.copy()
    cells[top - 1, 0] = "group"
    return replace(sheet, cells=cells)


def _entries(sheet: Sheet, role: str) -> Entries:
    def long(table: Table) -> bool:
        return table.has("group") and (table.has(role) or _by_sex(table))

    def wide(table: Table) -> bool:
        ages = [i for i, name in enumerate(table.header) if is_age(name)]
        numbers = [name for name in table.header if is_number(name) and not is_age(name)]
        below = [text_of(cell) for cell in table.body.cells[:1, ages].flat]
        is_data = numbers or any(is_age(cell) and not is_number(cell) for cell in below)
        return len(ages) > 1 and not is_data and not table.has("group")

    def named(table: Table) -> bool:
        return table.has("group", *_PLACES) and bool(_other_columns(table))

    if table := find_table(sheet, long):
        return _long(table, role)
    table = find_table(sheet, lambda table: wide(table) or named(table))
    if table and wide(table):
        return _wide(table, role, _age_columns(table))
    if table and table.has("group"):
        return _by_column(table, role)
    if table and not table.has(*_VALUES[1:]) and len(_other_columns(table)) > 1:
        return _wide(table, role, _other_columns(table))
    raise no_header(sheet, f"the columns region, group and {role}, or one column for each group")


def _by_sex(table: Table) -> bool:
    return table.has("male") and table.has("female")


def _other_columns(table: Table) -> list[int]:
    """The columns of numbers that have no known meaning."""
    roles = (*_PLACES, "group", "year", "sex", "variant", "unit", "kind", "number")
    known = _DESCRIPTIVE.union(*(NAMES[role] for role in roles), _TOTALS)
    return [
        i
        for i, key in enumerate(table.keys)
        if key not in known and any(map(is_number, table.body.cells[:20, i]))
    ]


def _age_columns(table: Table) -> list[int]:
    ages = [i for i, name in enumerate(table.header) if is_age(name)]
    others = [i for i in _other_columns(table) if i not in ages]
    for i in others:
        if re.search(r"\d", table.header[i]) and ages[0] - 1 <= i <= ages[-1] + 1:
            raise InputError(
                f"{table.body.place}: the column '{table.header[i]}' stands among the ages but is "
                "not one. Write it as 0-4 or 75+, or remove it."
            )
    if others:
        names = listing(repr(table.header[i]) for i in others)
        _log.warning("%s: not ages, and not read: the columns %s.", table.body.place, names)
    return ages


def _long(table: Table, role: str) -> Entries:
    value = table.column(role)
    parts = _other_columns(table)
    if value is not None:
        names = [table.header[i] for i in parts]
        several = len(names) > 1 or any(len(name) > 2 and identify(name) for name in names)
        is_sum = table.keys[value].startswith("total") and several and not _by_sex(table)
        if is_sum and not any(table.regions()):
            # The other columns may be regions, and this their total: `select` decides.
            return _labelled(table, [*parts, value], group=_groups(table), region=[*names, ""])
        return _labelled(table, [value], group=_groups(table))
    columns = [i for sex in ("female", "male") if (i := table.column(sex)) is not None]
    return _labelled(table, columns, group=_groups(table), sex=["female", "male"])


def _wide(table: Table, role: str, columns: list[int]) -> Entries:
    totals = [i for i, key in enumerate(table.keys) if key in _TOTALS and role == "population"]
    groups = [table.header[i] for i in columns]
    if totals:
        columns, groups = [*columns, totals[0]], [*groups, "total"]
    regions, first = table.regions(), table.texts(0)
    heads_rows = not table.is_known(0) and all(a and not is_number(a) for a in first)
    if heads_rows and min(columns) > 0 and not any(regions):
        regions = first
    return _labelled(table, columns, group=groups, region=regions, points=True)


def _by_column(table: Table, role: str) -> Entries:
    """Groups in rows, and one column for each year or region."""
    columns = _other_columns(table)
    names = [table.header[i] for i in columns]
    if all(re.fullmatch(r"(19|20|21)\d\d", name) for name in names):
        return _labelled(table, columns, group=_groups(table), year=names)
    if table.has(*_PLACES, "contact_group", *_VALUES) or not (names[1:] or identify(names[0])):
        raise InputError(
            f"{table.body.place}: there is no column '{role}'. "
            f"Give that name to the right one of {listing(map(repr, table.header))}."
        )
    return _labelled(table, columns, group=_groups(table), region=names)


def _groups(table: Table) -> Any:
    column = table.column("group")
    labels = table.texts(column)
    if column is not None and table.keys[column] in _LOWER_LIMITS:
        limits = {label: to_number(label.removesuffix("+"), ".") for label in set(labels)}
        for i, label in enumerate(labels):
            if not limits[label].is_integer():
                raise InputError(
                    f"{table.body.place}, row {table.body.rows[i]}: '{label}' is not a lower age "
                    "limit. Give it in whole years."
                )
        last = max(limits.values())
        return renamed(labels, {k: f"{v:.0f}" + "+" * (v == last) for k, v in limits.items()})
    return labels


def _labelled(table: Table, columns: Sequence[int], **labels: Any) -> Entries:
    table.check_not_split(columns)
    names = [table.header[i] for i in columns]
    from_un = bool(_UN_KEYS & set(table.keys)) or (table.has("variant") and table.has("number"))
    group = table.column("group")
    shared = {
        "region": table.regions(),
        "name": table.texts(table.column("place")),
        "aggregate": _aggregates(table) if from_un else False,
        "exponent": _exponent(table, names[-1], from_un),
        # Whether a bare number is an exact age, and not a group's lower limit.
        "points": from_un or (group is not None and table.keys[group] == "age"),
        **{role: table.texts(table.column(role)) for role in ("year", "sex", "variant")},
    }
    return Entries.of(table.body, columns, names, **shared | labels)


def _exponent(table: Table, heading: str, from_un: bool) -> int:
    """The power of ten that the table counts in. The UN's tables are in thousands."""
    units = set(table.texts(table.column("unit")))
    if len(units) > 1:
        raise InputError(
            f"{table.body.place}: the table mixes the units {listing(map(repr, sorted(units)))}. "
            "Keep the rows of one."
        )
    heading = f"{heading} {units.pop()}"
    for pattern, exponent in _SCALES.items():
        stated = re.search(rf"(\bin |\()({pattern}){_UNIT_ENDS}", table.title, re.I)
        if stated or re.search(pattern, heading.replace("_", " "), re.I):
            return exponent
    return 3 if from_un else 0


def _aggregates(table: Table) -> Any:
    """Which rows of a UN table are continents, income groups and the like."""
    if table.has("kind"):
        return np.array(["country" not in k.casefold() for k in table.texts(table.column("kind"))])
    codes = table.texts(table.column("number"))
    return np.array([code.isdecimal() and int(code) >= _FIRST_AGGREGATE for code in codes])
