"""Numbers as people write them. One decimal mark holds for all the values of a table."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import isfinite, nan

_PLAIN = {
    mark: re.compile(rf"[+-]?(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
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
_LONGEST = 400


class UnclearNumberError(ValueError):
    """The decimal mark cannot be told. `cell` is a value that shows it."""

    def __init__(self, cell: str, message: str) -> None:
        super().__init__(message)
        self.cell = cell


def to_number(cell: str | float, mark: str, grouped: bool = True) -> float:
    """The cell's value with the decimal mark `mark`, or NaN. `grouped` allows 1,234,567."""
    if not isinstance(cell, str):
        return cell
    text = cell.replace("\u2212", "-")
    if len(text) > _LONGEST:
        return nan
    if _PLAIN[mark].fullmatch(text):
        value = float(text.replace(",", "."))
    elif grouped and _GROUPED[mark].fullmatch(text):
        value = float(re.sub(rf"[^-\d{mark}]", "", text).replace(",", "."))
    else:
        return nan
    return value if isfinite(value) else nan


@lru_cache(maxsize=4096)
def is_number(cell: str | float) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return isfinite(to_number(cell, ".")) or isfinite(to_number(cell, ","))


def could_be_thousands(cells: Iterable[str | float]) -> str:
    """One of the cells with a point, if every such point could separate thousands; else nothing."""
    pointed = [cell for cell in cells if isinstance(cell, str) and "." in cell]
    return pointed[0] if pointed and all(isfinite(to_number(c, ",")) for c in pointed) else ""


def decimal_mark(cells: Iterable[str | float], delimiter: str, grouped: bool) -> str:
    """The decimal mark that the cells show.

    `grouped` says whether values can be in the thousands, as populations can and contacts cannot.
    """
    proof: dict[str, str] = {}
    unclear = []
    for cell in cells:
        if not isinstance(cell, str) or ("," not in cell and "." not in cell):
            continue
        marks = [mark for mark in ".," if isfinite(to_number(cell, mark, grouped))]
        like_thousands = marks == [","] and delimiter != ";" and isfinite(to_number(cell, "."))
        if len(marks) == 2 or like_thousands:
            unclear.append(cell)
        elif marks:
            proof.setdefault(marks[0], cell)
    if len(proof) == 2:
        first, second = proof.values()
        raise UnclearNumberError(
            second,
            f"'{second}' and '{first}' mix a decimal point with a decimal comma. "
            "Write every number in one way.",
        )
    if proof:
        return next(iter(proof))
    for cell in unclear:
        # Where commas divide the cells, a point is a decimal point.
        if delimiter != "," or "," in cell:
            sign = "comma" if "," in cell else "point"
            raise UnclearNumberError(
                cell,
                f"'{cell}' is ambiguous: the {sign} may be a decimal mark or a thousands "
                "separator. Write numbers without separators and with a decimal point, or in a "
                'dataset set `decimal: "."` or `decimal: ","`.',
            )
    return "."
