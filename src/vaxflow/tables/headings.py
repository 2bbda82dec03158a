"""Which row is the header, and what each heading says."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vaxflow.errors import InputError
from vaxflow.labels.ages import age_range
from vaxflow.labels.dates import date_readings
from vaxflow.labels.vocabulary import WORDS, any_of, is_total, key, meaning, mentions, plain, words
from vaxflow.tables.cells import TOO_LONG, text_of
from vaxflow.tables.numbers import is_number
from vaxflow.tables.sheets import Sheet, lines_of

YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?!\d)")
_SEX = re.compile(
    any_of([a for sex in WORDS["sex"].values() for a in sex if a[0] > "9" and a != "x"])
)
_R_NAMES = {
    r"X\.(\d+)\.(\d+|Inf)\.": r"[\1,\2)",
    r"X(\d+)\.(\d+|Inf)": r"\1-\2",
    r"X(\d+)\.": r"\1+",
}


class Heading(NamedTuple):
    """What the heading of a column of numbers says: `F_00_04` has a sex and a group."""

    group: str = ""
    sex: str = ""
    year: str = ""
    rank: int | None = None
    """Lower for a likelier name of the values. None where there are words that are not known."""


def is_age(label: str) -> bool:
    """Whether a label is an age, perhaps turned into a date."""
    return bool(age_range(label) or date_readings(label) or meaning("label", label) == "open_age")


def unmangled(label: str) -> str:
    """Undo R's repair of column names: `X0.4` was 0-4, `X.0.5.` was [0,5), `X75.` was 75+."""
    found = ((re.fullmatch(pattern, label), repaired) for pattern, repaired in _R_NAMES.items())
    return next((m.expand(to) for m, to in found if m), re.sub(r"^X(?=\d+$)", "", label))


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    """The role of a column of labels: an entry of the vocabulary's section `heading`."""
    if re.search(r"[(\[]\d+ ?[-,+]", heading):  # `contact_[0,5)` heads values.
        return ""
    # As in `SEX: Sex`, `ADM1_NAME` and `state_name`.
    stem = re.sub(r"(?i)([ _.]?(name|label|pcode))?(_(en|fr|es|pt))?$", "", heading)
    forms = (heading, *heading.split(":"), re.sub("(?i)^admin ?", "adm", stem))
    return next(filter(None, (meaning("heading", form) for form in forms)), "")


@lru_cache(maxsize=4096)
def parsed(heading: str, kind: str) -> Heading:
    """The parts of a heading, in a table of `kind`."""
    if is_age(label := unmangled(heading)):
        return Heading(label, rank=0)
    names = WORDS["value"][kind]
    ranks = {name.replace("_", ""): i for i, name in enumerate(names)}
    if mentions(heading, "other_quantity"):
        return Heading()
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label))
    sex, year = _SEX.search(text), YEAR.search(text)
    found = Heading(sex=sex[0] if sex else "", year=year[0] if year else "")
    if key(heading) in ranks and not year and (not sex or kind == "contacts"):  # m_est is no sex.
        return Heading(rank=ranks[key(heading)])
    text = YEAR.sub(" ", _SEX.sub(" ", text))
    rank = min(
        (ranks[word] for word in [*words(text), key(text)] if word in ranks), default=len(ranks)
    )
    rest = (
        re.sub(any_of([*names, *WORDS["label"]["total"]]), " ", text).strip(" _.,:;/|").lstrip("- ")
    )
    if age := next(filter(age_range, (rest.rstrip(" -"), rest.strip("()"))), ""):
        return found._replace(group=age, rank=0)
    known = is_total(rest) or {*words(rest.partition("(")[0])} <= {*WORDS["word"]["filler"]}
    said = sex or year or rank < len(ranks) or is_total(text)
    return found._replace(rank=rank if known and said else None)


