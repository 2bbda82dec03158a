"""Any table as a data frame, at about the speed of pandas where the file is clean."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.data.tables.numbers import UnclearNumberError, decimal_mark, is_number, to_number
from vaxflow.data.tables.sheet import footer_length, text_of, tidy, workbook_sheets
from vaxflow.data.tables.text import TOO_LONG, Delimited, read_bytes
from vaxflow.data.tables.workbook import is_workbook
from vaxflow.errors import InputError, located

_MISSING = ["", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"]
_PLACE = re.compile("country|region|iso")
_TRUTH = {"true": 1.0, "false": 0.0}
_LAST_ROWS = 30


def read_table(path: Path, *, text: Collection[str] = ()) -> pd.DataFrame:
    """One CSV, TSV or xlsx table, indexed by the rows' numbers in the file.

    Names of columns are in lower case, with `_` for spaces. A column wholly of numbers or of truth
    values is numeric, unless it is named in `text`. Empty cells and `NA` are missing values, but
    in a column of countries `NA` is Namibia.
    """
    with located(str(path)):
        content = read_bytes(Path(path))
        read = _from_workbook if is_workbook(content) else _from_text
        frame, names, delimiter = read(content, text)
        if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
            raise InputError(f"the column '{repeated[0]}' occurs twice. Keep one.")
        frame = _without_footer(frame, str(path))
        width = max(i for i, name in enumerate(names) if name) + 1
        for i in frame.columns[width:]:
            if (beyond := _typed(frame[i], "", delimiter, True).notna()).any():
                raise InputError(f"row {beyond.idxmax()} {TOO_LONG}")
        columns = {
            name: _typed(frame[i], name, delimiter, name in text)
            for i, name in enumerate(names)
            if name
        }
    table = pd.DataFrame(columns, copy=False)
    blank = table.iloc[:, 0].isna().to_numpy(copy=True)
    if blank.any():
        blank[blank] = table[blank].isna().all(axis=1)
        return table[~blank]
    return table


def _from_text(content: bytes, text: Collection[str]) -> tuple[pd.DataFrame, list[str], str]:
    file = Delimited.of(content)
    top, names = _header(file.sample)
    frame = file.parse(
        skiprows=top + 1,
        dtype={i: object for i, name in enumerate(names) if name in text},
        keep_default_na=False,
        na_values={i: _missing(name) for i, name in enumerate([*names, *[""] * (file.width + 1)])},
        float_precision="round_trip",
        low_memory=False,
    )
    frame.index += top + 2
    return frame, names, file.delimiter


def _from_workbook(content: bytes, text: Collection[str]) -> tuple[pd.DataFrame, list[str], str]:
    sheets = workbook_sheets(content, "the workbook", "")
    if len(sheets) > 1:
        raise InputError(
            f"the workbook has {len(sheets)} sheets of data. Keep one table in a file."
        )
    top, names = _header(sheets[0].cells[:100].tolist())
    body = sheets[0].take(slice(top + 1, None))
    return pd.DataFrame(body.cells, index=body.rows, dtype=object), names, ""


def _header(sample: Sequence[Sequence[str | float]]) -> tuple[int, list[str]]:
    """The first row with as many cells as any row has words: a title has fewer."""
    rows = [[text_of(tidy(cell)) for cell in row] for row in sample[:40]]
    filled = [sum(map(bool, row)) for row in rows]
    words = [sum(bool(cell) and not is_number(cell) for cell in row) for row in rows]
    if not any(words):
        raise InputError("there is no header. Name the columns in the first row.")
    top = next(
        i for i, n in enumerate(filled) if words[i] and n >= max(*words, max(filled) / 2 + 0.5)
    )
    return top, ["_".join(name.casefold().split()) for name in rows[top]]


def _missing(name: str) -> list[str]:
    return [word for word in _MISSING if word != "NA"] if _PLACE.search(name) else _MISSING


def _without_footer(frame: pd.DataFrame, place: str) -> pd.DataFrame:
    # A footnote makes the first column text.
    if pd.api.types.is_numeric_dtype(frame[0]):
        return frame
    last = frame.tail(_LAST_ROWS)
    cells = np.array([[tidy(_cell(v)) for v in row] for row in last.to_numpy(object)], dtype=object)
    if not cells.size:
        return frame
    filled = (cells != "").any(axis=1)
    rows = last.index.to_numpy()[filled]
    length = footer_length(cells[filled], rows - 1, place)
    # Rows of data may be all text here, so only nearly empty rows count.
    if length and ((cells[filled][-length:] != "").sum(axis=1) < max(2, cells.shape[1] // 2)).all():
        return frame[frame.index < rows[-length]]
    return frame


def _cell(value: Any) -> str | float:
    return value if isinstance(value, str | float) else str(value)


def _typed(column: "pd.Series[Any]", name: str, delimiter: str, as_text: bool) -> "pd.Series[Any]":
    if column.dtype.kind in "iuf":
        return column
    codes, distinct = pd.factorize(column)
    missing = _missing(name)
    cells = [tidy(_cell(value)) for value in distinct.tolist()]
    present = [cell for cell in cells if cell not in missing]
    values: dict[str | float, Any]
    if not as_text and all(str(cell).casefold() in _TRUTH for cell in present):
        values = {cell: _TRUTH[str(cell).casefold()] for cell in present}
    elif not as_text and all(map(is_number, present)):
        try:
            mark = decimal_mark(present, delimiter, grouped=False)
        except UnclearNumberError as error:
            row = column.index[np.argmax(codes == cells.index(error.cell))]
            raise InputError(f"row {row}, column '{name}': {error}") from None
        values = {cell: to_number(cell, mark) for cell in present}
        as_text = not all(map(isfinite, values.values()))
    else:
        as_text = True
    if as_text:
        values = {cell: text_of(cell) for cell in present}
    # The code of a missing value is -1, which takes the last item.
    found = np.array(
        [*(values.get(cell, np.nan) for cell in cells), np.nan], object if as_text else float
    )
    if as_text:
        return pd.Series(pd.array(found, dtype="str").take(codes), column.index)
    return pd.Series(found[codes], column.index)
