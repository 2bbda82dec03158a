"""Tables of contacts: long tables and square matrices."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
import xarray as xr

from vaxflow.data.region import Array
from vaxflow.data.tables.entries import (
    Entries,
    keep_regions,
    name_groups,
    read_values,
    renamed,
    to_array,
)
from vaxflow.data.tables.matrix import LAYOUTS, matrix_entries
from vaxflow.data.tables.selection import keep_year
from vaxflow.data.tables.sheet import Sheet, read_sheets
from vaxflow.data.tables.table import NAMES, Table, find_table, no_header
from vaxflow.data.tables.totals import is_total
from vaxflow.errors import InputError, listing, located
from vaxflow.tables.limits import check_limit

_log = logging.getLogger("vaxflow")
_MATRIX = ("group", "contact_group")
_AREAS = ("urban", "rural")
_ROUNDING = 0.01
_USUAL_SETTINGS = ("home", "work", "school")


def read_contacts(
    path: Path,
    regions: Sequence[str] | None = None,
    *,
    rows: Literal["participant", "contact"] = "participant",
    groups: Sequence[str] | None = None,
    year: int | None = None,
    decimal: str | None = None,
) -> xr.Dataset:
    """`contacts(region, group, contact_group)`, and by setting where the table has them.

    `rows` says whether the table's rows or, with `contact`, its columns hold one person's contacts.
    `groups` labels the matrices that have no labels, and `year` chooses among a region's several.
    Groups or a region that neither the table nor the arguments name are left without a coordinate.
    """
    path = Path(path)
    whole = Entries.join(path, [_entries(s, rows) for s in read_sheets(path, "contacts")])
    entries, labels = keep_regions(whole, regions)
    if len(set(zip(entries["region"], entries["year"], strict=True))) > len(labels):
        entries = keep_year(entries, year, nearest=False)
    entries, labelled = _with_labels(read_values(entries, whole, "the contacts", decimal), groups)
    entries, found = name_groups(entries, *_MATRIX)
    if set(entries.distinct("group")) != set(entries.distinct("contact_group")):
        down, across = (listing(entries.distinct(field)) for field in _MATRIX)
        raise InputError(
            f"{path}: the groups (rows) are {down}, but the contact groups (columns) are "
            f"{across}. They must be the same: look for a missing or misspelt one."
        )
    spellings = {name: name.casefold() for name in entries.distinct("setting")}
    entries = entries.set(setting=renamed(entries["setting"], spellings))
    given = set(spellings.values())
    settings = [name for name in _USUAL_SETTINGS if name in given]
    totals = sorted(filter(is_total, given))
    settings += sorted(given - {*_USUAL_SETTINGS, *totals})
    if given.issuperset(_AREAS):
        if not totals:
            raise InputError(
                f"{path}: urban and rural are not settings that add up: they are different "
                "people. Keep the rows of one, or make them regions."
            )
        entries, settings = entries.take(entries.among("setting", totals)), []
    if "" in given and len(given) > 1:
        place = entries.place(np.argmax(entries["setting"] == ""))
        raise InputError(f"{place}: the setting is empty. Name it in every row.")
    axes = {"region": labels, "setting": settings + totals, **dict.fromkeys(_MATRIX, found)}
    values = to_array(entries, axes)
    if rows == "contact":
        values = values.swapaxes(-1, -2)

    total = values[:, len(settings)] if totals else sum(values.swapaxes(0, 1))
    if totals and settings:
        _check_total(path, values[:, len(settings)], values[:, : len(settings)], totals[0])
    dataset = xr.Dataset({"contacts": (("region", *_MATRIX), total)})
    if any(settings):
        dataset["contacts_by_setting"] = (tuple(axes), values[:, : len(settings)])
        dataset.coords["setting"] = settings
    if regions or whole.distinct("region") != [""]:
        dataset.coords["region"] = labels
    return dataset.assign_coords(dict.fromkeys(_MATRIX, found)) if labelled else dataset


def _check_total(path: Path, total: Array, settings: Array, name: str) -> None:
    if not np.allclose(settings.sum(axis=(1, 2, 3)), total.sum(axis=(1, 2)), rtol=_ROUNDING):
        _log.warning("%s: the settings do not add up to '%s', which is used.", path, name)


def _entries(sheet: Sheet, rows: str) -> Entries:
    def long(table: Table) -> bool:
        return sum(map(table.has, ("group", "participant", "contact_group", "contacts"))) > 1

    def stacked(table: Table) -> bool:
        return table.has("group", "participant") and table.has("region", "code", "place")

    table = find_table(sheet, lambda table: long(table) or stacked(table))
    if table is None:
        with located(sheet.place):
            check_limit("groups", sheet.cells.shape[1] - 2)
        return matrix_entries(sheet)
    group = table.column("participant" if table.has("participant") else "group")
    if rows == "contact" and group is not None and "part" in table.keys[group]:
        _log.warning(
            "%s: the column '%s' seems to hold participants, but `rows: contact` reads it as the "
            "people contacted. Check `rows`.",
            *(sheet.place, table.header[group]),
        )
    if not long(table):
        known = {""}.union(*NAMES.values())
        columns = [i for i, key in enumerate(table.keys) if key not in known]
        others = [table.header[i] for i in columns]
        if len(others) < len(set(table.texts(group))):
            raise no_header(sheet, LAYOUTS)
        return _labelled(table, columns, group=table.texts(group), contact_group=others)
    other, value = table.column("contact_group"), table.column("contacts")
    for name, column in (("group", group), ("contact_group", other), ("contacts", value)):
        if column is None:
            raise InputError(
                f"{sheet.place}: there is no column '{name}'. "
                f"The columns are {listing(map(repr, table.header))}."
            )
    assert value is not None
    entries = _labelled(table, [value], group=table.texts(group), contact_group=table.texts(other))
    if {"locationcontact", "setting"} <= set(table.keys):
        # In Prem's long table, `setting` is overall, urban or rural.
        areas = table.texts(table.keys.index("setting"))
        if "overall" in areas:
            _log.info("%s: the rows for the whole country ('overall') are read.", sheet.place)
            return entries.take(areas == "overall")
    return entries


def _labelled(table: Table, columns: list[int], **labels: object) -> Entries:
    table.check_not_split(columns)
    return Entries.of(
        table.body,
        columns,
        [table.header[i] for i in columns],
        region=table.regions(),
        setting=table.texts(table.column("setting")),
        year=table.texts(table.column("year")),
        **labels,
    )


def _with_labels(entries: Entries, groups: Sequence[str] | None) -> tuple[Entries, bool]:
    """Label the matrices that have none: by `groups`, else as the others are, else by number."""
    sheets = entries.by_sheet()
    bare = [(sheet, part) for sheet, part in sheets if isinstance(entries["group"][part[0]], int)]
    if not bare:
        if groups is not None:
            _log.warning("%s: the matrices have labels of their own, which are used.", entries.path)
        return entries, True
    labelled = groups is not None or len(bare) < len(sheets)
    source = "declared"
    if groups is None and labelled:
        named = np.array([isinstance(label, str) for label in entries["group"]])
        groups, source = name_groups(entries.take(named), *_MATRIX)[1], "of the other matrices"
        _log.info("%s: matrices without labels take the groups of the others.", entries.path)
    elif groups is None:
        size = entries["group"][bare[0][1][-1]] + 1
        groups, source = [f"#{i + 1}" for i in range(size)], "of the first matrix"
    for sheet, part in bare:
        if (size := entries["group"][part[-1]] + 1) != len(groups):
            raise InputError(
                f"{sheet.place}: the matrix has {size} groups, not the {len(groups)} {source}. "
                "Every matrix needs the same groups."
            )
    names = dict(enumerate(groups))
    return entries.set(**{field: renamed(entries[field], names) for field in _MATRIX}), labelled
