"""Compilation with numba, cached on disk by the content of the code.

numba's own cache does not notice an edit to a function or constant in another file, stops on a
damaged file or a full disk, and has an index that two jobs can mix up. Here each compiled
function is one file, named by the hash of all that goes into it and renamed into place whole.
"""

import builtins
import dis
import math
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from platformdirs import user_cache_path

__all__ = ["compiled", "inlined"]

F = TypeVar("F", bound=Callable[..., Any])

# What these hold changes only with their versions.
_LIBRARIES = (builtins, math, numba, np, np.linalg)


def compiled(function: F, **options: bool) -> F:
    """Compile `function` at its first call. Division by zero gives inf or NaN, as in NumPy."""
    dispatcher = numba.njit(error_model="numpy", nogil=True, **options)(function)
    # Machine code is linked by name, which is not unique for a closure or in a notebook.
    if "__file__" in function.__globals__ and "<locals>" not in function.__qualname__:
        dispatcher._cache = _Cache(dispatcher)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """`compiled`, for a helper in an inner loop that makes and returns no array.

    It becomes part of its callers, and counts no references to the arrays that it is given.
    """
    return compiled(function, _nrt=False, forceinline=True)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """Any failure to load or save only means that the function is compiled again."""

    def __init__(self, dispatcher: Any) -> None:
        self.dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            content = self._file(signature).read_bytes()
            if content[:32] == sha256(content[32:]).digest():
                return compiler.CompileResult._rebuild(context, *pickle.loads(content[32:]))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.lifted or result.library.has_dynamic_globals:
            return  # It holds addresses in this process.
        with suppress(Exception):
            file, content = self._file(signature), serialize.dumps(result._reduce())
            file.parent.mkdir(parents=True, exist_ok=True)
            partial = file.with_name(uuid4().hex)
            try:
                partial.write_bytes(sha256(content).digest() + content)
                partial.replace(file)
            finally:
                partial.unlink(missing_ok=True)

    def _file(self, signature: Any) -> Path:
        processor = self.dispatcher.targetctx.codegen().magic_tuple()
        tools = sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK
        parts = list(_parts((processor, tools, signature, self.dispatcher), set()))
        root = Path(os.environ.get("VAXFLOW_CACHE_DIR") or user_cache_path("vaxflow"))
        return root / "compiled" / f"{sha256(repr(parts).encode()).hexdigest()[:32]}.nbc"


def _parts(value: Any, seen: set[Any], attributes: tuple[str, ...] = ()) -> Iterator[Any]:
    """All that numba compiles in for `value`. Raises where that cannot be known."""
    inner: Any = ()
    if value is None or value is ... or isinstance(value, int | float | complex | str | bytes):
        yield type(value), value
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype, value.shape, value.strides, value.tobytes()
    elif isinstance(value, tuple | frozenset):
        yield len(value), getattr(value, "_fields", None)
        inner = value if isinstance(value, tuple) else sorted(value, key=repr)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
        inner = value.co_consts
    elif isinstance(value, numba.types.Type):
        yield str(value)
        inner = [value.value if isinstance(value, numba.types.Omitted) else value.key]
    elif isinstance(value, type) and issubclass(value, tuple | Exception):
        yield value, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    elif numba.extending.is_jitted(value):
        function = value.py_func
        yield function.__module__, function.__qualname__, value.targetoptions, value.locals
        if value not in seen:
            seen.add(value)
            names, attributes = _names(function.__code__)
            inner = [function.__code__, function.__defaults__]
            inner += map(function.__globals__.get, names)
            inner += [cell.cell_contents for cell in function.__closure__ or ()]
    elif isinstance(value, ModuleType):
        yield value.__name__
        if value not in _LIBRARIES and (value, attributes) not in seen:
            seen.add((value, attributes))
            inner = map(vars(value).get, attributes)
    elif any(value is getattr(known, getattr(value, "__name__", ""), None) for known in _LIBRARIES):
        yield value.__name__, getattr(value, "__module__", None)
    else:
        raise TypeError(f"cannot tell when {value!r} changes")
    for part in inner:
        yield from _parts(part, seen, attributes)


@cache
def _names(code: CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The globals that `code` reads, and all its names, attributes included."""
    read = tuple(step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    names = code.co_names
    for nested in code.co_consts:
        if isinstance(nested, CodeType):
            read, names = read + _names(nested)[0], names + _names(nested)[1]
    return read, names
