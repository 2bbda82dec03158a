"""`vaxflow run`: Snakemake, on the workflow that came with this installation."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from vaxflow.bundle import BUNDLE
from vaxflow.cli.configs import config_file
from vaxflow.errors import InputError
from vaxflow.run.session import CONFIG_VARIABLE

_CLUSTER_PROFILES = ("slurm", "cluster-generic")
_TAKE_YAML = ("--configfile", "--configfiles", "--profile", "--workflow-profile")


def run(config: Path | None, flags: list[str]) -> NoReturn:
    flags = [part for flag in flags for part in _split(flag)]
    if config is None and len(flags) > 1 and _is_config(flags[-1]) and flags[-2] not in _TAKE_YAML:
        config = Path(flags.pop())
    environment = dict(os.environ)
    if config is not None or not _has(flags, "--configfile", "--configfiles", "-d", "--directory"):
        environment[CONFIG_VARIABLE] = str(config_file(config))
    for position, flag in enumerate(flags[:-1]):
        if flag == "--profile":
            flags[position + 1] = _profile(flags[position + 1])
    cores = [] if _has(flags, "--cores", "-c", "--jobs", "-j", "--profile") else ["--cores", "all"]
    ours = [*cores, "--snakefile", str(BUNDLE / "Snakefile")]
    command = [sys.executable, "-P", "-m", "snakemake", *ours, *flags]
    # In place of this process, so that signals reach Snakemake itself.
    os.execve(sys.executable, command, environment)


def _split(flag: str) -> list[str]:
    return flag.split("=", 1) if flag.startswith("--profile=") else [flag]


def _is_config(word: str) -> bool:
    return word.lower().endswith((".yaml", ".yml")) and not word.startswith("-")


def _has(flags: list[str], *names: str) -> bool:
    return any(
        flag.partition("=")[0] == name or (len(name) == 2 and flag.startswith(name))
        for flag in flags
        for name in names
    )


def _profile(name: str) -> str:
    """A shipped profile by its name, unless the project has its own of that name."""
    if name not in _CLUSTER_PROFILES or Path(name).exists():
        return name
    if find_spec(f"snakemake_executor_plugin_{name.replace('-', '_')}") is None:
        raise InputError(
            f"the profile {name} needs Snakemake's executor plugin. "
            f"Install it with `pip install snakemake-executor-plugin-{name}`."
        )
    own = Path("profiles", name)
    return str(own if own.is_dir() else BUNDLE / own)
