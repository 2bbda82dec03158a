"""Choosing among the places, years, variants and sexes of a demographic table."""

import logging
import re
from collections.abc import Sequence

import numpy as np

from vaxflow.data.tables.entries import Entries, keep_regions, renamed
from vaxflow.data.tables.totals import is_total
from vaxflow.errors import InputError, listing
from vaxflow.labels.countries import country_name, find_regions, identify

_log = logging.getLogger("vaxflow")
_CENTRAL_VARIANTS = ("estimates", "medium", "medium variant")
_SEXES = {
    "": ("", "both", "both sexes", "persons", "t", "b", "btsx"),
    "female": ("female", "females", "women", "f"),
    "male": ("male", "males", "men", "m"),
    "other": ("other", "diverse", "non-binary", "x"),
    "unknown": ("unknown", "not stated", "u"),
}


def select(
    entries: Entries, regions: Sequence[str] | None, year: int | None, nearest_year: bool
) -> tuple[Entries, list[str]]:
    """The entries of one year for the regions wanted, and the regions' labels."""
    entries = _parts_or_total(_without_aggregates(entries, regions), regions)
    entries, labels = keep_regions(entries, regions)
    _check_names(entries)
    return _keep_sexes(_keep_variant(keep_year(entries, year, nearest_year))), labels


def _parts_or_total(entries: Entries, regions: Sequence[str] | None) -> Entries:
    """A total over regions is no region. Beside columns that are not regions, it is the value."""
    labels = entries.distinct("region")
    totals = [
        a for a in labels if not a or (is_total(a, loosely=False) and a not in (regions or ()))
    ]
    parts = [label for label in labels if label not in totals]
    if not totals or not parts:
        return entries
    if "" in totals:
        named = any(find_regions(regions or [], parts)) or all(map(identify, parts))
        if not named:
            _log.warning(
                "%s: only the total is read, not the columns %s. If they are regions, name them "
                "in `regions`.",
                *(entries.path, listing(map(repr, parts))),
            )
            return entries.take(entries["region"] == "")
    return entries.take(entries.among("region", parts))


def _without_aggregates(entries: Entries, regions: Sequence[str] | None) -> Entries:
    """Keep an aggregate only where it is asked for: the UN's `Micronesia` is not the country."""
    aggregate = entries["aggregate"].astype(bool)
    if not aggregate.any() or aggregate.all():
        return entries
    asked = {name.casefold() for name in regions or () if not identify(name)}
    names = entries.take(aggregate).distinct("region")
    if regions is None:
        _log.info("%s: not countries, and left out: %s.", entries.path, listing(names))
    kept = entries.among("region", [name for name in names if name.casefold() in asked])
    return entries.take(~aggregate | kept)


def _check_names(entries: Entries) -> None:
    for label, name in dict.fromkeys(zip(entries["region"], entries["name"], strict=True)):
        if name and name != label:
            by_code, by_name = identify(label), identify(name)
            if len(by_code) == 1 and by_name and by_code[0] not in by_name:
                _log.warning(
                    "%s: the row of %s is named '%s', but that code means %s. The code is used.",
                    *(entries.path, label, name, country_name(by_code[0])),
                )


def keep_year(entries: Entries, year: int | None, nearest: bool) -> Entries:
    """The entries of `year`, which a table of one year does not need."""
    labels = sorted(entries.distinct("year"))
    if labels == [""] or (year is None and len(labels) == 1):
        return entries
    if "" in labels:
        raise InputError(f"{entries.place(np.argmax(entries['year'] == ''))}: the year is empty.")
    if year is None:
        raise InputError(
            f"{entries.path}: the table holds several years ({listing(labels)}). "
            "Choose one with `year`."
        )
    spans = {}
    for label in labels:
        if not (found := [int(n) for n in re.findall(r"(?<!\d)\d{4}(?!\d)", label)]):
            place = entries.place(np.argmax(entries["year"] == label))
            raise InputError(f"{place}: '{label}' is not a year. Write it with four digits.")
        spans[label] = (found[0], found[-1])

    def distance(label: str) -> tuple[int, int]:
        first, last = spans[label]
        return max(first - year, year - last, 0), -first

    best = min(labels, key=distance)
    if distance(best)[0] and not nearest:
        raise InputError(
            f"{entries.path}: there are no rows for {year}. Set `year` to one of {listing(labels)}."
        )
    if best != str(year):
        _log.info("%s: %s is read for the year %d.", entries.path, best, year)
    return entries.take(entries.among("year", [a for a in labels if spans[a] == spans[best]]))


def _keep_variant(entries: Entries) -> Entries:
    variants = {name.casefold(): name for name in entries.distinct("variant")}
    if len(variants) == 1:
        return entries
    for central in _CENTRAL_VARIANTS:
        if central in variants:
            _log.info("%s: the variant '%s' is read.", entries.path, variants[central])
            return entries.take(entries["variant"] == variants[central])
    raise InputError(
        f"{entries.path}: the table holds the variants {listing(variants.values())}. Keep one."
    )


def _keep_sexes(entries: Entries) -> Entries:
    """Keep the rows for both sexes together, if there are any."""
    meanings = {spelling: sex for sex, spellings in _SEXES.items() for spelling in spellings}
    typed = entries.distinct("sex")
    names = {name: "" if is_total(name) else meanings.get(name.casefold(), name) for name in typed}
    if "" in names and len(names) > 1 and len(entries.by_sheet()) == 1:
        place = entries.place(np.argmax(entries["sex"] == ""))
        raise InputError(f"{place}: the sex is empty. Write female, male, unknown or total.")
    entries = entries.set(sex=renamed(entries["sex"], names))
    if "" in names.values():
        return entries.take(entries["sex"] == "")
    if len(names) == 1:
        _log.warning("%s: the table holds one sex only: %s.", entries.path, *names)
    elif not {"female", "male"} <= set(names.values()) <= set(_SEXES):
        raise InputError(
            f"{entries.path}: the sexes {listing(names)} are not understood. "
            "Write female and male, or total."
        )
    return entries
