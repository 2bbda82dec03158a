"""Tables of the basic reproduction number by region."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from vaxflow.data.tables.entries import Entries, keep_regions, read_values, to_array
from vaxflow.data.tables.sheet import Sheet, read_sheets
from vaxflow.data.tables.table import find_table, no_header
from vaxflow.errors import InputError, listing, located
from vaxflow.labels.countries import find_regions, identify

_log = logging.getLogger("vaxflow")
_SUSPECT = 100


def read_r0(path: Path, labels: Sequence[str]) -> dict[str, float]:
    """R0 for each of `labels`. The table may name them otherwise, and hold more regions."""
    path = Path(path)
    whole = Entries.join(path, [_entries(sheet) for sheet in read_sheets(path, "r0")])
    if (known := whole.distinct("region")) != [""]:
        with located(str(path)):
            _check_complete(labels, known)
    entries, matched = keep_regions(whole, labels)
    entries = read_values(entries, whole, "r0", None)
    if (zero := entries["value"] == 0).any():
        raise InputError(f"{entries.place(np.argmax(zero))}: r0 is 0. Give a value above 0.")
    if (value := entries["value"].max()) > _SUSPECT:
        place = entries.place(entries["value"].argmax())
        _log.warning("%s: r0 is %g. Was a decimal mark lost, or the cell a date?", place, value)
    return dict(zip(labels, to_array(entries, {"region": matched}).tolist(), strict=True))


def _check_complete(labels: Sequence[str], known: list[str]) -> None:
    found = find_regions(labels, known)
    if absent := [name for name, match in zip(labels, found, strict=True) if match is None]:
        unclear = [name for name in known if len(identify(name)) > 1]
        meant = [name for name in unclear if set(identify(name)) & set(identify(absent[0]))]
        cause = f" '{meant[0]}' is ambiguous: give its ISO code." if meant else ""
        raise InputError(
            f"there is no r0 for {listing(absent)}.{cause} "
            "Add a row for each region, or choose the study's `regions`."
        )


def _entries(sheet: Sheet) -> Entries:
    table = find_table(sheet, lambda table: table.has("r0"))
    if table is None or (column := table.column("r0")) is None:
        raise no_header(sheet, "the columns region and r0")
    table.check_not_split([column])
    return Entries.of(table.body, [column], [table.header[column]], region=table.regions())
