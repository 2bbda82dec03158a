"""What a survey's cells mean: ages, days of the week, and yes or no."""

import re
import unicodedata
from collections.abc import Callable
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.plugin import Array, Groups, InputError, listing
from vaxflow_survey.estimate import UNKNOWN_DAY, WEEKDAY, WEEKEND, Indices
from vaxflow_survey.remarks import Remarks, counted

OLDEST = 120

# Spreadsheets save truth values in their own language.
_YES = ("true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar")
_NO = ("false", "no", "falsch", "faux", "falso", "onwaar")
_TRUTH = dict.fromkeys(_YES, "1") | dict.fromkeys(_NO, "0")
_FLAGS = {"1": 1.0, "t": 1.0, "y": 1.0, "0": 0.0, "f": 0.0, "n": 0.0}

_NUMBER = r"(\d+(?:\.\d+|,\d\d?)?)"
_AGE = re.compile(
    rf"(under|<)? *{_NUMBER}(?: *(?:[-–—]|to) *{_NUMBER})? *(\+)? *(?:(year|month|week|day)s?)?"
)
_PER_YEAR = {None: 1, "year": 1, "month": 12, "week": 52.18, "day": 365.25}
_DAY_NAMES = ("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday")
_DAYS = {key: n for n, name in enumerate(_DAY_NAMES) for key in (str(n), name, name[:3])} | {"7": 7}


def text_of(value: Any) -> str:
    """A cell as text, the same whether its column was read as whole numbers or as floats."""
    whole = isinstance(value, float) and value.is_integer()
    return str(int(value)) if whole else str(value)


def plain(value: Any) -> str:
    """The form in which values are compared: `TRUE`, `yes`, `1.0` and `1` are one value."""
    text = unicodedata.normalize("NFKC", text_of(value)).strip().casefold()
    return _TRUTH.get(text) or re.sub(r"^0*(\d+)(?:\.0*)?$", r"\1", text)


def each(column: pd.Series, meaning: Callable[[Any], Any], missing: Any = np.nan) -> Any:
    """An array of the meaning of every cell, worked out once for each distinct value."""
    codes, values = pd.factorize(column)
    kind = object if missing is None else None
    return np.array([*map(meaning, values.tolist()), missing], dtype=kind)[codes]


def as_text(column: pd.Series, form: Callable[[Any], str] = text_of) -> pd.Series:
    return pd.Series(each(column, form, None), dtype="str")


def flags(column: pd.Series) -> Array:
    """1 for yes, 0 for no, NaN where missing, and -1 for anything else."""
    found: Array = each(column, lambda value: _FLAGS.get(plain(value), -1.0))
    return found


def ages(frame: pd.DataFrame, prefix: str, file: str, remarks: Remarks) -> Array:
    """Completed years: the exact age, else the midpoint of its range. NaN where unknown."""

    def years(suffix: str) -> Array:
        if prefix + suffix not in frame:
            return np.full(len(frame), np.nan)
        return _years(frame[prefix + suffix], file, remarks)

    age = years("_exact")
    for other in (years(""), (years("_est_min") + years("_est_max")) / 2):
        age = np.where(np.isnan(age), other, age)
    if np.isnan(age).all():
        raise InputError(
            f"{file}: no row has an age. Give {prefix}_exact, "
            f"or both {prefix}_est_min and {prefix}_est_max."
        )
    return np.floor(age)


def _years(column: pd.Series, file: str, remarks: Remarks) -> Array:
    def parse(value: Any) -> float:
        text = text_of(value).casefold()
        if re.fullmatch(r"-[\d.]+|\D*", text):
            return -1.0
        if match := _AGE.fullmatch(text):
            low, high = (float(n.replace(",", ".")) for n in (match[2], match[3] or match[2]))
            if match[1]:
                low, high = 0, max(high - 1, 0)
            if match[4]:
                remarks.warnings.append(f"In {column.name}, {text} is taken to be {low:g}.")
            return (low + high) / 2 / _PER_YEAR[match[5]]
        if (span := Groups((text,)).ages) is not None:
            ((low, end),) = span
            if end == inf:
                remarks.warnings.append(f"In {column.name}, {text} is taken to be {low:g}.")
            return low if end == inf else (low + end - 1) / 2
        raise InputError(
            f"{file}, row {column.index[column == value][0]}: {column.name} is '{value}', which "
            "is not an age or a range such as 20-29. If a spreadsheet made a date of a range, "
            "save the column again as text."
        )

    if pd.api.types.is_numeric_dtype(column):
        years: Array = column.to_numpy(dtype=np.float64, na_value=np.nan)
    else:
        years = each(column, parse)
    if (impossible := (years < 0) | (years > OLDEST)).any():
        remarks.warnings.append(_unknown(column[impossible], "age"))
    return np.where(impossible, np.nan, years)


def kinds_of_day(column: pd.Series, remarks: Remarks) -> Indices:
    """Weekday, weekend or unknown, from `dayofweek`, where 0 is Sunday."""
    day = each(column, lambda value: _DAYS.get(plain(value), -1))
    if (day < 0).any():
        remarks.warnings.append(_unknown(column[day < 0], "day of the week"))
    if (day == 7).any():
        remarks.warnings.append(
            "dayofweek should run from 0 (Sunday) to 6. Its 7 is taken to be Sunday, and 1 Monday."
        )
    return np.select([(day >= 1) & (day <= 5), day >= 0], [WEEKDAY, WEEKEND], UNKNOWN_DAY)


def _unknown(cells: pd.Series, what: str) -> str:
    values = listing(sorted({text_of(value) for value in cells.tolist()}))
    rows = counted(len(cells), "row")
    return f"{cells.name} is no {what} in {rows}, and counts as missing: {values}."
