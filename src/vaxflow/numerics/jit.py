"""Compilation with numba, cached on disk by the content of the code.

numba's own cache looks at one file's modification time. It would go on running old machine code
after an edit to a function that the compiled one calls in another file.
"""

import ast
import fcntl
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from platformdirs import user_cache_path

__all__ = ["compiled"]

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile `function` at its first call. Division by zero gives inf or NaN, as in NumPy."""
    dispatcher = numba.njit(error_model="numpy")(function)
    folder = _cache_folder(function.__module__)
    if folder is not None and not numba.config.DISABLE_JIT:
        with _numba_cache_in(folder):
            dispatcher.enable_caching()
        dispatcher.compile = _one_process_at_a_time(dispatcher.compile, folder / "lock")
    return cast(F, dispatcher)


def _one_process_at_a_time(compile_: Callable[..., Any], lock: Path) -> Callable[..., Any]:
    # Two writers can cross numba's index and data files; the second also saves its compilation.
    # A module's lock is taken before those of the modules that it imports, so none can deadlock.
    def locked(signature: Any) -> Any:
        with _lock(lock):
            return compile_(signature)

    return locked


@cache
def _lock(path: Path) -> FileLock:
    return FileLock(path)


@contextmanager
def _numba_cache_in(folder: Path) -> Iterator[None]:
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = before


@cache
def _cache_folder(module: str) -> Path | None:
    """A folder named after the module's code and all that it imports of ours; None if unusable."""
    sources = _sources(module)
    if not sources:
        return None
    digest = hashlib.sha256(f"{numba.__version__} {sys.version}".encode())
    for name in sorted(sources):
        digest.update(name.encode() + sources[name])
    root = Path(os.environ.get("VAXFLOW_CACHE_DIR") or user_cache_path("vaxflow"))
    folder = root / "compiled" / digest.hexdigest()[:24]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Some shared disks have no locks, and without them the cache is not safe.
        with (folder / "probe").open("a+") as probe:
            fcntl.flock(probe, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def _sources(module: str) -> dict[str, bytes]:
    ours = (module.partition(".")[0], "vaxflow")
    found: dict[str, bytes] = {}
    pending = [module]
    while pending:
        name = pending.pop()
        file = getattr(sys.modules.get(name), "__file__", None)
        if name not in found and file and name.partition(".")[0] in ours:
            found[name], imported = _read(file, sys.modules[name].__package__ or "")
            pending += imported
    return found


@cache
def _read(file: str, package: str) -> tuple[bytes, tuple[str, ...]]:
    source = Path(file).read_bytes()
    names: list[str] = []
    for node in ast.parse(source).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names += [base, *(f"{base}.{alias.name}" for alias in node.names)]
    return source, tuple(names)
