"""Tables of contacts: long tables and square matrices."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

import numpy as np
import xarray as xr

from vaxflow.errors import InputError, listing
from vaxflow.labels.vocabulary import is_total
from vaxflow.tables import values
from vaxflow.tables.entries import Entries, entries_of, joined, place_of
from vaxflow.tables.headings import role_of
from vaxflow.tables.keys import Contradiction, Layout
from vaxflow.tables.layout import recognise
from vaxflow.tables.matrix import matrix_entries
from vaxflow.tables.reading import Reading
from vaxflow.tables.sheets import Sheet, read_sheets

_MATRIX = ("group", "contact_group")
_USUAL_SETTINGS = ("home", "work", "school")


def read_contacts(
    path: Path,
    regions: Sequence[str] | None = None,
    *,
    rows: Literal["participant", "contact"] = "participant",
    groups: Sequence[str] | None = None,
    year: int | None = None,
    decimal: str | None = None,
    layout: Layout | None = None,
    accept: Collection[Contradiction] = (),
    shared: bool = False,
) -> xr.Dataset:
    """`contacts(region, group, contact_group)`, and by setting where the table has them.

    `rows` says whether the table's rows or, with `contact`, its columns hold one person's contacts.
    `groups` labels the matrices that have no labels, and `year` chooses among a region's several.
    Groups or a region that neither the table nor the arguments name are left without a coordinate.
    With `shared`, a table that names no region is one matrix whatever the `regions`.
    """
    reading = Reading(Path(path), "contacts", layout or Layout(), regions, year, decimal, accept)
    entries = joined({s: _entries(s, rows, reading) for s in read_sheets(reading)}, reading)
    if not (named := entries["region"].any()) and shared:
        reading.regions = None
    entries, labels = values.keep_regions(entries, reading)
    if reading.regions and not named:
        reading.notes.append(f"The matrix is taken as that of {labels[0]}, and is not adjusted.")
    if len(entries[["region", "year"]].drop_duplicates()) > len(labels):
        entries = values.keep_year(entries, reading)
    entries, labelled = _with_labels(values.one_of_each(entries, reading), groups, reading)
    entries, found = values.name_groups(
        values.repaired(entries, "group", reading), "group", reading
    )
    entries = values.repaired(entries, "contact_group", reading)
    entries, across = values.name_groups(entries, "contact_group", reading)
    spellings = {label.casefold(): label for label in found}
    if {label.casefold() for label in across} != spellings.keys():
        raise InputError(
            f"{path}: the groups (rows) are {listing(found)}, but the contact groups (columns) are "
            f"{listing(across)}. They must be the same: look for a missing or misspelt one."
        )
    entries = values.relabelled(
        entries, "contact_group", {a: spellings[a.casefold()] for a in across}
    )
    entries, settings = _with_settings(entries)
    axes = {"region": labels, "setting": settings, **dict.fromkeys(_MATRIX, found)}
    array = values.to_array(values.with_values(entries), axes, reading)
    array = array.swapaxes(-1, -2) if rows == "contact" else array
    parts = [name for name in settings if name]
    by_setting = array[:, : len(parts)]
    total = array[:, -1] if "" in settings else sum(by_setting.swapaxes(0, 1))
    dataset = xr.Dataset({"contacts": (("region", *_MATRIX), total)})
    if parts:
        dataset["contacts_by_setting"] = (tuple(axes), by_setting)
        dataset.coords["setting"] = parts
        if not np.allclose(by_setting.sum(axis=(1, 2, 3)), np.sum(total, axis=(1, 2)), rtol=0.01):
            reading.warn("the settings do not add up to the total, which is used.")
    if named or reading.regions:
        dataset.coords["region"] = labels
    about = values.understood(
        entries, labels if "region" in dataset.coords else [], found * labelled
    )
    reading.notes.insert(
        0, f"Contacts: {about}" + f"; settings {listing(parts)}" * bool(parts) + "."
    )
    dataset.attrs = reading.attrs()
    return dataset.assign_coords(dict.fromkeys(_MATRIX, found)) if labelled else dataset


def _entries(sheet: Sheet, rows: str, reading: Reading) -> Entries:
    table = None
    with suppress(*() if reading.layout.columns or _is_long(sheet) else (InputError,)):
        table = recognise(sheet, reading)
    group = table.group_column() if table else None
    others = ("contact_group", "region", "district", "iso", "place", "setting")
    if table and group is not None and (table.columns(*others) or _is_long(sheet)):
        entries = entries_of(table, reading)
        shown = "participant" if table.roles[group] == "participant" else ""
    else:
        entries, shown = matrix_entries(sheet, reading)
    if shown not in ("", rows):
        text = f"its headings mean `rows: {shown}`, but the dataset says `rows: {rows}`."
        reading.contradiction("transposed", sheet.place, text)
    return entries


def _is_long(sheet: Sheet) -> bool:
    headings = ({role_of(str(cell)) for cell in row} for row in sheet.cells[:20])
    return any("contact_group" in roles and roles & {"group", "participant"} for roles in headings)


def _with_labels(
    entries: Entries, groups: Sequence[str] | None, reading: Reading
) -> tuple[Entries, bool]:
    """Label the matrices that have none: by `groups`, else as the others are, else by number."""
    bare = np.array([isinstance(label, int) for label in entries["group"]])
    labelled = groups is not None or not bare.all()
    if groups is not None and not bare.any():
        reading.warn("the matrices have labels of their own, so `matrix_groups` is not used.")
    sizes = entries[bare].groupby("place", sort=False)["group"].nunique()
    if groups is None and labelled and bare.any():
        groups = values.name_groups(entries[~bare], "group", reading)[1]
    groups = groups or [f"#{i + 1}" for i in range(max(sizes.head(1), default=0))]
    for place, size in sizes[sizes != len(groups)].items():
        raise InputError(
            f"{place}: the matrix has {size} groups, where {len(groups)} are declared or in the "
            "other matrices. Every matrix needs the same groups."
        )
    for field in _MATRIX:
        entries = values.relabelled(entries, field, dict(enumerate(groups)))
    return entries, labelled


def _with_settings(entries: Entries) -> tuple[Entries, list[str]]:
    """The settings in order. Their total, whose label is empty, comes last."""
    typed = entries["setting"].unique()
    if "" in typed and len(typed) > 1 and entries["place"].nunique() == 1:
        place = place_of(entries[entries["setting"] == ""].iloc[0])
        raise InputError(f"{place}: the setting is empty. Name it in every row.")
    names = {name: "" if is_total(name) else name.casefold() for name in typed}
    usual = [name for name in _USUAL_SETTINGS if name in names.values()]
    rest = sorted({*names.values()} - {*usual}, key=lambda name: (not name, name))
    return values.relabelled(entries, "setting", names), usual + rest
