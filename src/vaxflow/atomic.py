"""Writes files beside their place and renames them into it, so that no reader sees a part."""

import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL = ".*.partial"


@contextmanager
def replacing(
    before_renaming: Callable[[], None] | None = None,
) -> Iterator[Callable[[Path], Path]]:
    """Yield a function from a file's place to the path to write it at.

    The files are renamed into place only once all of them are whole and on the disk.
    """
    places: dict[Path, Path] = {}

    def beside(place: Path) -> Path:
        place.parent.mkdir(parents=True, exist_ok=True)
        partial = place.with_name(f".{place.name}.{uuid.uuid4().hex}.partial")
        places[partial] = place
        return partial

    try:
        yield beside
        for partial in places:
            with partial.open("rb") as file:
                os.fsync(file.fileno())
        if before_renaming:
            before_renaming()
        for partial, place in places.items():
            partial.replace(place)
    finally:
        for partial in places:
            partial.unlink(missing_ok=True)


def write_atomically(place: Path, content: bytes | str) -> None:
    with replacing() as beside:
        beside(place).write_bytes(content.encode() if isinstance(content, str) else content)
