"""Tables of the basic reproduction number by region."""

from collections.abc import Callable, Sequence
from pathlib import Path

from vaxflow.errors import InputError, listing, located
from vaxflow.labels.countries import find_regions, identify
from vaxflow.tables import values
from vaxflow.tables.entries import entries_of, joined, place_of
from vaxflow.tables.layout import recognise
from vaxflow.tables.reading import Reading
from vaxflow.tables.sheets import log, read_sheets

_SUSPECT = 100


def read_r0(
    path: Path,
    labels: Sequence[str],
    warn: Callable[[str], None] = log.warning,
) -> dict[str, float]:
    """R0 for each of `labels`. The table may name them otherwise, and hold more regions."""
    reading = Reading(Path(path), "r0", regions=labels)
    parts = {
        sheet: entries_of(recognise(sheet, reading), reading) for sheet in read_sheets(reading)
    }
    entries = joined(parts, reading)
    if (known := list(entries["region"].unique())) != [""]:
        with located(str(path)):
            _check_complete(labels, known)
    entries, matched = values.keep_regions(entries, reading)
    entries = values.with_values(entries)
    r0 = values.to_array(entries, {"region": matched}, reading)
    if r0.min() == 0:
        place = place_of(entries.iloc[entries["value"].argmin()])
        raise InputError(f"{place}: r0 is 0. Give a value above 0.")
    if r0.max() > _SUSPECT:
        row = entries["row"].iloc[entries["value"].argmax()]
        reading.warn(f"row {row}: r0 is {r0.max():g}. Was a decimal mark lost, or the cell a date?")
    for warning in reading.warnings:
        warn(warning)
    return dict(zip(labels, r0.tolist(), strict=True))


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
