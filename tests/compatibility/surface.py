"""The public surface, a fact to a line. `python -m tests.compatibility.surface` prints it."""

import argparse
import inspect
import pkgutil
from importlib import import_module
from typing import get_args

from pydantic import BaseModel

import vaxflow.numerics
from vaxflow.cli import build_parser
from vaxflow.config.schema import ConfigKeys, StudyKeys
from vaxflow.registry import load_model, load_source

MODULES = ["", ".plugin", ".data", ".disease", ".report", ".report.charts", ".testing"]
MODELS = ["dose_allocation", "multi_vaccine_seir", "multigroup_sveir", "rollout", "waning_sirv"]
SOURCES = ["prem", "survey", "table"]


def surface():
    numerics = [f".numerics.{m.name}" for m in pkgutil.iter_modules(vaxflow.numerics.__path__)]
    lines = [line for name in MODULES + numerics for line in exports(f"vaxflow{name}")]
    lines += [*commands(), *keys("config ", ConfigKeys), *keys("study ", StudyKeys)]
    for name in MODELS:
        lines += keys(f"model {name} ", load_model(name).Parameters)
    for name in SOURCES:
        lines += keys(f"source {name} ", load_source(name).Parameters)
    return sorted(set(lines))


def exports(name):
    module = import_module(name)
    for attribute in getattr(module, "__all__", []):
        yield from described(f"{name}.{attribute}", getattr(module, attribute))


def described(name, value):
    value = getattr(value, "py_func", getattr(value, "__func__", value))
    yield name + (" is abstract" if getattr(value, "__isabstractmethod__", False) else "")
    if not str(getattr(value, "__module__", "")).startswith("vaxflow"):
        return
    if inspect.isfunction(value):
        yield from arguments(name, value)
    elif inspect.isclass(value):
        if inspect.isfunction(vars(value).get("__init__")) or issubclass(value, tuple):
            yield from arguments(name, value)
        members = {**inspect.get_annotations(value), **vars(value)}
        for member in members:
            if not member.startswith(("_", "model_", "test_")):
                found = vars(value).get(member)
                yield from described(f"{name}.{member}", None if inspect.isclass(found) else found)


def arguments(name, function):
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        if p.name != "self":
            place = f" at {position}" if p.kind <= p.POSITIONAL_OR_KEYWORD else ""
            needed = p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
            yield f"{name}({p.name}){place}{' required' if needed else ''}"


def commands():
    (found,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in found.choices.items():
        for action in parser._actions:
            yield f"command {name} {' '.join(action.option_strings) or action.metavar}"


def keys(prefix, model):
    for name, field in model.model_fields.items():
        key = prefix + (field.alias or name)
        yield key + (" required" if field.is_required() else "")
        for nested in models_in(field.annotation):
            yield from keys(f"{key}.", nested)


def models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


if __name__ == "__main__":
    print("\n".join(surface()))
