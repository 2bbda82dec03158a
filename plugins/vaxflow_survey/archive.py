"""A survey's tables out of a zip or tar archive. No path inside it is ever written to."""

import lzma
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from vaxflow.data import check_limit
from vaxflow.plugin import InputError
from vaxflow_survey.layout import survey_files

SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")

_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,  # a password, or a method of compression that Python lacks
)


@dataclass(frozen=True)
class _Member:
    name: str
    size: int
    is_file: bool
    open: Callable[[], IO[bytes] | None]


def unpack(archive: Path, folder: Path) -> dict[str, Path]:
    """Copy the survey's tables into `folder`, and return the file of each."""
    try:
        with _members(archive) as listed:
            members = _checked(listed)
            files = {}
            for role, name in survey_files(members).items():
                files[role] = folder / PurePosixPath(name).name
                content = members[name].open()
                assert content is not None
                # Neither library yields more than the size that a member declares.
                with content, files[role].open("xb") as copy:
                    shutil.copyfileobj(content, copy)
            return files
    except _DAMAGE as error:
        raise InputError(
            f"the archive cannot be unpacked ({error}). Fetch it again, or unpack it "
            "yourself and set `files` to the folder."
        ) from None


@contextmanager
def _members(archive: Path) -> Iterator[Iterable[_Member]]:
    # Tar first: one that ends with a workbook passes for a zip.
    if tarfile.is_tarfile(archive):
        with tarfile.open(archive) as tar:
            yield (_Member(m.name, m.size, m.isfile(), partial(tar.extractfile, m)) for m in tar)
    elif zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            yield (
                _Member(m.filename, m.file_size, not m.is_dir(), partial(zipped.open, m))
                for m in zipped.infolist()
            )
    else:
        raise InputError(
            "this is not a whole zip or tar archive. "
            "Set `files` to the survey's folder, or to an archive of it."
        )


def _checked(members: Iterable[_Member]) -> dict[str, _Member]:
    files: dict[str, _Member] = {}
    size = 0
    for count, member in enumerate(members, start=1):
        size += member.size
        check_limit("files or sheets", count)
        check_limit("unpacked bytes", size)
        path = PureWindowsPath(member.name)  # splits at both kinds of slash
        if path.anchor or ".." in path.parts:
            raise InputError(
                f"the entry {member.name!r} points outside the archive's folder. "
                "Do not trust this archive: fetch the survey from its authors."
            )
        if member.is_file and files.setdefault(path.as_posix(), member) is not member:
            raise InputError(f"the archive holds {member.name!r} twice. Pack it again.")
    return files
