"""What a survey's cells mean: places, days of the week, and yes or no."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.data import country_code
from vaxflow.plugin import Array, InputError
from vaxflow_survey.estimate import UNKNOWN_DAY, WEEKDAY, WEEKEND, Indices
from vaxflow_survey.remarks import Remarks, counted

DAY_NUMBERS = ("studyday", "study_day")
DAY_COLUMNS = ("wave", *DAY_NUMBERS, "sday_id")

# Spreadsheets save truth values in their own language.
_YES = ("true", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar")
_NO = ("false", "no", "falsch", "faux", "falso", "onwaar")
_TRUTH = dict.fromkeys(_YES, "1") | dict.fromkeys(_NO, "0")
_FLAGS = {"1": 1.0, "t": 1.0, "y": 1.0, "0": 0.0, "f": 0.0, "n": 0.0}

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


def region_label(value: Any) -> str:
    """A country's ISO code. Any other place keeps its name, and needs a `population`."""
    try:
        return country_code(text_of(value))
    except InputError:
        return text_of(value)


def kinds_of_day(column: pd.Series, remarks: Remarks) -> Indices:
    """Weekday, weekend or unknown, from `dayofweek`, where 0 is Sunday."""
    day = each(column, lambda value: _DAYS.get(plain(value), -1))
    if unknown := (day < 0).sum():
        remarks.warnings.append(
            f"dayofweek is no day of the week for {counted(unknown, 'diary day')}, "
            "and counts as missing."
        )
    if (day == 7).any():
        remarks.warnings.append(
            "dayofweek should run from 0 (Sunday) to 6. Its 7 is taken to be Sunday, and 1 Monday."
        )
    return np.select([(day >= 1) & (day <= 5), day >= 0], [WEEKDAY, WEEKEND], UNKNOWN_DAY)
