"""A file to grids of cells."""

import csv
import gzip
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import clevercsv
import numpy as np
import pandas as pd
import python_calamine as calamine
from numpy.typing import NDArray

from vaxflow.errors import InputError
from vaxflow.tables.limits import check_limit
from vaxflow.tables.reading import Reading
from vaxflow.tables.text import decoded

Cells = NDArray[Any]
"""Text, or floats where a workbook stored numbers. An empty cell is empty text."""

TOO_LONG = (
    "has more cells than the header. If a value holds the delimiter (1,5 or 1,234 or a name "
    "with a comma), put it in quotation marks."
)
_INTERVAL = r"[\[(]\d+, ?(?:\d+|[Ii]nf)[\])]"
_PLAINER = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad")),
    **dict.fromkeys(map(ord, "\u00a0\u2009\u202f"), " "),
    **{ord(character) + 0xFEE0: character for character in "0123456789.+-"},  # full-width
}


def mapped(values: Any, function: Callable[[Any], Any], dtype: type = object) -> Cells:
    """`function` of each value, called once for each distinct one."""
    codes, distinct = pd.factorize(np.asarray(values, object), use_na_sentinel=False)
    return np.array([function(value) for value in distinct], dtype)[codes]


def text_of(cell: str | float) -> str:
    """A cell as a label: a workbook's 5.0 was typed as 5."""
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def labels_of(cells: Cells) -> list[str]:
    return [text_of(cell) for cell in cells if cell != ""]


def tidy(cell: Any) -> str | float:
    """A cell without stray spaces, invisible characters or a spreadsheet's guard on text."""
    if type(cell) in (int, float):
        return "" if cell != cell else float(cell)
    text = str(cell).strip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAINER).strip()
    if text.startswith(("=", "'")) and (guarded := re.fullmatch(r"=\"(.*)\"|'(\d[^']*)", text)):
        return guarded[1] or guarded[2] or ""
    return text


class Text(NamedTuple):
    """Delimited text, as UTF-8 with plain line ends."""

    data: bytes
    delimiter: str
    first_rows: list[list[str]]

    def parse(self, **options: Any) -> pd.DataFrame:
        """Every row, empty ones too, in columns numbered from 0."""
        # One column to spare, for a delimiter at the end of a row.
        names = range(max(map(len, self.first_rows), default=0) + 1)
        options |= {"sep": self.delimiter, "skip_blank_lines": False, "skipinitialspace": True}
        try:
            return pd.DataFrame(pd.read_csv(io.BytesIO(self.data), names=names, **options))
        except pd.errors.ParserError as error:
            if row := re.search(r"in line (\d+), saw", str(error)):
                raise InputError(f"row {row[1]} {TOO_LONG}") from None
            start = re.search(r"starting at row (\d+)", str(error))
            where = f" in row {int(start[1]) + 1}" if start else ""
            raise InputError(f"a quotation mark{where} is never closed. Close it.") from None

    def grid(self) -> Cells:
        frame = self.parse(dtype=object, na_filter=False)
        return np.column_stack([mapped(frame[i], tidy) for i in frame])


