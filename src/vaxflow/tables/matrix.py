"""A square matrix in a sheet, with labels on both sides, one side or none."""

import re
from itertools import pairwise

import numpy as np

from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import age_range, is_numbering
from vaxflow.labels.vocabulary import WORDS, any_of, is_total, meaning, mentions, plain, words
from vaxflow.tables.cells import Cells, labels_of, mapped, text_of
from vaxflow.tables.entries import Entries, spread
from vaxflow.tables.headings import unmangled
from vaxflow.tables.numbers import MISSING, is_number
from vaxflow.tables.reading import Reading
from vaxflow.tables.sheets import Sheet, lines_of

_PREFIX = re.compile(rf"{any_of(WORDS['heading']['contact_group'])}(?:_|[ .](?!\d+\.\d+\.))", re.I)


def matrix_entries(sheet: Sheet, reading: Reading) -> tuple[Entries, str]:
    """The cells, whose groups are positions where they have no labels; and `rows`, if it shows."""
    totals = [
        i > 0 and _is_total(labels_of(row)[0]) and all(map(is_number, labels_of(row)[1:] or [""]))
        for i, row in enumerate(sheet.cells)
    ]
    sheet = sheet.take(np.logical_not(totals))
    ignored = [name for name, role in reading.layout.columns.items() if role == "ignore"]
    top, columns, side = _frame(sheet, ignored)
    body, size = sheet.take(slice(top, None)), len(columns)
    down = [] if side is None else [text_of(cell) for cell in body.cells[:, side]]
    across = _column_labels(sheet, top, columns)
    for line, labels in (("column", across), ("row", down)):
        if unknown := [label for label in labels if label and label.casefold() in MISSING]:
            raise InputError(
                f"{sheet.place}: the {line} '{unknown[0]}' is for people of unknown age. "
                "Remove it, after sharing contacts of unknown age among the other groups."
            )
    if len(body.rows) != size:
        extra = [a for a in across if not age_range(a)][:1] if size > len(body.rows) else []
        raise InputError(
            f"{sheet.place}: the matrix from row {sheet.rows[top]} on has {len(body.rows)} rows of "
            f"{size} values. It must be square: look for a missing row, or a cell too many or too "
            "few. A long table needs the headings group, contact_group and contacts."
            + "".join(f" To leave out '{a}', {reading.keys(columns={a: 'ignore'})}." for a in extra)
        )
    shown = _orientation(sheet.cells, top, columns[0])
    names = across or [str(i + 1) for i in range(size)]
    down, across = ([] if _is_placeholder(labels) else labels for labels in (down, across))
    if across and all(map(_PREFIX.match, across)):
        across, shown = [_PREFIX.sub("X", label, count=1) for label in across], "participant"
        across = [unmangled(label).removeprefix("X") for label in across]
    across, positions = list(map(unmangled, across)), list(range(size))
    group, other = np.array(down or across or positions, object), across or down or positions
    return spread(body, columns, reading, column=names, group=group, contact_group=other), shown


