"""Population tables."""

import logging
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

import numpy as np
import xarray as xr

from vaxflow.data.region import Array
from vaxflow.data.tables.by_group import is_age, read_by_group
from vaxflow.data.tables.entries import Entries, name_groups, read_values, to_array
from vaxflow.data.tables.numbers import to_number
from vaxflow.data.tables.selection import select
from vaxflow.data.tables.totals import is_total
from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import age_label, age_ranges

_log = logging.getLogger("vaxflow")
_MORE_THAN_EVERYONE = 2e10
_ROUNDING = 0.005


def read_population(
    path: Path,
    regions: Sequence[str] | None = None,
    *,
    year: int | None = None,
    nearest_year: bool = False,
    decimal: str | None = None,
    thousands: bool | None = None,
    warn_of_others: bool = False,
) -> xr.Dataset:
    """`population(region, group)`, for `regions` in that order and under the table's labels.

    `year` chooses among several years; with `nearest_year` the table need not hold it exactly.
    The decimal mark, and whether the table counts in thousands, are by default what it shows.
    `warn_of_others` is for `regions` that the user did not choose, so that none is lost unseen.
    """
    whole = read_by_group(Path(path), "population")
    entries, labels = select(whole, regions, year, nearest_year)
    others = {a for a in whole.distinct("region") if a and not is_total(a)} - set(labels)
    if regions is not None and others:
        level = logging.WARNING if warn_of_others else logging.INFO
        _log.log(level, "%s: other regions, which are not used: %s.", path, listing(sorted(others)))
    summed = entries.among("group", _total_labels(entries.distinct("group")))
    totals = entries.take(summed)
    entries = read_values(entries.take(~summed), whole, "the population", decimal, grouped=True)
    _check_totals(entries, totals)
    typed = entries.distinct("group")
    entries, groups = name_groups(entries.set(value=_in_people(entries, thousands)), "group")
    if not any("-" in label for label in typed):
        _check_no_limit_is_missing(entries.path, groups)
    sexes = sorted(entries.distinct("sex"))
    by_sex = to_array(entries, {"sex": sexes, "region": labels, "group": groups})
    return xr.Dataset(
        {"population": (("region", "group"), sum(by_sex))}, {"region": labels, "group": groups}
    )


def _total_labels(labels: list[str]) -> list[str]:
    by_age = any(map(is_age, labels))
    totals = [label for label in labels if is_total(label, loosely=by_age)]
    return totals if len(totals) < len(labels) else []


def _in_people(entries: Entries, thousands: bool | None) -> Array:
    exponents = entries["exponent"] if thousands is None else np.full(len(entries), 3 * thousands)
    if not exponents.any():
        return entries["value"]
    unit = "millions" if exponents.max() == 6 else "thousands"
    _log.info("%s: the population is read as %s of people.", entries.path, unit)
    # In decimal, so that 1.001 thousand is exactly 1001.
    pairs = zip(entries["value"].tolist(), exponents.tolist(), strict=True)
    people = np.array([float(Decimal(repr(value)).scaleb(power)) for value, power in pairs])
    if thousands is None and people.max() > _MORE_THAN_EVERYONE:
        raise InputError(
            f"{entries.place(people.argmax())}: the table's layout says {unit}, which makes "
            f"{people.max():,.0f} people. If it counts single people, "
            "set `population_in_thousands: false`."
        )
    return people


def _check_totals(entries: Entries, totals: Entries) -> None:
    sums: dict[tuple[str, str], float] = {}
    for region, sex, value in zip(entries["region"], entries["sex"], entries["value"], strict=True):
        sums[region, sex] = sums.get((region, sex), 0.0) + value
    for i, cell in enumerate(totals["cell"]):
        summed = sums.get((totals["region"][i], totals["sex"][i]), 0.0)
        stated = [value for mark in ".," if (value := to_number(cell, mark)) >= 0]
        if stated and all(abs(value - summed) > _ROUNDING * value for value in stated):
            _log.warning(
                "%s: the total is %s, but the groups add up to %.10g. Is a group missing?",
                *(totals.place(i), cell, summed),
            )


def _check_no_limit_is_missing(path: Path, groups: list[str]) -> None:
    """Among lower limits, a lost row leaves no gap: only one band twice as wide as the rest."""
    bands = (age_ranges(groups) or [])[:-1]
    widths = [high - low for low, high in bands]
    for i in range(1, len(widths) - 1):
        if len(widths) > 5 and widths[i] == 2 * widths[i - 1] == 2 * widths[i + 1]:
            _log.warning(
                "%s: the group %s is twice as wide as its neighbours. Is an age missing?",
                *(path, age_label(*bands[i])),
            )
