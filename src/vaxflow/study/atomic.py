"""Writes files beside their place and renames them into it, so that no reader sees a part."""

import errno
import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL = ".vaxflow-*.partial"
_NEARLY_FULL_BYTES = 2 * 2**20
_ROOM_FOR_NOTES_BYTES = 2**17


@contextmanager
def replacing() -> Iterator[Callable[[Path], Path]]:
    """Yield a function from a file's place to the path to write it at.

    The files are renamed into place, in the order that they were asked for, only once all of them
    are whole and on the disk.
    """
    places: dict[Path, Path] = {}

    def partial_for(place: Path) -> Path:
        place.parent.mkdir(parents=True, exist_ok=True)
        partial = place.with_name(PARTIAL.replace("*", uuid.uuid4().hex))
        places[partial] = place
        return partial

    try:
        yield partial_for
        for partial in places:
            with partial.open("rb") as file:
                os.fsync(file.fileno())
        for partial, place in places.items():
            partial.replace(place)
    except (RuntimeError, PermissionError) as error:
        # The netCDF library reports a full disk as "HDF error" or "Permission denied".
        if any(shutil.disk_usage(partial.parent).free < _NEARLY_FULL_BYTES for partial in places):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from error
        raise
    finally:
        for partial in places:
            partial.unlink(missing_ok=True)


def require_room(*folders: Path) -> None:
    if any(shutil.disk_usage(folder).free < _ROOM_FOR_NOTES_BYTES for folder in folders):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def write_atomically(place: Path, content: bytes | str) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with replacing() as partial_for:
        partial_for(place).write_bytes(data)


def place_link(source: Path, place: Path) -> None:
    """Put a file in a second place too: as a hard link, or as a copy where the disks allow none."""
    with replacing() as partial_for:
        partial = partial_for(place)
        try:
            partial.hardlink_to(source)
        except OSError:
            shutil.copyfile(source, partial)
