"""Finds sources and models through entry points, and loads each only when it is asked for."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from vaxflow.errors import InputError, PluginError, suggestion
from vaxflow.plugin import Model, Parameters, Source, SourceParameters

Kind = Literal["source", "model"]
KINDS: tuple[Kind, ...] = ("source", "model")


@cache
def registered(kind: Kind) -> dict[str, list[EntryPoint]]:
    """Every entry point of a kind, by name."""
    found: dict[str, list[EntryPoint]] = {}
    for entry in sorted(entry_points(group=f"vaxflow.{kind}s"), key=lambda entry: entry.name):
        found.setdefault(entry.name, []).append(entry)
    return found


def distribution(entry: EntryPoint) -> str:
    """The name and version of the distribution that provides an entry point."""
    return f"{entry.dist.name} {entry.dist.version}" if entry.dist else "an unknown distribution"


def entry_point(kind: Kind, name: str) -> EntryPoint:
    entries = registered(kind).get(name)
    if not entries:
        raise InputError(f"unknown {kind} '{name}'. {suggestion(name, registered(kind))}")
    if len(entries) > 1:
        providers = " and ".join(sorted(map(distribution, entries)))
        raise PluginError(f"The {kind} '{name}' is provided by {providers}. Uninstall one.")
    return entries[0]


def load_source(name: str) -> Source[Any]:
    source: Source[Any] = _load("source", name, Source, SourceParameters)
    return source


def load_model(name: str) -> Model[Any]:
    model: Model[Any] = _load("model", name, Model, Parameters)
    return model


@cache
def _load(kind: Kind, name: str, base: type, parameters: type) -> Any:
    entry = entry_point(kind, name)
    try:
        plugin = entry.load()()
        if not isinstance(plugin, base):
            raise TypeError(f"{entry.value} is not a vaxflow.plugin.{base.__name__}")
        if not issubclass(getattr(plugin, "Parameters", object), parameters):
            raise TypeError(f"its Parameters is not a vaxflow.plugin.{parameters.__name__}")
    except Exception as error:
        raise PluginError(
            f"The {kind} '{name}' of {distribution(entry)} cannot be loaded "
            f"({type(error).__name__}: {error}). Repair or reinstall that distribution."
        ) from error
    return plugin