def _frame(sheet: Sheet, ignored: list[str]) -> tuple[int, list[int], int | None]:
    """The first row of values, the columns of values, and the column of the rows' labels."""
    cells = sheet.cells
    values = mapped(cells.ravel(), _is_value, bool).reshape(cells.shape)
    counts, filled = values.sum(axis=1), (cells != "").sum(axis=1)
    full = (counts > np.median(counts[-3:]) / 2) & (2 * counts >= filled - 1)
    lost = (filled == 1) & mapped(cells[:, 0], lambda a: bool(age_range(text_of(a))), bool)
    top = int(np.argmax(full | lost))
    height, used = len(cells) - top, (cells[top:] != "").sum(axis=0)
    above = {i: labels_of(cells[: top + 1, i]) for i in np.flatnonzero(used)}
    kept = [i for i, own in above.items() if not any(_is_total(a) or a in ignored for a in own)]
    columns = [int(i) for i in kept if 2 * values[top:, i].sum() > used[i]]
    if not columns:
        raise InputError(
            f"{sheet.place}: expected the columns group, contact_group and contacts, or a square "
            f"matrix, but found {listing(repr(a[:40]) for a in labels_of(cells[0]))}."
        )
    distinct = {int(i): len(set(labels_of(cells[top:, i]))) for i in kept if i not in columns}
    side = next((i for i, n in distinct.items() if n >= max(height - 1, min(height, 2))), None)
    # Labels may be numbers too: rising ages, or a count of the groups, perhaps under a corner.
    corner = not values[top, columns[0]]
    if (
        side is None
        and len(columns) == height + 1 - corner > 1
        and _rise(cells[top + corner :, columns[0]])
    ):
        side = columns.pop(0)
    labelled = top and sum(bool(age_range(a)) for a in labels_of(cells[top - 1])) > 1
    heads = height == len(columns) + 1 and not labelled and _rise(cells[top, columns])
    return top + heads, columns, side


def _is_value(cell: str | float) -> bool:
    return is_number(cell) or (cell != "" and str(cell).casefold() in MISSING)


def _is_total(label: str) -> bool:
    return is_total(label) and not is_number(label)


def _column_labels(sheet: Sheet, top: int, columns: list[int]) -> list[str]:
    above = sheet.cells[top - 1] if top else np.full(sheet.cells.shape[1], "")
    if all(above[columns] != ""):
        return labels_of(above[columns])
    # R leaves out the corner, which shifts the labels.
    if len(labels := [a for a in labels_of(above) if not _is_total(a)]) == len(columns):
        return labels
    if sum(bool(age_range(label)) for label in labels) > 1:
        raise InputError(
            f"{sheet.place}: row {sheet.rows[top - 1]} has {len(labels)} labels for {len(columns)} "
            "columns. Label every column, and put values that hold a comma in quotation marks."
        )
    return []


def _orientation(cells: Cells, top: int, left: int) -> str:
    """The value of `rows` that the titles of the axes imply, or nothing."""
    # A corner such as `participant \\ contact` names the rows first.
    down = [re.split(r"[\\/]", a)[0] for a in labels_of(cells[max(top - 1, 0) :, :left].ravel())]
    across = labels_of(cells[max(top - 3, 0) : top, left:].ravel())
    # A title may say it too: `Rows: age of contact; columns: age of participant`.
    for clause in re.split("[;,.]", plain(";".join(lines_of(cells[:top])))):
        for side, name in ((down, "rows"), (across, "columns")):
            side += re.findall(rf"{any_of(WORDS['word'][name])} ?(?:[:=]|are) ?(.*)", clause)
    for own, other in (("participant", "contact"), ("contact", "participant")):
        if any(_titles(a, own) for a in down) or any(_titles(a, other) for a in across):
            return own
    return ""


def _titles(text: str, axis: str) -> bool:
    only = {*words(text)} <= {*WORDS["word"][axis], *WORDS["word"]["axis"]}
    return only and mentions(text, axis) and not meaning("value", text)


def _rise(cells: Cells) -> bool:
    ranges = [age_range(text_of(cell)) for cell in cells]
    lows = [found[0] for found in ranges if found]
    return len(lows) == len(ranges) and all(a < b for a, b in pairwise(lows))


def _is_placeholder(labels: list[str]) -> bool:
    """Whether these are the 1, 2, 3 or V1, V2, V3 that programs write in place of labels."""
    found = [re.fullmatch(r"(?i)(?:[VX]|col(?:umn)? ?|\[,?)?(\d{1,9})(?:,?\])?", a) for a in labels]
    numbers = [int(match[1]) for match in found if match]
    if age_range(labels[0] if labels else "") == (0, 1) and not is_numbering(labels):
        return False
    return numbers in (list(range(len(labels))), list(range(1, len(labels) + 1)))
