"""Hashes of content: of values, of files, and of the code that turns one into the other."""

import hashlib
import json
import os
import platform
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from vaxflow.bundle import PACKAGE
from vaxflow.errors import InputError
from vaxflow.plugin.registry import Kind, distribution, entry_point

MAX_INPUT_FILES = 50_000
MAX_INPUT_BYTES = 8 * 2**30

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "xarray", "netCDF4", "pydantic", "openpyxl")
# Nothing in these decides a dataset, a cube or a table.
_PRESENTATION = ("_bundle", "cli", "report", "templates", "testing")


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
    for file in _walk(path):
        files.append(file)
        size += file.stat().st_size
        if len(files) > MAX_INPUT_FILES or size > MAX_INPUT_BYTES:
            raise InputError(
                f"{path} holds more than the limit of {MAX_INPUT_FILES:,} files or "
                f"{MAX_INPUT_BYTES // 2**30} GiB. Name only the data to read."
            )
    return files


def _walk(path: Path) -> Iterator[Path]:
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


def hash_code(*roots: Path) -> str:
    """A hash of the files under `roots`, wherever those are installed."""
    return hash_values(
        *(
            (str(file.relative_to(root.parent)), hash_file(file))
            for root in roots
            for file in _walk(root)
            if not file.name.startswith(".")
        )
    )


def versions(packages: Iterable[str]) -> dict[str, str | None]:
    return {package: _version(package) for package in packages}


@cache
def _version(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None


@cache
def core_hash() -> str:
    """A hash of vaxflow's own code, and of the versions of the libraries that it computes with."""
    parts = [p for p in sorted(PACKAGE.iterdir()) if p.stem not in (*_PRESENTATION, "__pycache__")]
    libraries = versions(("vaxflow", *_LIBRARIES))
    return hash_values(hash_code(*parts), libraries, platform.python_version())


@cache
def plugin_hash(kind: Kind, name: str, packages: tuple[str, ...]) -> str:
    """A hash of the whole package that holds a plugin, its version and those of `packages`."""
    entry, code = entry_point(kind, name), hash_code(*plugin_roots(kind, name))
    return hash_values(name, entry.value, distribution(entry), code, versions(packages))


def plugin_roots(kind: Kind, name: str) -> list[Path]:
    """The folders of the package that holds a plugin, or its one file."""
    spec = find_spec(entry_point(kind, name).module.partition(".")[0])
    assert spec is not None, "the plugin has been loaded"
    return [Path(root) for root in spec.submodule_search_locations or [str(spec.origin)]]
