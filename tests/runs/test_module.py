"""The workflow as a module of a user's own."""

import pytest

from tests.runs.project import REGIONS
from tests.support import ROOT

pytestmark = pytest.mark.slow

SNAKEFILE = f"""
configfile: "config.yaml"

rule all:
    input: "results/plots/cube.txt", "results/s/copy.csv"

module vaxflow:
    snakefile: {str(ROOT / "Snakefile")!r}
    config: config

use rule * from vaxflow as vaxflow_*

rule read_cube:
    input: "results/s/cube.nc"
    output: "results/plots/cube.txt"
    shell: "cp {{input}} {{output}}"

rule read_table:
    input: "results/s/summary.csv"
    output: "results/s/copy.csv"
    shell: "cp {{input}} {{output}}"
"""


def run(project, cores=1, status=0):
    return project.command("-m", "snakemake", "--cores", cores, status=status)


def read_by_the_user(project):
    files = project.files()
    assert files["plots/cube.txt"] == files["s/cube.nc"]
    assert files["s/copy.csv"] == files["s/summary.csv"]
    return files["s/cube.nc"], files["s/summary.csv"]


def test_a_users_rules_follow_each_change_and_each_undone_one(project, first_run):
    project.write("Snakefile", SNAKEFILE)
    run(project)
    first = read_by_the_user(project)
    assert first[0] == first_run.files()["s/cube.nc"]
    assert "Nothing to be done" in run(project, cores=2)

    project.r0["North"] = 3
    project.save()
    project.write("results/s/summary.csv", "my own edit")
    run(project)
    assert project.set_aside() == {"s/summary.csv": b"my own edit"}
    second = read_by_the_user(project)
    assert second[0] != first[0]

    project.r0["North"] = 4
    project.save()
    project.write(f"raise-{REGIONS[0]!a}", "")
    assert "Error: studies.s: solving region North" in run(project, status=1)
    assert read_by_the_user(project) == second

    project.r0["North"] = 2.5
    project.save()
    project.solved()
    run(project)
    assert read_by_the_user(project) == first
    assert not project.solved()
    assert "Nothing to be done" in run(project)


@pytest.mark.parametrize(
    ("line", "advice"),
    [("", "give it a `config:`"), ('config: config\n    prefix: "v"', "set `results`")],
)
def test_a_module_never_runs_another_config_than_was_meant(project, line, advice):
    project.write("Snakefile", SNAKEFILE.replace("config: config", line))
    assert advice in run(project, status=1)
