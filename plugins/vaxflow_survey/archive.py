"""A survey's tables out of a zip or tar archive, checked before pooch unpacks them."""

import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from vaxflow.data import check_limit
from vaxflow.plugin import InputError
from vaxflow_survey.layout import Choice, Files, survey_files

SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")

# A RuntimeError means a password, or a method of compression that Python lacks.
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError, EOFError, RuntimeError)


def unpack(archive: Path, folder: Path, chosen: Choice) -> Files:
    """Copy the survey's tables into `folder`."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    try:
        # Tar first: one that ends with a workbook passes for a zip.
        if is_tar := tarfile.is_tarfile(archive):
            with tarfile.open(archive) as tar:
                members, links = _checked(
                    (m.name, m.size, m.isfile()) for m in tar if not m.isdir()
                )
        else:
            with zipfile.ZipFile(archive) as zipped:
                entries = [m for m in zipped.infolist() if not m.is_dir()]
                members, links = _checked((m.filename, m.file_size, True) for m in entries)

        def copy(name: str) -> Path:
            # A folder for each, as names may differ only in case.
            own = folder.absolute() / str(list(members).index(name))
            # pooch unpacks every entry whose name starts with the one that it is given.
            if any(link.startswith(os.path.normpath(members[name])) for link in links):
                raise InputError(f"a link is named like {name}. Pack the files without links.")
            extract = (pooch.Untar if is_tar else pooch.Unzip)([members[name]], str(own))
            extract(str(archive), "download", None)
            return own / members[name]

        return survey_files(members, chosen, copy)
    except (*_DAMAGE, OSError) as error:
        raise InputError(
            f"this cannot be unpacked as a zip or tar archive ({error}). Fetch it again, or "
            "unpack it yourself and set `files` to the folder."
        ) from None


def _checked(entries: Iterable[tuple[str, int, bool]]) -> tuple[dict[str, str], list[str]]:
    """The files' own names by their plain paths, and the names of entries that are no files."""
    files: dict[str, str] = {}
    links, total = [], 0
    for count, (name, size, is_file) in enumerate(entries, start=1):
        total += size
        check_limit("files or sheets", count)
        check_limit("unpacked bytes", total)
        path = PureWindowsPath(name)  # splits at both kinds of slash
        if path.anchor or ".." in path.parts:
            raise InputError(
                f"the entry {name!r} points outside the archive's folder. "
                "Do not trust this archive: fetch the survey from its authors."
            )
        if not is_file:
            links.append(os.path.normpath(name))
        elif path.as_posix() in files:
            raise InputError(f"the archive holds {name!r} twice. Pack it again.")
        else:
            files[path.as_posix()] = name
    return files, links
