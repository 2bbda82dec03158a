"""What tests share: reference data, and the real workflow in a folder of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[1]
REFERENCE_DATA = ROOT.parent / "shared" / "data"


def reference(*parts):
    """A path in the reference data, which is not ours to distribute.

    A test skips without it. Only a CI run that has the folder must have all of it.
    """
    path = REFERENCE_DATA.joinpath(*parts)
    if not path.exists():
        reason = f"the reference data {'/'.join(parts)} is absent"
        if os.environ.get("CI") == "true" and REFERENCE_DATA.exists():
            pytest.fail(reason)
        pytest.skip(reason, allow_module_level=True)
    return path


def shipped_config(*studies, file="config/config.yaml"):
    """A shipped config, cut down to `studies` and their datasets, with absolute data paths.

    It writes to `results`, wherever the file would.
    """
    from vaxflow.config.files import read_config

    config = _anchored(read_config(ROOT / file))
    config.pop("results", None)
    if studies:
        config["studies"] = {name: config["studies"][name] for name in studies}
        used = {
            s.get(key) for s in config["studies"].values() for key in ("dataset", "calibrate_on")
        }
        config["datasets"] = {name: d for name, d in config["datasets"].items() if name in used}
    return config


def _anchored(value):
    if isinstance(value, dict):
        return {key: _anchored(item) for key, item in value.items()}
    return str(ROOT / value) if isinstance(value, str) and value.startswith("data/") else value


def snakemake_command(folder, config=None, *flags, cores=2):
    """The command that runs the workflow on `config`, which it saves in `folder`."""
    if config is not None:
        (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return [
        *(sys.executable, "-m", "snakemake", *map(str, flags)),
        *("--snakefile", str(ROOT / "Snakefile"), "--configfile", "config.yaml"),
        *("--cores", str(cores)),
    ]


def run_workflow(folder, config=None, *flags, cores=2, succeeds=True, env=None):
    """Run the real workflow in `folder`, and return all that it printed."""
    done = subprocess.run(
        snakemake_command(folder, config, *flags, cores=cores),
        cwd=folder,
        env={**os.environ, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout
