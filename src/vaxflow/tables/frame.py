"""Any table as a data frame."""

import re
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.errors import InputError
from vaxflow.labels.vocabulary import meaning
from vaxflow.tables.cells import Cells, text_of
from vaxflow.tables.headings import labels_of, split_header
from vaxflow.tables.numbers import ambiguous, decimal_mark, is_number, to_number
from vaxflow.tables.reading import Reading
from vaxflow.tables.sheets import Sheet, read_sheets

_MISSING = {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null"}
_TRUTH = {"true": 1.0, "false": 0.0}


def read_table(path: Path, *, text: Collection[str] = ()) -> pd.DataFrame:
    """One CSV, TSV or workbook's table, indexed by the rows' numbers in the file.

    Names of columns are in lower case, with `_` for spaces. A column wholly of numbers or of truth
    values is numeric, unless it is named in `text`. Empty cells and `NA` are missing values, but
    in a column of countries `NA` is Namibia.
    """
    sheet, *others = read_sheets(Reading(Path(path), "table"))
    if others:
        raise InputError(f"{path}: there are {len(others) + 1} sheets of data. Keep one in a file.")
    # The header is the first row with as many cells as any row has words: a title has fewer.
    rows = [labels_of(row) for row in sheet.cells[:25]]
    words = [sum(not is_number(cell) for cell in row) for row in rows]
    least = max(*words, np.median([len(row) for row in rows]) / 2 + 0.5)
    top = next((i for i, row in enumerate(rows) if words[i] and len(row) >= least), None)
    if top is None:
        raise InputError(f"{path}: there is no header. Name the columns in the first row.")
    header, body = split_header(sheet.take(slice(top, None)), "", declared=True)
    names = ["_".join(name.casefold().split()) for name in header]
    if repeated := [name for name, count in Counter(names).items() if name and count > 1]:
        raise InputError(f"{path}: the column '{repeated[0]}' occurs twice. Keep one.")
    if meaning("label", text_of(body.cells[-1, 0])) == "total":
        body = body.take(slice(-1))
    columns = {a: _typed(body, body.cells[:, i], a, a in text) for i, a in enumerate(names) if a}
    return pd.DataFrame(columns, body.rows, copy=False)


def _typed(sheet: Sheet, column: Cells, name: str, as_text: bool) -> Any:
    codes, cells = pd.factorize(column)
    missing = _MISSING - {"NA"} if re.search("country|region|iso", name) else _MISSING
    present = np.array([cell not in missing for cell in cells], bool)
    numbers = np.full(len(cells), np.nan)
    if all(str(cell).casefold() in _TRUTH for cell in cells[present]):
        numbers[present] = [_TRUTH[cell.casefold()] for cell in cells[present]]
    elif not as_text and all(map(is_number, cells[present][:100])):
        mark, unclear = decimal_mark(cells, sheet.delimiter, grouped=False)
        if unclear:
            row = sheet.rows[np.argmax(column == unclear)]
            raise InputError(f"{sheet.place}, row {row}, column '{name}': {ambiguous(unclear)}")
        numbers[present] = [to_number(cell, mark, False) for cell in cells[present]]
    if as_text or np.isnan(numbers[present]).any():
        return pd.array([None if a in missing else text_of(a) for a in cells], "str").take(codes)
    whole = ((abs(numbers) < 2**53) & (numbers == numbers.round())).all()
    return numbers.astype(np.int64 if whole else float)[codes]
