"""Totals among a table's labels. Read as one more group, sex or setting, they count twice."""

import re

from vaxflow.data.tables.sheet import column_key

_WORDS = "totals?|totale|grandtotal|sum|overall|insgesamt|gesamt|totaal|ensemble"
_TOTAL = re.compile(_WORDS)
_ALL_OF = re.compile(
    rf"(?:all|{_WORDS})(?:ages?|agegroups|persons|people|population|sexes|settings|locations"
    r"|contacts)?"
)


def is_total(label: str, loosely: bool = True) -> bool:
    """Whether a label says `Total` or, `loosely`, the like of `all` and `All ages`."""
    return (_ALL_OF if loosely else _TOTAL).fullmatch(column_key(label)) is not None
