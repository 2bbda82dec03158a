"""Which profile `vaxflow run` hands to Snakemake, and when it refuses."""

import os
import sys
from pathlib import Path

import pytest

from tests.support import ROOT
from vaxflow.cli import main


@pytest.fixture
def command_for(tmp_path, monkeypatch):
    """A function from flags to Snakemake's command, in a project on a login node."""
    monkeypatch.chdir(tmp_path)
    Path("my.yaml").touch()
    Path("sbatch").touch(0o755)
    Path("qsub").touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    for variable in ("SNAKEMAKE_PROFILE", "VAXFLOW_SCHEDULER"):
        monkeypatch.delenv(variable, raising=False)
    commands = []
    monkeypatch.setattr(os, "execve", lambda _, command, environment: commands.append(command))

    def command_for(*flags):
        main(["run", "my.yaml", *flags])
        return commands.pop()

    return command_for


@pytest.mark.parametrize("given", ["slurm", "profiles/slurm/", "cluster-generic"])
def test_a_shipped_profile_is_found_by_name(command_for, given):
    Path("slurm").mkdir()
    command = command_for(f"--profile={given}", "--profile", "site.yaml")
    shipped = ROOT / "profiles" / Path(given).name
    assert command[-4:] == ["--profile", str(shipped), "--profile", "site.yaml"]
    assert "--cores" not in command


def test_the_projects_own_profile_comes_first(command_for):
    (own := Path("profiles/slurm").absolute()).mkdir(parents=True)
    (own / "config.yaml").touch()
    assert command_for("--profile", "slurm")[-1] == str(own)


def test_a_profile_from_the_environment_is_not_held_to_the_login_nodes_cores(
    command_for, monkeypatch
):
    assert "--cores" in command_for()
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "site")
    assert "--cores" not in command_for()


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_missing_extra_is_named(command_for, monkeypatch, profile):
    monkeypatch.setitem(sys.modules, f"snakemake_executor_plugin_{profile.replace('-', '_')}", None)
    with pytest.raises(SystemExit, match=f"`cluster` extra.*executor-plugin-{profile}`"):
        command_for("--profile", profile)


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_machine_without_a_scheduler_is_refused(command_for, profile):
    Path("sbatch").unlink()
    Path("qsub").unlink()
    with pytest.raises(SystemExit, match=r"(sbatch|bsub), which is not on the PATH"):
        command_for("--profile", profile)
