"""Age labels that a spreadsheet turned into dates: `5-9` into `9-May`, `10-14` into `Oct-14`."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, product

from vaxflow.errors import InputError
from vaxflow.labels.ages import age_range, age_ranges
from vaxflow.labels.vocabulary import WORDS, plain

_ENDINGS = r"(?:[a-z]?|uary|ruary|ch|il|ust|tember|ober|ember)"
_SERIALS = range(30_000, 60_000)
_MOST_READINGS = 4096


def date_readings(label: str) -> list[str] | None:
    """The ranges that a spreadsheet could have turned into `label`; None if it is no date."""
    text = re.sub(r"[ t]00:00(:00)?$", "", plain(label))
    if text.isdecimal() and len(text) == 5 and int(text) in _SERIALS:
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    parts = re.split(r"[-/., ]+", text)
    months = [
        number
        for number, pattern in enumerate(WORDS["date"]["months"], 1)
        for part in parts
        if re.fullmatch(f"(?:{pattern}){_ENDINGS}", part)
    ]
    numbers = [int(part) for part in parts if part.isdecimal() and len(part) <= 4]
    if len(months) > 1 or len(months) + len(numbers) != len(parts):
        return None
    if len(parts) == 2 and months:
        pairs = [(months[0], numbers[0] % 100)]
    elif len(parts) == 3:
        year = numbers.pop(0 if len(parts[0]) == 4 and parts[0].isdecimal() else -1) % 100
        first, second = [*months, *numbers]
        # With no day typed, a spreadsheet takes the first of the month.
        pairs = [(first, second), *([(max(first, second), year)] if 1 in (first, second) else [])]
    else:
        return None
    return sorted({f"{min(pair)}-{max(pair)}" for pair in pairs})


def repair_dates(labels: Sequence[str]) -> dict[str, str]:
    """The age label behind each date, where the other labels leave one reading."""
    dates = {label: found for label in labels if (found := date_readings(label))}
    intact = [label for label in labels if label not in dates]
    by_age = bool(intact) and all(map(age_range, intact))
    if not dates or (not by_age and all(label.isdecimal() for label in dates)):
        return {}
    fitting = []
    for readings in islice(product(*dates.values()), _MOST_READINGS if by_age else 0):
        with suppress(InputError):
            if age_ranges([*intact, *readings]):
                fitting.append(readings)
    if len(fitting) != 1:
        raise InputError(
            f"the group '{next(iter(dates))}' is a date: a spreadsheet has probably turned an age "
            "label such as 5-9 into one, and the other labels do not show which. "
            "Format the labels as text, and type them again."
        )
    return dict(zip(dates, fitting[0], strict=True))
