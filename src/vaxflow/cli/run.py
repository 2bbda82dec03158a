"""`vaxflow run`: Snakemake, on the workflow that came with this installation."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from vaxflow.bundle import BUNDLE, CONFIG_VARIABLE
from vaxflow.cli.configs import config_file
from vaxflow.errors import InputError

_CLUSTER_PROFILES = {"slurm": ("sbatch",), "cluster-generic": ("qsub", "bsub")}
"""Each shipped profile of an executor, and the commands that it can submit jobs with."""
_CONFIG_FLAGS = ("--configfile", "--configfiles")
_PROFILE_FLAGS = ("--profile", "--workflow-profile")


def run(config: Path | None, flags: list[str]) -> NoReturn:
    parted = (flag.split("=", 1) if flag.startswith("--profile=") else [flag] for flag in flags)
    flags = [part for parts in parted for part in parts]
    if config is None and _ends_with_config(flags):
        config = Path(flags.pop())
    environment = dict(os.environ)
    if config is not None or not _has(flags, *_CONFIG_FLAGS, "-d", "--directory"):
        environment[CONFIG_VARIABLE] = str(config_file(config).absolute())
    for position, flag in enumerate(flags[:-1]):
        if flag == "--profile":
            flags[position + 1] = _profile(flags[position + 1])
    chosen = _has(flags, "--cores", "-c", "--jobs", "-j", "--profile")
    cores = [] if chosen or os.environ.get("SNAKEMAKE_PROFILE") else ["--cores", "all"]
    ours = [*cores, "--snakefile", str(BUNDLE / "Snakefile")]
    command = [sys.executable, "-P", "-m", "snakemake", *ours, *flags]
    # In place of this process, so that signals reach Snakemake itself.
    os.execve(sys.executable, command, environment)


def _ends_with_config(words: list[str]) -> bool:
    """Whether the last word is a YAML file, and no flag's value."""
    flags = [word for word in words if word.startswith("-")]
    if not flags or words[-1] in flags or not words[-1].lower().endswith((".yaml", ".yml")):
        return False
    # --configfile takes any number of files, of which the last wins.
    return flags[-1] not in _CONFIG_FLAGS and words[-2] not in _PROFILE_FLAGS


def _has(flags: list[str], *names: str) -> bool:
    return any(
        flag.partition("=")[0] == name or (len(name) == 2 and flag.startswith(name))
        for flag in flags
        for name in names
    )


def _profile(given: str) -> str:
    """A shipped profile by its name, unless the project has its own of that name."""
    name = given.rstrip("/").removeprefix("profiles/")
    shipped = Path("profiles", name)
    places = [Path(given), shipped, BUNDLE / shipped] if name in (*_CLUSTER_PROFILES, "s3") else []
    # A folder named slurm often holds just logs.
    found = next((place for place in places if _is_profile(place)), None)
    if found is None:
        return given
    if name in _CLUSTER_PROFILES:
        _check_cluster(name)
    # Snakemake would lose the profile's scripts once --directory has moved it.
    return str(found.absolute())


def _is_profile(folder: Path) -> bool:
    return any(any(folder.glob(pattern)) for pattern in ("config*.yaml", "profile*.yaml"))


def _check_cluster(profile: str) -> None:
    if find_spec(f"snakemake_executor_plugin_{profile.replace('-', '_')}") is None:
        raise InputError(
            f"the profile {profile} needs an executor plugin from vaxflow's `cluster` extra. "
            f"Install it with `pip install snakemake-executor-plugin-{profile}`."
        )
    commands = _CLUSTER_PROFILES[profile]
    named = profile == "cluster-generic" and os.environ.get("VAXFLOW_SCHEDULER")
    if not named and not any(map(shutil.which, commands)):
        raise InputError(
            f"the profile {profile} submits jobs with {' or '.join(commands)}, which is not on "
            "the PATH. Run this on the cluster's login node, or leave out --profile to run here."
        )
