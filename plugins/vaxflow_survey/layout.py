"""Which file is which table, in the layout of socialcontactdata.org."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from vaxflow.plugin import InputError

_NAMES = {
    "participant_common": "participants?_common",
    "participant_extra": "participants?_extra",
    "contact_common": "contacts?_common",
    "contact_extra": "contacts?_extra",
    "hh_common": "(hh|households?)_common",
    "hh_extra": "(hh|households?)_extra",
    "sday": "sday",
}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".csv.gz", ".tsv.gz")


def role_of(name: str) -> str | None:
    """The table that a file of this name holds, if any."""
    path = PurePosixPath(name.casefold())
    # Names that start so are macOS's and Excel's side files.
    if not path.name.endswith(_SUFFIXES) or path.name.startswith((".", "~$")):
        return None
    words = re.sub(r"[^a-z0-9]+", "_", path.stem)
    return next(
        (role for role, form in _NAMES.items() if re.search(f"_{form}_", f"_{words}_")), None
    )


def survey_files(names: Iterable[str]) -> dict[str, str]:
    """The file of each table, among relative paths: those beside the topmost participants."""
    roles = {name: role for name in sorted(names) if (role := role_of(name))}
    anchors = [name for name, role in roles.items() if role == "participant_common"]
    if not anchors:
        raise InputError(_lacks("participant_common"))
    top = min(name.count("/") for name in anchors)
    folders = {PurePosixPath(name).parent for name in anchors if name.count("/") == top}
    files: dict[str, str] = {}
    for name, role in roles.items():
        if PurePosixPath(name).parent in folders and files.setdefault(role, name) != name:
            raise InputError(
                f"{files[role]} and {name} are both the table {role}. "
                "Set `files` to a folder with one survey, and one file for each table."
            )
    if "contact_common" not in files:
        raise InputError(_lacks("contact_common"))
    return files


def _lacks(role: str) -> str:
    return (
        f"no file is named like *{role}.csv. A survey needs at least "
        "participant_common and contact_common, side by side, as on socialcontactdata.org."
    )
