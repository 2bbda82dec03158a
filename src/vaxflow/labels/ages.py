"""Age labels as people spell them, and their one canonical form: `0-17`, `18`, `60+`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf
from typing import NamedTuple

from vaxflow.errors import InputError, listing
from vaxflow.labels.vocabulary import WORDS, any_of, plain, unmarked

Range = tuple[float, float]
"""Years of age, from the first up to but not including the second."""

_OLDEST = 150
_FEWEST_SINGLE_YEARS = 50
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_SIGNS = {word.replace("_", ""): sign for sign, words in WORDS["age"].items() for word in words}
_WORD = re.compile(any_of([word for words in WORDS["age"].values() for word in words]))
_COUNTER = re.compile(r"(?:age(?:[ _.]?group)?|y)?[ _.]?\d{1,9}", re.I)
# These match a label whose words have become signs: `de 5 à moins de 10 ans` is `^5-<^10`.
_N = r"(\d{1,3})(?:\.0+)?"
_SINGLE = re.compile(_N)
_CLOSED = re.compile(rf"\^?{_N}m?(?:--?| |\.\.|&)(<?)\^?{_N}")
_INTERVAL = re.compile(rf"([\[(]){_N}[,;-](?:{_N}|\+?inf|∞)([\])\[])")
_OPEN = re.compile(rf"\^?{_N}(?:&?[+>]|-|-?inf)|(?:>=|≥|\+){_N}")
_OVER = re.compile(rf">\^?{_N}")
_UNDER = re.compile(rf"-?<\^?{_N}")
_UP_TO = re.compile(rf"(?:<=|≤|-){_N}|{_N}&<")


class _Age(NamedTuple):
    low: float
    high: float
    form: str = "exact"
    """`number`, `age`, `dash` and `over` have a second reading, which other labels can settle."""


@lru_cache(maxsize=4096)
def _parse(label: str) -> _Age | None:
    typed = " ".join(_DASHES.sub("-", plain(unmarked(label))).split())
    signs = _WORD.sub(lambda word: f" {_SIGNS[re.sub('[^a-z&]', '', word[0])]} ", typed)
    spaced = " ".join(signs.replace("_", " ").split()).lstrip(".: ")
    text = re.sub(r"(?<!\d) | (?!\d)", "", spaced).replace("()", "")
    # The dash of `5-Jährige` is not that of `75-`.
    text = text.removesuffix("-") if re.search("-[a-z]+$", typed) else text
    in_months = text.endswith("m") and not typed.endswith((" m", "_m"))
    text = text.removesuffix("m") if in_months else text
    age = None
    if match := _SINGLE.fullmatch(text):
        age = _Age(int(match[1]), int(match[1]) + 1, "number" if text == typed else "age")
    elif (match := _CLOSED.fullmatch(text)) and not re.fullmatch(r"[\d.]+e\d+", typed):
        low, high = int(match[1]), int(match[3])
        age = _Age(low, high) if match[2] else _Age(low, high + 1, "dash")
    elif match := _INTERVAL.fullmatch(text):
        end = int(match[3]) + (match[4] == "]") if match[3] else inf
        age = _Age(int(match[2]) + (match[1] == "("), end)
    elif match := _OPEN.fullmatch(text):
        age = _Age(int(match[1] or match[2]), inf)
    elif match := _OVER.fullmatch(text):
        age = _Age(int(match[1]) + 1, inf, "over")
    elif match := _UNDER.fullmatch(text):
        age = _Age(0, int(match[1]))
    elif (match := _UP_TO.fullmatch(text)) and not re.match(r"-|[at][^a-z]", typed):
        # `Hasta 5` has become `-5`, but so has the code `A5`.
        age = _Age(0, int(match[1] or match[2]) + 1, "dash" if text[0] == "-" else "exact")
    if age and in_months:
        whole_years = age.low % 12 == 0 and (age.high == inf or age.high % 12 <= 1)
        age = (
            _Age(age.low / 12, age.high if age.high == inf else age.high // 12)
            if whole_years
            else None
        )
    return age if age and age.low < age.high and age.low <= _OLDEST else None


def age_range(label: str) -> Range | None:
    """The years that one label covers: `0-4`, `0 to 4`, `[0,5)`, `under 5`, `75+` and the like."""
    age = _parse(label)
    return None if age is None else (age.low, age.high)


def age_label(low: float, high: float) -> str:
    """The canonical label of a range."""
    if high == inf:
        return f"{low:.0f}+"
    return f"{low:.0f}" if high - low == 1 else f"{low:.0f}-{high - 1:.0f}"


def is_numbering(labels: Sequence[str]) -> bool:
    """Whether the labels count the groups (1, 2, 3 or age1, age2) and are not their ages."""
    if not labels or not all(_COUNTER.fullmatch(label) for label in labels):
        return False
    numbers = sorted(map(_number_in, labels))
    consecutive = all(b - a <= 1 for a, b in pairwise(numbers))
    return (consecutive and len(numbers) < _FEWEST_SINGLE_YEARS) or numbers[-1] < 10


def _number_in(label: str) -> int:
    return int("".join(filter(str.isdecimal, label)))


def age_ranges(labels: Sequence[str]) -> list[Range] | None:
    """The years of each of a full set of labels, or None where they are not ages.

    Reading them together settles lower limits (`0, 5, 10`), shared limits (`0-5, 5-10`) and
    `over 75`. Several labels may spell one range. A gap or an overlap is an error.
    """
    parsed = [age for label in labels if (age := _parse(label))]
    if len(parsed) < len(labels) or is_numbering(labels):
        return None
    ages = sorted(set(parsed))
    readings = _read_together(ages)
    ranges = [readings[age] for age in parsed]
    typed = dict(zip(ranges, labels, strict=True))
    for first, second in pairwise(sorted(typed)):
        pair = f"'{typed[first]}' and '{typed[second]}'"
        if first[1] > second[0]:
            raise InputError(f"the age groups {pair} overlap. Give each age one group.")
        if first[1] < second[0]:
            gap = age_label(first[1], second[0])
            raise InputError(f"no group covers the ages {gap}, between {pair}. Add it.")
    return ranges


def _read_together(ages: list[_Age]) -> dict[_Age, Range]:
    lows = sorted({age.low for age in ages})
    following = dict(pairwise([*lows, inf]))
    if all(age.form in ("number", "age") or age == _Age(lows[-1], inf) for age in ages):
        return {age: (age.low, following[age.low]) for age in ages}
    dashed = [age for age in ages if age.form == "dash"]
    inner = [age for age in dashed if age.low != lows[-1]]
    # `over 60` after `18-60` starts at 61 as parsed, so it cannot tell the two readings apart.
    starts = {age.low for age in ages if age.form == "over"}
    inner = [age for age in inner if following[age.low] not in starts]
    shared = bool(inner) and all(age.high - 1 == following[age.low] for age in inner)
    ranges = {age: (age.low, age.high - (shared and age.form == "dash")) for age in ages}
    ends = {high for _, high in ranges.values()}
    for age in ages:
        if age.form == "over" and age.low not in ends:
            ranges[age] = (age.low - 1, inf)
    return ranges


def canonical_groups(labels: Sequence[str]) -> tuple[list[str], list[int]]:
    """The groups that `labels` name, ages in canonical form and order, and each label's group."""
    ranges = age_ranges(labels)
    if ranges is not None:
        place = {found: i for i, found in enumerate(sorted(set(ranges)))}
        return [age_label(*found) for found in place], [place[found] for found in ranges]
    spelling: dict[str, str] = {}
    for label in sorted(labels, key=_number_in) if is_numbering(labels) else labels:
        spelling.setdefault(group_key(label), label)
    position = {key: i for i, key in enumerate(spelling)}
    return list(spelling.values()), [position[group_key(label)] for label in labels]


def group_key(label: str) -> str:
    """What two spellings of one group have in common."""
    found = age_range(label)
    return age_label(*found) if found else " ".join(label.casefold().split())


def require_ages(labels: Sequence[str], purpose: str) -> list[Range]:
    """The ranges of groups that must be ages for `purpose`."""
    ranges = age_ranges(labels)
    if ranges is None:
        raise InputError(
            f"{purpose} needs groups that are ages, such as 0-17, 18-59, 60+. "
            f"These are {listing(labels)}."
        )
    return ranges
