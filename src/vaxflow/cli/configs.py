"""The config that a command is about."""

from pathlib import Path

from vaxflow.bundle import DEFAULT_CONFIG
from vaxflow.errors import InputError


def config_file(given: Path | None) -> Path:
    if given is None and not DEFAULT_CONFIG.exists():
        raise InputError(
            f"there is no {DEFAULT_CONFIG} here. Name a config, as in `vaxflow run my.yaml`, "
            "or start a project with `vaxflow init DIR`."
        )
    return given or DEFAULT_CONFIG
