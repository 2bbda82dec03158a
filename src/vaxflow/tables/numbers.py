"""Numbers as people write them. One decimal mark holds for all the values of a table."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import isfinite, nan

MISSING = {"", "na", "<na>", "n/a", "#n/a", "nan", "null", "none", "..", "...", *"-–:.…"}
_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
    for mark in ".,"
}
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9](?:\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*|\d?(?:[{other}]\d\d)+"
        rf"[{other}]\d{{3}})(?:[{mark}]\d*)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def to_number(cell: str | float, mark: str, grouped: bool = True) -> float:
    """The cell's value with the decimal mark `mark`, or NaN. `grouped` allows 1,234,567."""
    if not isinstance(cell, str):
        return cell
    text, value = cell.replace("\u2212", "-"), nan
    if _PLAIN[mark].fullmatch(text):
        value = float(text.replace(",", "."))
    elif grouped and _GROUPED[mark].fullmatch(text):
        value = float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
    return value if isfinite(value) else nan


@lru_cache(maxsize=4096)
def is_number(cell: str | float) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return isfinite(to_number(cell, ".")) or isfinite(to_number(cell, ","))


def decimal_mark(cells: Iterable[str | float], delimiter: str, grouped: bool) -> tuple[str, str]:
    """The decimal mark that the cells show; and, if they show none, a cell that needs it.

    `grouped` says whether values can be in the thousands, as populations can and contacts cannot.
    """
    unclear = ""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            marks = [mark for mark in ".," if isfinite(to_number(cell, mark, grouped))]
            like_thousands = marks == [","] and delimiter != ";" and isfinite(to_number(cell, "."))
            if len(marks) == 2 or like_thousands:
                unclear = unclear if "," in unclear else cell if "," in cell else unclear or cell
            elif marks:
                return marks[0], ""
    return ".", unclear


def ambiguous(cell: str) -> str:
    return (
        f"'{cell}' is ambiguous: its mark may be a decimal mark or a thousands separator. Write "
        'numbers without separators and with a decimal point, or in a dataset set `decimal: "."` '
        'or `decimal: ","`.'
    )
