"""The cells of an xlsx workbook."""

import datetime
import io
import logging
import re
import warnings
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.errors import InputError
from vaxflow.tables.limits import check_limit

_log = logging.getLogger("vaxflow")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


def is_workbook(content: bytes) -> bool:
    """By its content, since a file's name may say otherwise."""
    return content.startswith(b"PK\x03\x04")


def read_workbook(content: bytes) -> dict[str, NDArray[np.object_]]:
    """Each visible sheet's cells, as text or floats."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            check_limit("unpacked bytes", sum(member.file_size for member in archive.infolist()))
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    "this is an archive, not an xlsx workbook. Unpack it, or save it as xlsx."
                )
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            check_limit("files or sheets", len(book.worksheets))
            grids: dict[str, NDArray[np.object_]] = {}
            for sheet in book.worksheets:
                if sheet.sheet_state != "visible":
                    _log.warning("The hidden sheet '%s' is not read.", sheet.title)
                    continue
                grids[sheet.title] = _grid(sheet, sum(grid.size for grid in grids.values()))
                _fill_merged(grids[sheet.title], sheet, archive)
            return grids
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        raise InputError(f"the workbook is damaged ({error}). Save it again.") from None


def _grid(sheet: Any, cells_so_far: int) -> NDArray[np.object_]:
    # Some programs record a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    rows: dict[int, list[str | float]] = {}
    width = 0
    for i, values in enumerate(sheet.iter_rows(values_only=True)):
        check_limit("rows", i)
        row = [_cell(value) for value in values]
        while row and row[-1] == "":
            row.pop()
        if row:
            rows[i], width = row, max(width, len(row))
            check_limit("columns", width)
            check_limit("cells in a workbook", cells_so_far + (i + 1) * width)
    grid = np.full((max(rows, default=-1) + 1, width), "", dtype=object)
    for i, row in rows.items():
        grid[i, : len(row)] = row
    return grid


def _cell(value: object) -> str | float:
    if type(value) is float or (type(value) is int and abs(value) < 2**53):
        return float(value)
    if isinstance(value, datetime.date):
        return f"{value:%Y-%m-%d}"
    return "" if value is None else str(value)


def _fill_merged(grid: NDArray[np.object_], sheet: Any, archive: zipfile.ZipFile) -> None:
    """A label that is merged over several rows belongs to each of them."""
    from openpyxl.worksheet.cell_range import CellRange

    # The streaming reader does not give merged cells.
    for reference in _MERGED.findall(archive.read(sheet._worksheet_path)):
        column, top, right, bottom = CellRange(reference.decode()).bounds
        inside = top <= grid.shape[0] and column <= grid.shape[1]
        if inside and column == right and isinstance(label := grid[top - 1, column - 1], str):
            grid[top:bottom, column - 1] = label
