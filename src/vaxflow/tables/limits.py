"""The largest inputs that vaxflow accepts. docs/data/tables.md lists them."""

from vaxflow.errors import InputError

LIMITS = {
    "bytes in a file": 500_000_000,
    "unpacked bytes": 1_000_000_000,
    "files or sheets": 10_000,
    "rows": 10_000_000,
    "columns": 5_000,
    "cells in a table": 200_000_000,
    "cells in a workbook": 20_000_000,
    "groups": 500,
    "regions": 10_000,
    "values in a variable": 200_000_000,
}


def check_limit(what: str, count: int) -> None:
    """Refuse more than the limit of `what`, a key of `LIMITS`."""
    if count > LIMITS[what]:
        raise InputError(
            f"too many {what}: at least {count:,}, and the limit is {LIMITS[what]:,}. "
            "Check that this is the right input, or cut it down to what the study needs."
        )