def split_header(sheet: Sheet, kind: str, declared: bool) -> tuple[list[str], Sheet]:
    """The headings, which are empty where there is no header, and the rows below them."""
    rows = [[text_of(cell) for cell in row] for row in sheet.cells[:100]]
    top = 0 if declared else _header_row(rows, kind)
    if top is None:
        return [""] * len(rows[0]), sheet
    below = rows[top + 1] if top + 2 < len(rows) and not declared else ["-"]
    worded = not below[0] and not any(is_number(a) and not meaning("scale", a) for a in below)
    # The next row holds units, unless it heads columns of its own.
    lower = worded and any(cell and not over for cell, over in zip(below, rows[top], strict=True))
    units, start = worded and not lower and not any(map(is_age, below)), top + lower + 1
    header, top = rows[start - 1], start - 1
    if (
        top
        and sum(map(bool, rows[top - 1][1:])) > 1
        and (both := _joined(rows[top - 1], header, kind)) != header
    ):
        header, top = both, top - 1
    body = sheet.take(slice(start + units, None))
    body = body.take((body.cells != sheet.cells[start - 1]).any(axis=1))
    if not len(body.rows):
        raise InputError(f"{sheet.place}: there are no rows under the header.")
    width = max(i for i, name in enumerate(header) if name) + 1
    beyond = (body.cells[:, width:] != "").any(axis=1)
    counted = (text_of(cell) == str(i) for i, cell in enumerate(body.cells[:, 0], 1))
    if beyond.all() and width == len(header) - 1 and all(counted):
        header = ["", *header[:-1]]  # R's write.table gives its row names no heading.
    elif beyond.any():
        raise InputError(f"{sheet.place}: row {body.rows[beyond.argmax()]} {TOO_LONG}")
    titles = lines_of(sheet.cells[[*range(top), *[start] * units]])
    return header, replace(body, titles=titles, top=int(sheet.rows[top]))


def _joined(upper: list[str], lower: list[str], kind: str) -> list[str]:
    """Two rows of headings as one. A sex or year is written once, above several columns."""
    above = [parsed(cell, kind) for cell in upper[1:] if cell]
    repeats = len({*lower} - {""}) < sum(map(bool, lower))
    if repeats or all(heading.rank is not None and not heading.group for heading in above):
        carried = [next(filter(None, upper[i:0:-1]), "") for i in range(1, len(upper))]
        pairs = zip(carried, lower[1:], strict=True)
        lower = [lower[0], *(b if role_of(b) else f"{a} {b}".strip() for a, b in pairs)]
    return [b or a for a, b in zip(upper, lower, strict=True)]


def _header_row(rows: list[list[str]], kind: str) -> int | None:
    """Of the rows above the first row of data, that with the most known headings."""
    filled = [sum(map(bool, row)) for row in rows]
    is_data = [_is_data(row, filled[i] > max(filled[:i], default=0)) for i, row in enumerate(rows)]
    known = [sum(bool(role_of(a)) or parsed(a, kind).rank is not None for a in row) for row in rows]
    last = max(np.flatnonzero(is_data), default=len(rows))
    start = next((i for i in range(last) if known[i] > 1 and not is_data[i]), 0)
    full = (i for i in range(start, len(rows)) if is_data[i] and filled[i] > np.median(filled) / 2)
    candidates = [i for i in range(start, next(full, len(rows))) if not is_data[i]]
    wide = [i for i in candidates if filled[i] >= np.median(filled) / 2 and filled[i] > 1]
    return max(wide or candidates, key=lambda i: (known[i], filled[i]), default=None)


def _is_data(row: list[str], widest: bool) -> bool:
    """Whether a row has numbers, other than years or rising ages that head their columns."""
    numbers = [cell for cell in row if is_number(cell)]
    ages = [found[0] for cell in numbers if (found := age_range(cell))]
    rising = len(ages) == len(numbers) and all(a < b for a, b in pairwise(ages))
    years = all(map(YEAR.fullmatch, numbers)) and not is_age(row[0])
    labelled = not row[0] or any(map(role_of, row))
    from_birth = ages[:1] == [0] and (len(ages) > 2 or not is_number(row[0]))
    heads = (rising or years) and (labelled or (widest and (years or from_birth)))
    return bool(numbers) and not (heads and (years or sum(map(is_age, row)) > 1))
