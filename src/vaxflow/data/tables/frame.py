"""Any table as a data frame, at about the speed of pandas where the file is clean."""

import re
import warnings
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
# Anything that `tidy` might change, in cells that are joined by NUL.
_UNTIDY = re.compile(r"[^ -~\0]| \0|\0[ =']")
_TRUTH = {"true": 1.0, "false": 0.0}
_LAST_ROWS = 30
_FEW = 10
_HEADER_ROWS = 25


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
        if len(body := _without_footer(frame, str(path))) < len(frame):
            frame = body.astype(dict.fromkeys(body.select_dtypes("category"), object))
        width = max(i for i, name in enumerate(names) if name) + 1
        for i in frame.columns[width:]:
            if (beyond := _typed(frame[i].dropna(), "", delimiter, True).notna()).any():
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
    if blank.any() or not delimiter:
        table = table[~blank]
        # Whole numbers are integers, as they are in a file with no empty rows.
        whole = [name for name, column in table.items() if _is_whole(column)]
        table = table.astype(dict.fromkeys(whole, np.int64))
    return table


def _is_whole(column: "pd.Series[Any]") -> bool:
    values = column.to_numpy()
    return values.dtype.kind == "f" and bool(
        ((abs(values) < 2**53) & (values == values.round())).all()
    )


def _from_text(content: bytes, text: Collection[str]) -> tuple[pd.DataFrame, list[str], str]:
    file = Delimited.of(content)
    top, names = _header(file.sample)
    dtypes = {i: "category" for i in range(file.width + 1) if _few_words(file.sample[top + 1 :], i)}
    dtypes |= {i: "str" for i, name in enumerate(names) if name in text}
    missing = {i: _missing(name) for i, name in enumerate([*names, *[""] * (file.width + 1)])}
    options = {"dtype": dtypes, "keep_default_na": False, "na_values": missing}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        frame = file.parse(skiprows=top + 1, **options)
    if any(dtype == np.dtype(object) for dtype in frame.dtypes):
        # Parts of a column were read as different types. Reading it whole is slower.
        frame = file.parse(skiprows=top + 1, low_memory=False, **options)
    frame.index += top + 2
    return frame, names, file.delimiter


def _few_words(rows: list[list[str]], column: int) -> bool:
    """Whether a column starts with a few words, or is absent: those read fastest as categories."""
    cells = {row[column] for row in rows if column < len(row)}
    if len(cells) > _FEW:
        return False
    return not cells or any(cell not in _MISSING and not is_number(cell) for cell in cells)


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
    rows = [[text_of(tidy(cell)) for cell in row] for row in sample[:_HEADER_ROWS]]
    filled = [sum(map(bool, row)) for row in rows]
    words = [sum(bool(cell) and not is_number(cell) for cell in row) for row in rows]
    if not any(words):
        raise InputError("there is no header. Name the columns in the first row.")
    least = max(*words, np.median([n for n in filled if n]) / 2 + 0.5)
    worded = [i for i, n in enumerate(words) if n]
    top = next((i for i in worded if filled[i] >= least), worded[0])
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
    if filled.any() and str(cells[filled][-1, 0]).casefold() == "total":
        return frame.loc[: rows[-1] - 1]
    length = footer_length(cells[filled], rows - 1, place)
    # Rows of data may be all text here, so only nearly empty rows count.
    if length and ((cells[filled][-length:] != "").sum(axis=1) < max(2, cells.shape[1] // 2)).all():
        return frame.loc[: rows[-length] - 1]
    return frame


def _cell(value: Any) -> str | float:
    return value if isinstance(value, str | float) else str(value)


def _typed(column: "pd.Series[Any]", name: str, delimiter: str, as_text: bool) -> "pd.Series[Any]":
    if column.dtype.kind in "biuf":
        return column.astype(np.int64) if column.dtype.kind == "b" else column
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, distinct = column.cat.codes.to_numpy(), column.cat.categories.to_numpy()
    else:
        codes, distinct = pd.factorize(np.asarray(column.array))
    cells = distinct.tolist()
    missing = set(_missing(name))
    is_tidy = column.dtype == "str" and not _UNTIDY.search("\0".join(["", *cells, ""]))
    if not is_tidy:
        cells = [tidy(_cell(value)) for value in cells]
    present = [cell for cell in cells if cell not in missing]
    try:
        numbers = None if as_text else _numbers(present, delimiter)
    except UnclearNumberError as error:
        row = column.index[int(np.argmax(codes == cells.index(error.cell)))]
        raise InputError(f"row {row}, column '{name}': {error}") from None
    # The code of a missing value is -1, which takes the last item.
    if numbers is not None:
        values = np.array([*(numbers.get(cell, np.nan) for cell in cells), np.nan])[codes]
        typed = pd.Series(values, column.index)
        return typed.astype(np.int64) if _is_whole(typed) else typed
    if is_tidy:
        return column
    texts = [*(None if cell in missing else text_of(cell) for cell in cells), None]
    return pd.Series(pd.array(texts, dtype="str").take(codes), column.index)


def _numbers(cells: list[str | float], delimiter: str) -> dict[str | float, float] | None:
    """Each cell's value, if all are numbers or all are truth values."""
    if all(str(cell).casefold() in _TRUTH for cell in cells):
        return {cell: _TRUTH[str(cell).casefold()] for cell in cells}
    if not all(map(is_number, cells)):
        return None
    mark = decimal_mark(cells, delimiter, grouped=False)
    values = {cell: to_number(cell, mark) for cell in cells}
    return values if all(map(isfinite, values.values())) else None
