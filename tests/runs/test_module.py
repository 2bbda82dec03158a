"""The workflow as a module of a user's own."""

import os
import signal
import sys

import pytest

from tests.runs.project import REGIONS, STUDIES, wait_for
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


def run(project, *words, cores=1, status=0):
    return project.command("-m", "snakemake", *words, "--cores", cores, status=status)


def copying(source, target):
    return f"""
rule:
    input: {source!r}
    output: {target!r}
    shell: "cp {{input}} {{output}}"
"""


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


def test_a_users_rule_makes_an_input_and_another_reads_a_file_beside_the_cube(project):
    (project.folder / "r0.csv").rename(project.folder / "raw.csv")
    rules = copying("raw.csv", "r0.csv") + copying("results/s/notes.csv", "notes.csv")
    project.write("Snakefile", SNAKEFILE + rules)
    run(project, "r0.csv")
    run(project)
    project.write("results/s/notes.csv", "by hand")
    run(project, "notes.csv")
    assert (project.folder / "notes.csv").read_text() == "by hand"
    (project.folder / "contacts.csv").unlink()
    assert "Error: dataset mine: contacts.csv does not exist" in run(project, status=1)


def test_a_workdir_below_the_module_is_refused(project):
    project.write("Snakefile", SNAKEFILE + 'workdir: "elsewhere"\n')
    assert "Put that above the module" in run(project, status=1)


def test_two_workflows_that_share_a_folder_keep_each_others_results(project, tmp_path):
    project.config["results"] = str(tmp_path / "shared")
    project.save()
    project.write("Snakefile", SNAKEFILE)
    other = project.copy_to(tmp_path / "other")
    other.r0["North"] = 3
    other.save()
    run(project, project.results / "s")
    first = project.files()["s/cube.nc"]
    run(other, project.results / "s")
    assert project.set_aside()["s/cube.nc"] == first


def test_ctrl_c_stops_the_jobs_of_the_first_of_two_modules(project):
    second = SNAKEFILE[SNAKEFILE.index("module") : SNAKEFILE.index("rule read_cube")]
    second = second.replace("config: config", 'config: config | {"results": "other"}')
    for words in ("module vaxflow", "from vaxflow", "as vaxflow"):
        second = second.replace(words, words + "2")
    project.write("Snakefile", SNAKEFILE + second)
    project.write("hold", "")
    with project.running(command=[sys.executable, "-m", "snakemake", STUDIES, "-c1"]) as process:
        wait_for(lambda: any(project.folder.glob("held-*")) or process.poll() is not None)
        os.killpg(process.pid, signal.SIGINT)
        process.wait(timeout=30)
    assert "studies.s was stopped while solving" in project.output