def read_file(path: Path, reading: Reading) -> Text | dict[str, Cells]:
    """A file's text, or a workbook's cells by the name of their sheet."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file. Give the path of one table.")
        check_limit("bytes in a file", path.stat().st_size)
        data = path.read_bytes()
        data = _unpacked(data) if data.startswith(b"\x1f\x8b") else data
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _workbook(data, reading)
        # In UTF-16, every other byte of a Latin text is zero.
        utf16 = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0", 0, 2))
        return _text(decoded(data, utf16 or reading.layout.encoding) if data else "", reading)
    except FileNotFoundError:
        raise InputError("there is no such file. Paths start at the working directory.") from None
    except (calamine.CalamineError, zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError(
            "the file is damaged or cut short, has a password, or is an archive and no workbook. "
            "Fetch it again, or save it as CSV or xlsx."
        ) from None
    except csv.Error:
        raise InputError("a cell is far too long. Is a quotation mark never closed?") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None


def _unpacked(data: bytes) -> bytes:
    """Measured first, without keeping it, so that too much is refused before it fills memory."""
    size = rows = 0
    with gzip.open(io.BytesIO(data)) as file:
        while chunk := file.read(1 << 22):
            size, rows = size + len(chunk), rows + max(chunk.count(b"\n"), chunk.count(b"\r"))
            check_limit("unpacked bytes", size)
            check_limit("rows", rows)
    return gzip.decompress(data)


def _text(text: str, reading: Reading) -> Text:
    if re.search(r"[\x00-\x08]", text[:4000]) or "\0" in text:
        raise InputError("this is neither text nor a workbook. Save it as CSV or xlsx.")
    if re.match(r'\s*(<[!?a-zA-Z]|\[?\s*\{\s*")', text[:4000]):
        raise InputError("this is a web page, XML or JSON, not a table. Save it as CSV or xlsx.")
    text = (re.sub(r"\r\r?\n|\r", "\n", text) if "\r" in text else text).rstrip("\x1a")
    check_limit("rows", rows := text.count("\n"))
    declared = re.match(r'"?sep=([,;|\t])"?[,;|\t]*(?=\n)', text)
    text = text[declared.end() :] if declared else text
    delimiter = reading.layout.delimiter or (declared[1] if declared else _sniffed(text[:30_000]))
    if delimiter == "," and re.search(rf"(^|,) ?{_INTERVAL}", text[:30_000], re.M):
        text = re.sub(rf"(?<![^,\n]) ?({_INTERVAL}) ?(?=,|$)", r'"\1"', text, flags=re.M)
    lines = (line[0] for line in islice(re.finditer(r".+\n?|\n", text[: 1 << 19]), 120))
    first_rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    check_limit("columns", width := max(map(len, first_rows), default=0))
    check_limit("cells in a table", rows * width)
    return Text(text.encode(), delimiter, first_rows)


def _sniffed(start: str) -> str:
    # Titles, and the comma of [0,5), would mislead the sniffer.
    lines = [line for line in re.sub(_INTERVAL, "0", start).split("\n")[:60] if line.strip()]
    divided = [line[:2000] for line in lines if re.search(r"[,;|\t]", line)]
    if len(divided) < min(2, len(lines)) or not divided:
        return " "
    if len(marks := [mark for mark in ",;|\t" if any(mark in line for line in divided)]) == 1:
        return marks[0]
    dialect = clevercsv.Sniffer().sniff("\n".join(divided), delimiters=marks)
    return str(dialect.delimiter or ",") if dialect else ","


def _workbook(data: bytes, reading: Reading) -> dict[str, Cells]:
    if data.startswith(b"PK"):
        _check_extent(zipfile.ZipFile(io.BytesIO(data)))
    book = calamine.load_workbook(io.BytesIO(data))
    check_limit("files or sheets", len(book.sheet_names))
    grids = {}
    for about in book.sheets_metadata:
        if (
            about.visible != calamine.SheetVisibleEnum.Visible
            and about.name != reading.layout.sheet
        ):
            reading.warn(f"the hidden sheet '{about.name}' is not read.")
        elif about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            rows = sheet.to_python(skip_empty_area=False)
            grid = np.array([[tidy(cell) for cell in row] for row in rows] or [[""]], object)
            # A label that is merged over several rows belongs to each of them.
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                first = grid[top : top + 1, left : right + 1]
                if left == right and first.size and isinstance(first[0, 0], str):
                    grid[top : bottom + 1, left] = first[0, 0]
            grids[about.name] = grid
    return grids


def _check_extent(archive: zipfile.ZipFile) -> None:
    """calamine sets memory aside for every cell up to the furthest, and aborts if it cannot."""
    check_limit("unpacked bytes", sum(member.file_size for member in archive.infolist()))
    cells = 0
    for name in filter(re.compile(r"xl/worksheets/.*\.xml").fullmatch, archive.namelist()):
        height, last = 0, b""
        for cell in re.finditer(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>', archive.read(name)):
            height, last = max(height, int(cell[2])), max(last, cell[1].rjust(3))
        width = sum(26**i * (letter - 64) for i, letter in enumerate(last.strip()[::-1]))
        check_limit("columns", width)
        check_limit("cells in a workbook", cells := cells + height * width)
