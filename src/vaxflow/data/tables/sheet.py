"""Files, folders and workbooks as sheets: grids of tidied cells."""

import logging
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vaxflow.data.tables.numbers import is_number
from vaxflow.data.tables.text import Delimited, read_bytes
from vaxflow.data.tables.workbook import is_workbook, read_workbook
from vaxflow.errors import InputError, listing, located
from vaxflow.labels.ages import age_range
from vaxflow.labels.countries import identify
from vaxflow.tables.limits import check_limit

Cells = NDArray[Any]
"""Text, or floats where a workbook stored numbers. An empty cell is empty text."""

_log = logging.getLogger("vaxflow")
_SUFFIX = re.compile(r"\.(csv|tsv|tab|txt|dat|xlsx|xlsm|xls|ods)(\.gz)?$", re.I)
_ABOUT = re.compile(
    r"(notes?|read ?me|about|info|meta ?data|sources?|licen[cs]e|contents|cover)", re.I
)
_WORDS = "(?:all|contacts?|matrix|matrices|pop|population)"
_GENERIC = re.compile(rf"^(?:{_WORDS}[-_. ])+|(?:[-_. ]{_WORDS})+$", re.I)
_FOOTNOTE = re.compile(r"[#*©(`]|(sources?|notes?)\b|.*: |(\S+ ){4}", re.I)
_PLAINER = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f"), " "),
    **{ord(character) + 0xFEE0: character for character in "0123456789.+-"},  # full-width
}
# In brackets after a column's name, these are no unit: they make it another quantity.
_QUALIFIER = re.compile(
    r"%|\b(?:(?:fe)?males?|(?:wo)?men|percent(?:age)?|share|low(?:er)?|upper|high|min|max|ci|sd|se"
    r"|urban|rural)\b"
)


@dataclass(frozen=True, eq=False)
class Sheet:
    """A grid with no empty rows or columns."""

    place: str
    """The file, and the sheet in it, for messages."""
    name: str
    """The region that the sheet stands for, where it is one of several; else empty."""
    cells: Cells
    rows: NDArray[np.int64]
    """Each row's number in the file."""
    delimiter: str
    """Empty for a workbook."""

    def take(self, rows: Any) -> "Sheet":
        """Some of the rows."""
        return replace(self, cells=self.cells[rows], rows=self.rows[rows])


def read_sheets(path: Path, kind: str) -> list[Sheet]:
    """The sheets of a file, or of a folder's files. A sheet named `kind` is the only one read."""
    if not path.is_dir():
        return _read_file(path, kind)
    files = sorted(file for file in path.iterdir() if not file.name.startswith((".", "~$")))
    tables = [
        file for file in files if _SUFFIX.search(file.name) and not _ABOUT.fullmatch(file.stem)
    ]
    if not tables:
        raise InputError(f"{path}: the folder holds no CSV, TSV or xlsx file.")
    with located(str(path)):
        check_limit("files or sheets", len(tables))
    if others := sorted(set(files) - set(tables)):
        _log.info("%s: not tables, and not read: %s.", path, listing(file.name for file in others))
    names = _region_names([str(tidy(_SUFFIX.sub("", file.name))) for file in tables])
    found = []
    for name, file in zip(names, tables, strict=True):
        sheets = _read_file(file, kind)
        found += sheets if len(sheets) > 1 else [replace(sheets[0], name=name)]
    return found


def _region_names(stems: list[str]) -> list[str]:
    """`India_all` and `contacts_Peru` are India and Peru."""
    names = [_GENERIC.sub("", stem) for stem in stems]
    return names if all(names) and len(set(names)) == len(names) else stems


def _read_file(path: Path, kind: str) -> list[Sheet]:
    with located(str(path)):
        content = read_bytes(path)
        if is_workbook(content):
            return workbook_sheets(content, str(path), kind)
        text = Delimited.of(content)
        cells = text.parse(dtype=object, na_filter=False).to_numpy(dtype=object, copy=True)
        sheet = _tidy_sheet(str(path), "", cells, text.delimiter)
        if not sheet.cells.size:
            raise InputError("the file is empty.")
        return [sheet]


