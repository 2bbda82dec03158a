"""Reads a config file as people save it."""

import codecs
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from vaxflow.errors import InputError

MAX_CONFIG_BYTES = 2**20
MAX_CONFIG_VALUES = 500_000

_TAG = "tag:yaml.org,2002:"
_PLAIN_VALUES = {
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*(_[0-9]{3})*)",
    "float": r"[-+]?((([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|[0-9]+[eE][-+]?[0-9]+)",
    "null": r"~|null|Null|NULL|",
    "merge": r"<<",
}


class _Loader(yaml.SafeLoader):
    """YAML without its traps: `NO` is Norway, `010` is not eight, and `1e-4` is a number."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        None: [(_TAG + tag, re.compile(f"({form})$")) for tag, form in _PLAIN_VALUES.items()]
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.tag != _TAG + "merge":
                if key.value in seen:
                    problem = f"the key '{key.value}' is given twice"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
                # Keys are labels: `1.10` and `true` stay as typed.
                key.tag = _TAG + "str"
        return super().construct_mapping(node, deep)

    def construct_sequence(self, node: yaml.SequenceNode, deep: bool = False) -> list[Any]:
        pairs = list(zip(node.value, node.value[1:], strict=False))
        tight = [(a, b) for a, b in pairs if b.start_mark.index - a.end_mark.index == 1]
        if node.flow_style and len(tight) < len(pairs):
            for a, b in tight:
                if str(a.value).isdigit() and str(b.value).isdigit():
                    problem = (
                        f"'{a.value},{b.value}' may be one number or two. "
                        f"Write {a.value}.{b.value}, or put a space after the comma"
                    )
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=a.start_mark)
        return super().construct_sequence(node, deep)


def read_config(path: Path) -> dict[str, Any]:
    """The keys and values of a YAML or JSON file."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_CONFIG_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read the config {path}: {error.strerror}.") from None
    if len(content) > MAX_CONFIG_BYTES:
        raise InputError(f"{path} is larger than a config's limit of 1 MiB. Put data in tables.")
    text = _decoded(content)
    try:
        # JSON may be indented with tabs, which YAML forbids.
        config = yaml.load(text.expandtabs() if text.lstrip()[:1] == "{" else text, _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path}{_described(error)}") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} has no keys. A config has `datasets:` and `studies:`.")
    _refuse_endless(config, path)
    return config


def _decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
    # Pasting from a page or a word processor brings these.
    text = text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{ZERO WIDTH SPACE}", "")
    return re.sub(r"[ \t]+(?=\r?$)", "", text, flags=re.MULTILINE)


def _described(error: Exception) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return " is not a YAML text file."
    problem = str(error.problem)
    if "'\\t'" in problem:
        problem = "a tab stands where YAML needs spaces"
    return f", line {error.problem_mark.line + 1}: {problem}."


def _refuse_endless(config: dict[str, Any], path: Path) -> None:
    """A few lines of YAML aliases can stand for billions of values, or contain themselves."""
    pending: list[Any] = [config]
    for _ in range(MAX_CONFIG_VALUES):
        if not pending:
            return
        value = pending.pop()
        if isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value
    raise InputError(f"{path} expands to more than the limit of {MAX_CONFIG_VALUES:,} values.")
