"""Short ways to declare a model's variables, and where its methods are."""

import re
import sys
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib import import_module
from textwrap import dedent
from typing import Any

from vaxflow.errors import PluginError, suggestion
from vaxflow.plugin.outputs import Dimension, Variable

_HEAD = re.compile(r"(\w+)(?:\(([\w, ]+)\))?(?: \[(.+)\])?")
_DTYPES = ("float32", "int32", "bool", "str")
_FLAGS = ("nan is infinite", "may be empty")


def entries(text: str) -> dict[str, tuple[str, str]]:
    """Read lines of `key: text`, each with the indented lines below it joined into one."""
    found = {}
    for entry in re.split(r"\n(?=\S)", dedent(text).strip()):
        first, _, below = entry.partition("\n")
        key, _, rest = first.partition(": ")
        if not rest or key in found:
            raise PluginError(f"'{first}' should be a new name, a colon and a text.")
        found[key] = (rest.strip(), " ".join(below.split()))
    return found


def declare(text: str, *dims: Dimension, **several: Sequence[Dimension]) -> dict[str, Variable]:
    """Variables from lines of `name(dimensions) [units]: long name`, with comments indented below.

    Units are 1 unless given. The brackets also take a dtype, `nan is infinite` and `may be empty`,
    between semicolons. A keyword gives one name to `several` dimensions.
    """
    known = [(d.name, (d,)) for d in dims] + [(name, tuple(d)) for name, d in several.items()]
    return dict(_declared(text, tuple(known)))


@lru_cache(maxsize=128)
def _declared(
    text: str, known: tuple[tuple[str, tuple[Dimension, ...]], ...]
) -> dict[str, Variable]:
    dimensions, found = dict(known), {}
    for head, (long_name, comment) in entries(text).items():
        match = _HEAD.fullmatch(head)
        if not match or match[1] in found:
            raise PluginError(f"'{head}' should be a new name(dimensions) [units].")
        dims: list[Dimension] = []
        for name in re.findall(r"\w+", match[2] or ""):
            if name not in dimensions:
                raise PluginError(f"{head}: no dimension '{name}'. {suggestion(name, dimensions)}")
            dims += dimensions[name]
        options = [option.strip() for option in (match[3] or "1").split(";")]
        dtype: Any = next((option for option in options if option in _DTYPES), "float64")
        units, *others = [o for o in options if o not in (dtype, *_FLAGS)] or ["1"]
        if others:
            raise PluginError(f"{head}: '{units}' and '{others[0]}' cannot both be its units.")
        flags = [flag in options for flag in _FLAGS]
        found[match[1]] = Variable(long_name, units, dims, dtype, comment, *flags)
    return found


def defined_in(module: str) -> Any:
    """A plugin's method that is the function of the same name in another module of its package.

    The module is imported at the first call, so jobs that do not need it do not pay for it.
    """
    return _DefinedIn(module)


class _DefinedIn:
    def __init__(self, module: str) -> None:
        self._module = f".{module}"

    def __set_name__(self, owner: type, name: str) -> None:
        package = sys.modules[owner.__module__].__package__
        function = cache(lambda: getattr(import_module(self._module, package), name))
        setattr(owner, name, staticmethod(lambda *args, **keys: function()(*args, **keys)))
