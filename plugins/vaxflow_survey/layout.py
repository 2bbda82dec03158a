"""Which file is which table, in the layout of socialcontactdata.org."""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path, PurePosixPath
from typing import Literal, get_args

from vaxflow.plugin import InputError, suggestion

Role = Literal[
    "participant_common",
    "participant_extra",
    "contact_common",
    "contact_extra",
    "hh_common",
    "hh_extra",
    "sday",
]
Choice = Mapping[Role, str | None]
Files = dict[Role, dict[str, Path]]
"""For each table, the files that claim to be it, by their names in the survey."""

_ROLES: tuple[Role, ...] = get_args(Role)
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".csv.gz", ".tsv.gz")


def role_of(name: str) -> Role | None:
    """The table that a file of this name holds, if any."""
    path = PurePosixPath(name.casefold())
    # Names that start so are macOS's and Excel's side files.
    if not path.name.endswith(_SUFFIXES) or path.name.startswith((".", "~$")):
        return None
    words = re.sub(r"s?[^a-z0-9]+", "_", path.stem).replace("household", "hh")
    return next((role for role in _ROLES if f"_{role}_" in f"_{words}_"), None)


def survey_files(names: Collection[str], chosen: Choice, fetch: Callable[[str], Path]) -> Files:
    """The files in `chosen`, and for other tables those beside the topmost participants."""
    found = {role: [name for name in sorted(names) if role_of(name) == role] for role in _ROLES}
    for role, wanted in chosen.items():
        found[role] = [name for name in sorted(names) if wanted in (name, name.split("/")[-1])]
        if wanted is not None and not found[role]:
            raise InputError(f"tables: there is no file '{wanted}'. {suggestion(wanted, names)}")
    anchors = found["participant_common"]
    top = min((name.count("/") for name in anchors), default=0)
    folders = {PurePosixPath(name).parent for name in anchors if name.count("/") == top}
    for role in _ROLES:
        beside = [name for name in found[role] if PurePosixPath(name).parent in folders]
        found[role] = beside or (found[role] if role in chosen else [])
        if role in ("participant_common", "contact_common") and not found[role]:
            raise InputError(
                f"no file is named like *{role}.csv. A survey needs at least participant_common "
                f"and contact_common, side by side. Or name it: `tables: {{{role}: NAME}}`."
            )
    return {role: {name: fetch(name) for name in own} for role, own in found.items()}
