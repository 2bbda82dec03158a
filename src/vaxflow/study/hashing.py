"""Hashes of content: of values and of input files."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from vaxflow.errors import InputError

MAX_INPUT_FILES = 50_000
MAX_INPUT_BYTES = 8 * 2**30


def hash_values(*values: object) -> str:
    """A hash of arrays and of what JSON can hold. The order of a mapping's keys counts."""
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray) and value.dtype.kind not in "OUT":
            digest.update(f"{value.dtype.str}{value.shape}".encode() + value.tobytes())
        else:
            plain = value.tolist() if isinstance(value, np.ndarray) else value
            digest.update(json.dumps(plain, default=str).encode() + b"\n")
    return digest.hexdigest()


def hash_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def hash_inputs(paths: Iterable[Path]) -> dict[str, str]:
    """The SHA-256 of each file, and of each file in each folder, by path."""
    hashes = {}
    for path in paths:
        try:
            hashes.update({str(file): hash_file(file) for file in _input_files(path)})
        except OSError as error:
            raise InputError(f"cannot read {error.filename or path}: {error.strerror}.") from None
    return hashes


def _input_files(path: Path) -> list[Path]:
    if not path.exists():
        advice = "Paths are relative to the folder that you run from."
        if str(path).startswith("~"):
            advice = "In the path of an input, write out the home folder in place of `~`."
        raise InputError(f"{path} does not exist. {advice}")
    files, size = [], 0
    for file in files_in(path):
        files.append(file)
        size += file.stat().st_size
        if len(files) > MAX_INPUT_FILES or size > MAX_INPUT_BYTES:
            raise InputError(
                f"{path} holds more than the limit of {MAX_INPUT_FILES:,} files or "
                f"{MAX_INPUT_BYTES // 2**30} GiB. Name only the data to read."
            )
    return files


def files_in(path: Path) -> Iterator[Path]:
    """The file itself, or a folder's files in a fixed order."""
    if path.is_file():
        yield path
    seen = set()
    for folder, folders, names in os.walk(path, followlinks=True):
        seen.add(os.path.realpath(folder))
        folders[:] = [
            name
            for name in sorted(folders)
            if name != "__pycache__"
            and not name.startswith(".")
            and os.path.realpath(Path(folder, name)) not in seen
            # A results folder inside an input would put itself out of date.
            and not Path(folder, name, ".vaxflow").is_dir()
        ]
        yield from (file for name in sorted(names) if (file := Path(folder, name)).is_file())
