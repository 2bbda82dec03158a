"""Ages as a survey gives them: exact, as ranges, or not at all."""

import re
from dataclasses import dataclass
from math import inf, nan
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.plugin import Array, Groups, InputError
from vaxflow_survey.estimate import OLDEST, Indices
from vaxflow_survey.tables import Table
from vaxflow_survey.values import each, text_of

# A range from birth to this age or beyond says nothing: CoMix writes an unknown age as 0-120.
_WHOLE_LIFE = 99
_TOO_MANY_FOR_CHANCE = 5
_NUMBER = r"(\d+(?:\.\d+|,\d\d?)?)"
_AGE = re.compile(
    rf"(under|<)? *{_NUMBER}(?: *(?:[-–—]|to) *{_NUMBER})? *(\+)? *(?:(year|month|week|day)s?)?"
)
_PER_YEAR = {None: 1, "year": 1, "month": 12, "week": 52.18, "day": 365.25}


@dataclass(frozen=True)
class Ages:
    """Distinct ranges of completed years, ends included. The last is NaN, for an unknown age."""

    low: Array
    high: Array
    of_row: Indices
    """Which of them each row of the table has."""


def read_ages(table: Table, prefix: str, midpoints: bool) -> Ages:
    """The exact age where there is one, and else the range."""
    exact, plain, least, most = (
        _bounds(table, prefix + suffix) for suffix in ("_exact", "", "_est_min", "_est_max")
    )
    stated, estimated = np.where(np.isnan(exact), plain, exact), np.array([least[0], most[1]])
    if not midpoints and _are_midpoints(stated, estimated):
        table.remarks.notes.append(f"{table.name}: exact ages are mere midpoints of the ranges.")
        stated[:, ~np.isnan(estimated).any(axis=0)] = nan
    bounds = np.where(np.isnan(stated), estimated, stated)
    low, high = np.minimum(*bounds), np.maximum(*bounds)
    if midpoints:
        table.warn(high == inf, "an open range such as 70+ is taken as its lower limit")
        low = high = np.where(high == inf, low, (low + high) / 2)
    low, high = np.floor(low), np.floor(np.minimum(high, OLDEST))
    known = np.where((low == 0) & (high >= _WHOLE_LIFE), nan, low * (OLDEST + 1) + high)
    of_row, ranges = pd.factorize(known, sort=True)
    if not len(ranges):
        raise InputError(
            f"{table.place}: no row has an age. Give {prefix}_exact, "
            f"or both {prefix}_est_min and {prefix}_est_max."
        )
    low, high = np.divmod(np.r_[ranges, nan], OLDEST + 1)
    return Ages(low, high, of_row % len(low))


def _are_midpoints(stated: Array, estimated: Array) -> bool:
    """Some CoMix files fill the exact age with the middle of the range, also that of 0-120."""
    both = (stated[0] == stated[1]) & (estimated[1] - estimated[0] > 1)
    off = np.abs(stated[0, both] - estimated[:, both].mean(axis=0))
    return len(off) >= _TOO_MANY_FOR_CHANCE and bool(off.max() <= 0.5)


def _bounds(table: Table, name: str) -> Array:
    """The least and the most age that each cell of a column allows."""
    if name not in table.frame:
        return np.full((2, len(table.frame)), nan)
    column = table.frame[name]

    def parse(value: Any) -> tuple[float, float]:
        text = text_of(value).casefold()
        if match := _AGE.fullmatch(text):
            low, high = (float(n.replace(",", ".")) for n in (match[2], match[3] or match[2]))
            if match[1]:
                low, high = 0, max(high - 1, 0)
            return low / _PER_YEAR[match[5]], inf if match[4] else high / _PER_YEAR[match[5]]
        if re.fullmatch(r"-[\d.]+|\D*", text):
            return -1, -1
        if (span := Groups((text,)).ages) is not None:
            return span[0][0], span[0][1] - 1
        raise InputError(
            f"{table.place}, row {column.index[column == value][0]}: {name} is not an age or a "
            "range such as 20-29. If a spreadsheet made a date of it, save the column as text."
        )

    if pd.api.types.is_numeric_dtype(column):
        bounds = np.tile(column.to_numpy(dtype=np.float64, na_value=nan), (2, 1))
    else:
        bounds = each(column, parse, (nan, nan)).T
    low, high = bounds
    impossible = (low < 0) | (low > OLDEST) | ((high > OLDEST) & (high < inf))
    table.warn(impossible, f"{name} is no age, and counts as missing")
    return np.where(impossible, nan, bounds)
