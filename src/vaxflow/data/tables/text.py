"""Delimited text: its compression, encoding and delimiter."""

import codecs
import csv
import gzip
import io
import re
import zlib
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vaxflow.errors import InputError
from vaxflow.tables.limits import LIMITS, check_limit

_SAMPLE_LINES = 120
_LONGEST_LINE = 1 << 20
_SAVE_AS = "Save it as CSV or xlsx."
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BARE_INTERVAL = re.compile(rb"(?<![^,\n])( *[\[(]\d+, ?(?:\d+|[Ii]nf)[\])]) *(?=,|$)", re.M)


def read_bytes(path: Path) -> bytes:
    """A file's content, unpacked if it is gzipped."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file. Give the path of one table.")
        check_limit("bytes in a file", path.stat().st_size)
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file. Paths start at the working directory.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None
    return _gunzip(data) if data.startswith(b"\x1f\x8b") else data


def _gunzip(data: bytes) -> bytes:
    chunks, size = [], 0
    try:
        with gzip.open(io.BytesIO(data)) as file:
            while chunk := file.read(1 << 24):
                size += len(chunk)
                check_limit("unpacked bytes", size)
                chunks.append(chunk)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short. Fetch it again.") from None
    return b"".join(chunks)


@dataclass(frozen=True)
class Delimited:
    """Text as UTF-8 with plain line ends, and its first rows."""

    data: bytes
    delimiter: str
    sample: list[list[str]]

    @classmethod
    def of(cls, content: bytes) -> "Delimited":
        data = _as_utf8(content)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = data.rstrip(b"\x1a")
        if not data or data.isspace():
            raise InputError("the file is empty.")
        rows = int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
        check_limit("rows", rows)
        if declared := re.match(rb'"?sep=([,;|\t])"?[,;|\t]*\n', data):
            delimiter, data = declared[1].decode(), data[declared.end() - 1 :]
        else:
            delimiter = _sniff(_first_lines(data))
        if delimiter == "," and _BARE_INTERVAL.search(data, 0, 1 << 14):
            data = _BARE_INTERVAL.sub(rb'"\1"', data)
        text = cls(data, delimiter, _split(_first_lines(data), delimiter))
        check_limit("columns", text.width)
        check_limit("cells in a table", rows * text.width)
        return text

    @property
    def width(self) -> int:
        """The most cells in any of the first rows."""
        return max(map(len, self.sample), default=0)

    def parse(self, **options: Any) -> pd.DataFrame:
        """Every row, empty ones too, in columns numbered from 0."""
        try:
            frame: pd.DataFrame = pd.read_csv(
                io.BytesIO(self.data),
                sep=self.delimiter,
                header=None,
                # One to spare, for a delimiter at the end of a row.
                names=range(self.width + 1),
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
            )
        except pd.errors.ParserError as error:
            if row := re.search(r"in line (\d+), saw", str(error)):
                raise InputError(f"row {row[1]} {TOO_LONG}") from None
            start = re.search(r"starting at row (\d+)", str(error))
            where = f" in row {int(start[1]) + 1}" if start else ""
            raise InputError(
                f"a quotation mark{where} is never closed. Close or remove it."
            ) from None
        return frame


TOO_LONG = (
    "has more cells than the header. If a value holds the delimiter (1,5 or 1,234 or a name "
    "with a comma), put it in quotation marks."
)


def _as_utf8(data: bytes) -> bytes:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"this is an old or password-protected Excel file. {_SAVE_AS}")
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"the text is not valid {encoding.upper()}. {_SAVE_AS}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\0" in data or re.search(rb"[\x01-\x08]", data[:4000]):
        raise InputError(f"this is neither text nor an xlsx workbook. {_SAVE_AS}")
    if re.match(rb'\s*(<[!?a-zA-Z]|\[?\s*\{\s*")', data):
        raise InputError(f"this is a web page, XML or JSON, not a table. {_SAVE_AS}")
    if data.isascii():
        return data
    with suppress(UnicodeDecodeError):
        data.decode()
        return data
    return b"".join(map(_line_as_utf8, data.splitlines(keepends=True)))


def _line_as_utf8(line: bytes) -> bytes:
    """Line by line, because files that were joined can mix encodings."""
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return line.decode(encoding).encode()
    return line.decode("latin-1").encode()


def _first_lines(data: bytes) -> list[str]:
    file = io.BytesIO(data)
    lines = islice(iter(lambda: file.readline(_LONGEST_LINE), b""), _SAMPLE_LINES)
    return [line.decode(errors="replace") for line in lines]


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError(
            f"a cell is far too long: a quotation mark is never closed, or a row has over "
            f"{LIMITS['columns']:,} columns. Check that this is the right file."
        ) from None


def _sniff(lines: list[str]) -> str:
    """The delimiter that cuts the longest run of lines into equally many cells.

    A comma loses a tie, since it also occurs in numbers, names and labels such as [0,5).
    """
    filled = [line[:20_000] for line in lines if line.strip(" \t\n,;")]

    def longest_run(delimiter: str) -> int:
        if not any(delimiter in line for line in filled):
            return 0
        rows = _split(filled, delimiter)
        counts = (len(row) if sum(bool(cell.strip()) for cell in row) > 1 else 0 for row in rows)
        return max((len(list(run)) for count, run in groupby(counts) if count), default=0)

    runs = {delimiter: longest_run(delimiter) for delimiter in "\t;|,"}
    best = max(runs, key=runs.__getitem__)
    if runs[best] <= 1 and longest_run(" ") > 1:
        return " "
    return best if runs[best] else ","
