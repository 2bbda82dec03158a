"""Any table as a data frame."""

import re
import warnings
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.errors import InputError, located
from vaxflow.labels.vocabulary import meaning
from vaxflow.tables.cells import Cells, Text, labels_of, read_file, text_of, tidy
from vaxflow.tables.headings import split_header
from vaxflow.tables.numbers import ambiguous, decimal_mark, is_number, to_number
from vaxflow.tables.reading import Reading
from vaxflow.tables.sheets import read_sheets

_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"}
_IDS = re.compile(r"(?:[A-Za-z_]+[0-9][A-Za-z0-9_./-]*\0)+")
_TRUTH = {"true": 1.0, "false": 0.0}


def read_table(path: Path, *, text: Collection[str] = ()) -> pd.DataFrame:
    """One CSV, TSV or workbook's table, indexed by the rows' numbers in the file.

    Names of columns are in lower case, with `_` for spaces. A column wholly of numbers or of truth
    values is numeric, unless it is named in `text`. Empty cells and `NA` are missing values, but
    in a column of countries `NA` is Namibia.
    """
    reading = Reading(Path(path), "table")
    with located(str(path)):
        file = read_file(reading.path, reading)
        found = _plain(file, text) if isinstance(file, Text) else None
    names, columns, rows = found or _any(reading)
    delimiter = file.delimiter if isinstance(file, Text) else ""
    with located(str(path)):
        if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
            raise InputError(f"the column '{repeated[0]}' occurs twice. Keep one.")
        named = ((name, column) for name, column in zip(names, columns, strict=True) if name)
        typed = {
            name: _typed(column, name, rows, delimiter, name in text) for name, column in named
        }
    return pd.DataFrame(typed, rows, copy=False)


def _plain(file: Text, text: Collection[str]) -> tuple[list[str], list[Any], Cells] | None:
    """pandas is much quicker, where there is only a header above rows that start with ids."""
    header, *rows = file.first_rows or [[]]
    if not rows or any(map(is_number, header)) or {*map(len, rows)} != {len(header)}:
        return None
    names = list(map(_name, header))
    # Columns of a few words, and the empty one after the last, are read quickest as categories.
    words = [{*cells} - _MISSING for cells in zip(*rows, strict=True)]
    few = [i for i, own in enumerate(words) if 0 < len(own) < 10 and "".join(own).isalpha()]
    types = dict.fromkeys([*few, len(names)], "category")
    types |= {i: "object" for i, name in enumerate(names) if name in text}
    missing = {i: _missing(name) for i, name in enumerate([*names, ""])}
    with warnings.catch_warnings(
        record=True, action="always", category=pd.errors.DtypeWarning
    ) as mixed:
        frame = file.parse(skiprows=1, dtype=types, keep_default_na=False, na_values=missing)
    # Empty rows, totals, footnotes and repeated headers all start with something else.
    ids = frame[0].dtype.kind == "i" or _are_ids(frame[0])
    if mixed or not (ids and all(names[1:])) or frame[len(names)].notna().any():
        return None
    return names, [frame[i] for i in range(len(names))], np.arange(len(frame)) + 2


def _are_ids(column: Any) -> bool:
    return column.dtype == "str" and bool(
        _IDS.fullmatch(column.str.cat(sep="\0", na_rep="") + "\0")
    )


def _any(reading: Reading) -> tuple[list[str], list[Any], Cells]:
    sheet, *others = read_sheets(reading)
    if others:
        raise InputError(
            f"{reading.path}: there are {len(others) + 1} sheets of data. Keep one in a file."
        )
    # The header is the first row with as many cells as any row has words: a title has fewer.
    rows = [labels_of(row) for row in sheet.cells[:25]]
    words = [sum(not is_number(cell) for cell in row) for row in rows]
    least = max(*words, np.median([len(row) for row in rows]) / 2 + 0.5)
    top = next((i for i, row in enumerate(rows) if words[i] and len(row) >= least), None)
    if top is None:
        raise InputError(f"{reading.path}: there is no header. Name the columns in the first row.")
    header, body = split_header(sheet.take(slice(top, None)), "", declared=True)
    if meaning("label", text_of(body.cells[-1, 0])) == "total":
        body = body.take(slice(-1))
    return list(map(_name, header)), list(body.cells.T), body.rows


def _name(heading: str) -> str:
    return "_".join(text_of(tidy(heading)).casefold().split())


def _missing(name: str) -> set[str]:
    return _MISSING - {"NA"} if re.search("country|region|iso", name) else _MISSING


def _typed(column: Any, name: str, rows: Cells, delimiter: str, as_text: bool) -> Any:
    if column.dtype.kind in "biuf":
        return _whole_if_possible(np.asarray(column))
    if _are_ids(column):
        return column.array
    if isinstance(column.dtype, pd.CategoricalDtype):
        codes, distinct = np.asarray(column.array.codes, np.intp), column.array.categories
    else:
        codes, distinct = pd.factorize(np.asarray(column))
    # The code of a missing value is -1, which takes the last cell.
    cells, missing = np.array([*map(tidy, distinct.tolist()), ""], object), _missing(name)
    present = np.array([cell not in missing for cell in cells], bool)
    numbers = np.full(len(cells), np.nan)
    if all(str(cell).casefold() in _TRUTH for cell in cells[present]):
        numbers[present] = [_TRUTH[cell.casefold()] for cell in cells[present]]
    elif not as_text and all(map(is_number, cells[present][:100])):
        mark, unclear = decimal_mark(cells, delimiter, grouped=False)
        if unclear:
            row = rows[np.argmax(cells[codes] == unclear)]
            raise InputError(f"row {row}, column '{name}': {ambiguous(unclear)}")
        numbers[present] = [to_number(cell, mark, False) for cell in cells[present]]
    if as_text or np.isnan(numbers[present]).any():
        return pd.array([None if a in missing else text_of(a) for a in cells], "str").take(codes)
    return _whole_if_possible(numbers[codes])


def _whole_if_possible(numbers: Cells) -> Cells:
    whole = (
        numbers.dtype.kind == "f"
        and np.isfinite(numbers).all()
        and ((abs(numbers) < 2**53) & (numbers == numbers.round())).all()
    )
    return numbers.astype(np.int64) if whole or numbers.dtype == bool else numbers