def workbook_sheets(content: bytes, place: str, kind: str) -> list[Sheet]:
    """The sheets of a workbook that hold data."""
    sheets = [
        _tidy_sheet(f"{place}, sheet '{title}'", str(tidy(title)), grid, "")
        for title, grid in read_workbook(content).items()
    ]
    sheets = [sheet for sheet in sheets if sheet.cells.size]
    if not sheets:
        raise InputError("the workbook is empty.")
    if named := [sheet for sheet in sheets if kind and column_key(sheet.name) == kind]:
        return [replace(named[0], name="")]
    data = [
        sheet
        for sheet in sheets
        if not _ABOUT.fullmatch(sheet.name)
        and (identify(sheet.name) or any(map(is_number, sheet.cells[:, 1:].flat)))
    ] or sheets[:1]
    if skipped := [sheet.name for sheet in sheets if sheet not in data]:
        _log.info("%s: sheets taken for notes, and not read: %s.", place, listing(skipped))
    if len(data) == 1 and not (len(data[0].name) > 2 and identify(data[0].name)):
        return [replace(data[0], name="")]
    return data


def _tidy_sheet(place: str, name: str, cells: Cells, delimiter: str) -> Sheet:
    for column in cells.T:
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
        column[:] = np.array([tidy(cell) for cell in distinct], dtype=object)[codes]
    filled = cells != ""
    keep = filled.any(axis=1)
    if cells.size:
        keep &= [not (isinstance(cell, str) and cell.startswith("# ")) for cell in cells[:, 0]]
    rows = np.flatnonzero(keep)
    # NumPy writes its header as a comment.
    top = rows[0] if len(rows) else 0
    if top and filled[top - 1].sum() == filled[top].sum() > 1 and any(map(is_number, cells[top])):
        cells[top - 1, 0] = cells[top - 1, 0].removeprefix("# ")
        rows = np.insert(rows, 0, top - 1)
    rows = rows[: len(rows) - footer_length(cells[rows[-30:]], rows[-30:], place)]
    return Sheet(place, name, cells[rows][:, filled[rows].any(axis=0)], rows + 1, delimiter)


def footer_length(cells: Cells, rows: NDArray[np.int64], place: str) -> int:
    """How many of the last rows are footnotes. A row of data that lost its value is not one."""
    length = 0
    for i in range(len(rows) - 1, 0, -1):
        texts = [text_of(cell) for cell in cells[i] if cell != ""]
        worded = _FOOTNOTE.match(texts[0]) is not None
        numeric = any(is_number(text) or age_range(text) for text in texts)
        if (numeric and not _is_marked(texts[0])) or (len(texts) > 1 and not worded):
            break
        if worded or rows[i] - rows[i - 1] > 1:
            length = len(rows) - i
    if length:
        _log.info("%s: row %d and any below are taken for footnotes.", place, rows[-length] + 1)
    return length


def _is_marked(text: str) -> bool:
    return re.match(r"©|(sources?|notes?) ?:", text, re.I) is not None


def tidy(cell: str | float) -> str | float:
    """A cell without stray spaces, invisible characters or a spreadsheet's guard on text."""
    if not isinstance(cell, str):
        return "" if cell != cell else cell
    if not cell.isascii():
        if re.search("[ÃÂ][^\x00-\x7f]|â€", cell):  # UTF-8 that was once opened as Latin-1
            with suppress(UnicodeError):
                cell = cell.encode("cp1252").decode()
        cell = unicodedata.normalize("NFC", cell).translate(_PLAINER)
    cell = cell.strip()
    if cell.startswith(("=", "'")) and (guarded := re.fullmatch(r"=\"(.*)\"|'(\d[^']*)", cell)):
        return guarded[1] or guarded[2] or ""
    return cell


def text_of(cell: str | float) -> str:
    """A cell as a label: a workbook's 5.0 was typed as 5."""
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def column_key(name: str) -> str:
    """A column's name without case, accents, punctuation or units in brackets."""
    name = name.casefold()
    if (brackets := re.search(r"(?<=\w\w) *[(\[].*", name)) is not None:
        name = name[: brackets.start()] + "".join(_QUALIFIER.findall(brackets[0]))
    plain = unicodedata.normalize("NFKD", name.replace("%", "percent"))
    return "".join(character for character in plain if character.isalnum())
