"""A square matrix in a sheet, with labels on both sides, one side or none."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vaxflow.data.tables.entries import Entries
from vaxflow.data.tables.numbers import is_number
from vaxflow.data.tables.sheet import Cells, Sheet, text_of
from vaxflow.data.tables.table import no_header
from vaxflow.data.tables.totals import is_total
from vaxflow.errors import InputError
from vaxflow.labels.ages import age_range, is_numbering

LAYOUTS = "the columns region, group, contact_group and contacts, or a square matrix"


def matrix_entries(sheet: Sheet) -> Entries:
    """The cells of the matrix. Without labels, `group` and `contact_group` are positions."""
    sheet = _without_totals(_with_labels_on_the_left(sheet))
    top = _first_row_of_numbers(sheet.cells)
    if top is None:
        raise no_header(sheet, LAYOUTS)
    used = np.flatnonzero((sheet.cells[top:] != "").any(axis=0))
    block = sheet.cells[top:, used[0] : used[-1] + 1]
    height, width = block.shape
    above = _labels(sheet.cells[top - 1]) if top else []

    header, side = False, _has_row_labels(block)
    has_header = sum(age_range(label) is not None for label in above) > 1
    if not has_header and height == width - side + 1 and _are_labels(block[0, int(side) :]):
        header, above = True, _labels(block[0, int(side) :])
    size = width - side
    if height - header != size:
        if len(above) > 1 and not any(map(_could_label_a_matrix, above)) and size < height:
            raise no_header(sheet, LAYOUTS)
        raise InputError(
            f"{sheet.place}: the matrix from row {sheet.rows[top]} on has {height} rows of {size} "
            "values. It must be square: look for a missing row, or a cell too many or too few. "
            "A long table needs the headings group, contact_group and contacts."
        )
    body = sheet.take(slice(top + header, None))
    rows = [text_of(cell) for cell in body.cells[:, used[0]]] if side else []
    columns = above[-size:] if len(above) in (size, size + 1) else []
    if has_header and not columns:
        raise InputError(
            f"{sheet.place}: row {sheet.rows[top - 1]} has {len(above)} labels for {size} columns "
            "of values. Label every column, and put values that hold a comma in quotation marks."
        )
    names = columns or [str(i + 1) for i in range(size)]
    rows, columns = ([] if _is_placeholder(labels) else labels for labels in (rows, columns))
    columns = [_unmangled(label) for label in columns]
    positions = list(range(size))
    return Entries.of(
        body,
        range(used[0] + side, used[-1] + 1),
        names,
        region=sheet.name,
        setting="",
        year="",
        group=np.array(rows or columns or positions, dtype=object),
        contact_group=columns or rows or positions,
    )


def _unmangled(label: str) -> str:
    """Undo R's repair of column names: `X0.4` was 0-4, `X.0.5.` was [0,5), `X75.` was 75+."""
    for pattern, repaired in (
        (r"X(\d+)\.(\d+)", r"\1-\2"),
        (r"X\.(\d+)\.(\d+)\.", r"[\1,\2)"),
        (r"X(\d+)\.", r"\1+"),
        (r"X(\d+)", r"\1"),
    ):
        if match := re.fullmatch(pattern, label):
            return match.expand(repaired)
    return label


def _labels(row: Cells) -> list[str]:
    return [text_of(cell) for cell in row if cell != ""]


def _with_labels_on_the_left(sheet: Sheet) -> Sheet:
    """A last column of text holds the rows' labels, or else remarks."""
    rows = sheet.cells[-2:]
    if min(rows.shape) < 2 or any(map(is_number, sheet.cells[:, -1])):
        return sheet
    if not all(map(is_number, rows[:, -2])) or not all(rows[:, -1] != ""):
        return sheet
    if not any(map(is_number, sheet.cells[-2:, 0])) and len(sheet.rows) < sheet.cells.shape[1]:
        return replace(sheet, cells=sheet.cells[:, :-1])
    labels = rows[:, -1]
    if all(map(is_number, rows[:, 0])) and all(
        (sheet.cells[:-2] == label).any() for label in labels
    ):
        return replace(sheet, cells=np.roll(sheet.cells, 1, axis=1))
    return sheet


def _without_totals(sheet: Sheet) -> Sheet:
    if len(sheet.rows) > 2 and is_total(text_of(sheet.cells[-1, 0])):
        sheet = sheet.take(slice(-1))
    if sheet.cells.shape[1] > 2 and any(is_total(text_of(a)) for a in sheet.cells[:20, -1]):
        sheet = replace(sheet, cells=sheet.cells[:, :-1])
    return sheet


def _first_row_of_numbers(cells: Cells) -> int | None:
    """The first row that is mostly numbers, and about as full as the last ones."""
    full = np.median((cells[-3:] != "").sum(axis=1))
    for i, row in enumerate(cells[:100]):
        filled = row[row != ""]
        numbers = sum(map(is_number, filled))
        mostly_numbers = numbers >= max(1, (len(filled) - 1) / 2)
        wide = len(filled) >= full - 1 or numbers == len(filled)
        if mostly_numbers and wide and len(filled) > full / 2:
            return i
    return None


def _has_row_labels(block: Cells) -> bool:
    height, width = block.shape
    first = block[:, 0]
    if width == 1:
        return False
    if sum(cell != "" and not is_number(cell) for cell in first) > height / 2:
        return True
    if height == width:
        # Numbers on both sides, under a corner that is blank or a word.
        down, across = _labels(first[1:]), _labels(block[0, 1:])
        return not is_number(first[0]) and down == across and _are_labels(first[1:])
    return height == width - 1 and _are_labels(first)


def _are_labels(cells: Cells) -> bool:
    """Whether a line with numbers in it is rising ages, or counts the groups."""
    ranges = [age_range(text_of(cell)) for cell in cells]
    lows = [found[0] for found in ranges if found]
    return len(lows) == len(ranges) and all(a < b for a, b in pairwise(lows))


def _could_label_a_matrix(label: str) -> bool:
    return any(character.isdigit() for character in label)


def _is_placeholder(labels: list[str]) -> bool:
    """Whether these are the 1, 2, 3 or V1, V2, V3 that programs write in place of labels."""
    found = [re.fullmatch(r"(?:[VX]|col(?:umn)? ?|\[,?)?(\d+)(?:,?\])?", a, re.I) for a in labels]
    numbers = [int(match[1]) for match in found if match]
    if age_range(labels[0] if labels else "") == (0, 1) and not is_numbering(labels):
        return False
    return numbers in (list(range(len(labels))), list(range(1, len(labels) + 1)))
