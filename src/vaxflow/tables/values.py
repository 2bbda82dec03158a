"""Entries to an array. Every row is used, chosen against by a key or a rule, or refused."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.errors import InputError, listing, located
from vaxflow.labels.ages import age_range, canonical_groups
from vaxflow.labels.countries import country_name, identify, match_regions, twins
from vaxflow.labels.dates import repair_dates
from vaxflow.labels.vocabulary import is_total, meaning
from vaxflow.tables.cells import Cells, mapped, text_of
from vaxflow.tables.entries import LABELS, Entries, place_of
from vaxflow.tables.headings import YEAR
from vaxflow.tables.limits import check_limit
from vaxflow.tables.numbers import MISSING, is_number, to_number
from vaxflow.tables.reading import Reading


def relabelled(entries: Entries, field: str, names: Mapping[Any, str]) -> Entries:
    values = mapped(entries[field], lambda label: names.get(label, label))
    return entries.assign(**{field: pd.Series(values, entries.index, object)})


def keep_regions(entries: Entries, reading: Reading) -> tuple[Entries, list[str]]:
    """The entries of the regions wanted, and their labels. Where all are, their total stays too."""
    wanted = reading.regions
    if "aggregate" in entries and not (aggregate := entries["aggregate"].astype(bool)).all():
        # The UN's `Micronesia` is not the country.
        asked = {name.casefold() for name in wanted or () if not identify(name)}
        entries = entries[
            ~aggregate | mapped(entries["region"], lambda a: a.casefold() in asked, bool)
        ]
    every = list(entries["region"].unique())
    totals = [a for a in every if meaning("label", a) == "total" and a not in (wanted or ())]
    totals = totals if totals != every else []
    labels = every = [label for label in every if label not in totals]
    with located(str(reading.path)):
        if every == [""]:
            if wanted and len(wanted) > 1:
                raise InputError(
                    f"a table with no `region` column serves one region, not {listing(wanted)}. "
                    "Add the column, or choose one with `regions`."
                )
            labels = list(wanted or ["all"])
            return relabelled(entries, "region", {"": labels[0]}), labels
        labels = match_regions(wanted, every) if wanted else every
        check_limit("regions", len(labels))
    for alike in twins(every):
        if not set(alike).isdisjoint(labels):
            reading.warn(f"{listing(map(repr, alike))} seem to be one region, but are read apart.")
    totals = totals if reading.kind == "population" and len(labels) == len(every) else []
    entries = entries[entries["region"].isin([*labels, *totals])]
    for label, name in (
        entries.reindex(columns=["region", "name"]).dropna().drop_duplicates().values
    ):
        codes = identify(label)
        if (
            len(codes) == 1
            and len(label) < 4
            and label.isupper()
            and identify(name)
            and codes[0] not in identify(name)
        ):
            meant = country_name(codes[0])
            reading.warn(f"the row of {label} is named '{name}', but is read as {meant}.")
    return entries, labels


def keep_year(entries: Entries, reading: Reading) -> Entries:
    """The entries of the year wanted, which a table of one year does not need."""
    year, labels = reading.year, sorted(a for a in entries["year"].unique() if not is_total(a))
    if labels == [""] or (year is None and len(labels) == 1):
        return relabelled(entries, "year", dict.fromkeys(entries["year"].unique(), labels[0]))
    spans = {label: [int(found) for found in YEAR.findall(label)] for label in labels}
    for label in (label for label in labels if not spans[label]):
        place = place_of(entries[entries["year"] == label].iloc[0])
        raise InputError(f"{place}: '{label}' is not a year. Write it with four digits.")
    if year is None:
        raise InputError(
            f"{reading.path}: the table holds several years ({listing(labels)}). "
            f"Choose one, as with `year: {max(spans.values(), default=[2020])[0]}`."
        )
    distance = {a: max(span[0] - year, year - span[-1], 0) for a, span in spans.items()}
    best = min(labels, key=lambda label: (distance[label], -spans[label][0]))
    if distance[best] and not reading.nearest_year:
        raise InputError(
            f"{reading.path}: there are no rows for {year}. Set `year` to one of {listing(labels)}."
        )
    same = dict.fromkeys((label for label in labels if spans[label] == spans[best]), best)
    return relabelled(entries[entries["year"].isin(list(same))], "year", same)


def one_of_each(entries: Entries, reading: Reading) -> Entries:
    """Where other columns tell rows with equal labels apart: their total or central variant."""
    labels = [label for label in LABELS if label != "variant"]
    others = ["variant", *(str(name) for name in entries if str(name).startswith("column "))]
    repeated = entries[entries.duplicated(labels, keep=False)]
    apart = repeated.groupby(labels, sort=False)[others].nunique().max()
    varying = sorted(apart.index[apart > 1], key=lambda name: repeated[name].nunique())
    for name in varying:
        found = repeated[name].unique()
        wanted = ("central",) if name == "variant" else ("total", "all")
        if whole := [label for label in found if meaning("label", label) in wanted]:
            heading = name.removeprefix("column ")
            reading.notes.append(f"The {reading.kind} table is read where {heading} is {whole[0]}.")
            return one_of_each(entries[entries[name] == whole[0]], reading)
    for name in varying:
        heading, found = name.removeprefix("column "), repeated[name].unique()
        if heading and not all(is_number(a) and len(a) > 2 for a in found):
            add = f" To add them up, {reading.keys(columns={heading: 'part'})}."
            raise InputError(
                f"{reading.path}: rows with the same labels differ in '{heading}' "
                f"({listing(found)}). To keep one, {reading.keys(where={heading: found[0]})}. "
                f"If they are regions, {reading.keys(columns={heading: 'region'})}."
                + add
                * (reading.kind == "population")
            )
    return entries


def with_values(entries: Entries, grouped: bool = False) -> Entries:
    """Add `value`, which is NaN where a cell is no number."""
    values = np.empty(len(entries))
    for mark in entries["mark"].unique():
        own = (entries["mark"] == mark).to_numpy()
        values[own] = mapped(entries["cell"][own], partial(to_number, mark=mark, grouped=grouped))
    return entries.assign(value=values)


def repaired(entries: Entries, field: str, reading: Reading) -> Entries:
    """Undo what spreadsheets do to ages, and give an open last class its age."""
    parts = []
    for place, part in entries.groupby("place", sort=False):
        if (blank := part[field] == "").any():
            raise InputError(f"{place_of(part[blank].iloc[0])}: a {field} has no label. Add it.")
        typed = list(part[field].unique())
        with located(str(place)):
            check_limit("groups", len(typed))
            names = repair_dates([label for label in typed if not meaning("label", label)])
        if names:
            pairs = listing(f"'{date}' as {label}" for date, label in names.items())
            reading.warn(f"a spreadsheet made dates of ages. Read {pairs}.")
        ages = sorted((age, a) for a in typed if (age := age_range(names.get(a, a))))
        end = max((high for (_, high), _ in ages if high < np.inf), default=0)
        names |= {a: f"{end:.0f}+" for a in typed if meaning("label", a) == "open_age"}
        # After `95-99`, a last `100` is `100+`: a spreadsheet drops the sign of `+100`.
        if len(ages) > 1 and ages[-1][1].isdecimal() and np.diff(ages[-2][0]) > 1:
            names.setdefault(ages[-1][1], f"{ages[-1][1]}+")
        parts.append(relabelled(part, field, names))
    return pd.concat(parts)


def name_groups(entries: Entries, field: str, reading: Reading) -> tuple[Entries, list[str]]:
    """Give the groups their canonical labels, sheet by sheet and then together, and list them."""

    def canonical(part: Entries, place: object) -> tuple[Entries, list[str]]:
        typed = list(part[field].unique())
        with located(str(place)):
            groups, positions = canonical_groups(typed)
        names = {name: groups[i] for name, i in zip(typed, positions, strict=True)}
        return relabelled(part, field, names), groups

    sheets = [canonical(part, place)[0] for place, part in entries.groupby("place", sort=False)]
    entries, groups = canonical(pd.concat(sheets), reading.path)
    for name in groups if any(map(age_range, groups)) else ():
        if name.casefold() in MISSING or name.startswith("#"):
            place = place_of(entries[entries[field] == name].iloc[0])
            raise InputError(f"{place}: the {field} is '{name}'. Give its ages, or remove it.")
        if not age_range(name):
            reading.warn(f"'{name}' is not understood as ages, so all groups are plain names.")
    return entries, groups


def to_array(entries: Entries, axes: Mapping[str, Sequence[str]], reading: Reading) -> Cells:
    """The values along `axes`. Every combination of labels must occur exactly once."""
    for _, entry in entries[~(entries["value"] >= 0)].head(1).iterrows():
        text = text_of(entry["cell"])[:40]
        fault = f"'{text}' is negative" if entry["value"] < 0 else f"'{text}' is not a number"
        if text.casefold() in MISSING:
            fault = f"the value is missing ('{text}') for '{entry['group'] or entry['region']}'"
        elif to_number(text, ".,".replace(entry["mark"], ""), False) >= 0:
            fault = f"'{text}' and other values mix a decimal point with a decimal comma"
        raise InputError(
            f"{place_of(entry)}, column '{entry['column']}': {fault}. Give a number, 0 or more."
        )
    shape = tuple(map(len, axes.values()))
    with located(str(reading.path)):
        check_limit("values in a variable", prod(shape))
    positions = [{label: i for i, label in enumerate(labels)} for labels in axes.values()]
    indices = [mapped(entries[a], own.get, int) for a, own in zip(axes, positions, strict=True)]
    flat = np.ravel_multi_index(indices, shape)

    def describe(position: Any) -> str:
        pairs = zip(axes.items(), np.unravel_index(position, shape), strict=True)
        named = ((field, labels[i]) for (field, labels), i in pairs)
        return ", ".join(
            f"{field} '{label}'" for field, label in named if label not in ("", "both")
        )

    for i in np.flatnonzero(pd.Index(flat).duplicated())[:1]:
        first, again = entries.iloc[np.argmax(flat == flat[i])], entries.iloc[i]
        earlier, advice = f"row {first['row']}", "Keep one value"
        if first["place"] != again["place"]:
            earlier, (_, _, sheet) = place_of(first), first["place"].rpartition(", sheet '")
            advice += f", or {reading.keys(sheet=sheet[:-1])}" if sheet.endswith("'") else ""
        raise InputError(
            f"{place_of(again)}: {describe(flat[i])} is repeated from {earlier}. {advice}."
        )
    values = np.full(prod(shape), np.nan)
    values[flat] = entries["value"]
    if (missing := np.isnan(values)).any():
        more = f" (and {missing.sum() - 1:,} more)" if missing.sum() > 1 else ""
        raise InputError(
            f"{reading.path}: the value for {describe(missing.argmax())} is missing{more}. "
            "Add it, even if it is 0: every region needs the same groups."
        )
    return values.reshape(shape)


def understood(entries: Entries, regions: Sequence[str], groups: Sequence[str]) -> str:
    """The regions, groups and year that were read, in words that no way of saving changes."""
    years = listing(year for year in entries["year"].unique() if year)
    counted = (("region", regions), ("group", groups))
    parts = [f"{len(a)} {name}{'s' * (len(a) > 1)} ({listing(a)})" for name, a in counted if a]
    return "; ".join([*parts, f"year {years}" if years else "no year stated"])
