"""What people who know Snakemake do with it."""

import os
import re
import shutil
from pathlib import Path
from random import Random

import pytest

from tests.runs import edits
from tests.runs.project import STUDIES, assert_same, stamps
from tests.support import ROOT
from vaxflow.run.folder import Folder
from vaxflow.run.plan import Plan, Task
from vaxflow.run.targets import Targets

pytestmark = pytest.mark.slow


def test_a_result_by_its_path_is_never_stale(finished):
    edits.edit_a_row(finished, Random(0))
    finished.study["parameters"]["steps"] = 2
    finished.save()
    cube = finished.results / "s/cube.nc"
    output = finished.snakemake(cube, "./results/s/by_step.csv", "results/datasets/", cores=1)
    assert "Still out of date: report" in output
    finished.assert_as_cold()
    before = cube.stat()
    assert "Nothing to be done" in finished.snakemake("results/s/cube.nc")
    finished.snakemake("results/s/cube.nc", "--delete-all-output")
    assert cube.stat().st_ctime_ns == before.st_ctime_ns


@pytest.mark.parametrize("results", [".", "../out", "link", "{}/out"])
def test_every_spelling_of_a_path_is_claimed(tmp_path, monkeypatch, results):
    for name in ("here", "out", "other_disk"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "here")
    Path("link").symlink_to(tmp_path / "out")
    folder = Folder(Path(results.format(tmp_path)))
    (folder.root / "s").symlink_to(tmp_path / "other_disk")
    targets = Targets(Plan(folder, [Task("studies", "s", {}, {}, reasons=["new"])]))
    for root in (os.path.relpath(folder.root), folder.root.absolute(), folder.root.resolve()):
        target = str(Path(root, "s/cube.nc"))
        assert re.fullmatch(targets.pattern, target)
        assert targets.markers(target) == [folder.done("studies", "s")]
    dry = Folder(folder.root, tmp_path / "scratch")
    for other in (folder.checked, dry.checked, folder.log("ingest", "mine")):
        assert not re.fullmatch(targets.pattern, str(other))


def test_a_path_that_the_config_does_not_make_is_refused(finished):
    shutil.copytree(finished.results / "s", finished.results / "removed")
    output = finished.snakemake("results/removed/cube.nc", succeeds=False)
    assert "this config does not make results/removed/cube.nc" in output
    for _ in ("up to date", "out of date"):
        output = finished.snakemake("results/s/sumary.csv", succeeds=False, cores=1)
        assert "writes no sumary.csv. It has: cube.nc, summary.csv" in output
        assert not (finished.results / "s/sumary.csv").exists()
        (finished.results / "s/cube.nc").unlink()


def test_looking_harms_nothing_and_touching_hides_nothing(project):
    assert "Reading the dataset mine" in project.snakemake("--dry-run")
    assert not project.results.exists()
    project.update()
    earlier = project.files()
    edits.edit_an_r0(project, Random(0))
    before = stamps(project.results)
    output = project.snakemake("--dry-run")
    assert "Writing the cube of s" in output
    assert "Reading the dataset" not in output
    assert stamps(project.results) == before
    assert 'label = "aggregate' in project.snakemake("--dag", "dot")
    assert "Still out of date: study s" in project.snakemake("--touch")
    assert_same(project.files(), earlier)
    assert "study s: out of date" in project.vaxflow("status", "config.yaml")


def test_forced_jobs_run_and_reuse_the_cache(finished):
    earlier = finished.files()
    for flags in (["--forceall"], ["--forcerun", "aggregate"]):
        output = finished.snakemake(STUDIES, *flags, cores=1)
        assert ("Reading the dataset" in output) == (flags == ["--forceall"])
        assert "Writing the cube of s" in output
        assert_same(finished.files(), earlier)
    assert not finished.solved()


def test_another_folder_an_awkward_path_and_snakemakes_own_report(project, tmp_path):
    awkward = "my results/it's $HOME; `a` (1) [b] *"
    project.folder = project.folder.rename(tmp_path / "a {project}")
    start = tmp_path / "elsewhere"
    start.mkdir()
    shutil.copy(project.folder / "config.yaml", start)
    home, project.folder = project.folder, start
    flags = ["--directory", home, "--config", f"results={awkward}"]
    env = {"PYTHONPATH": f"{project.runner.code}:{home / 'site'}"}
    project.snakemake(f"{awkward}/report.html", *flags, cores=1, env=env)
    assert (home / awkward / "s/cube.nc").exists()
    project.snakemake("--report", tmp_path / "own.zip", *flags, env=env)
    assert (tmp_path / "own.zip").stat().st_size > (
        home / awkward / "report.html"
    ).stat().st_size / 10
    assert {path.name for path in start.iterdir()} <= {"config.yaml", ".snakemake"}


def test_a_path_is_kept_as_text_on_a_cluster_or_else_refused(project):
    project.write(
        "at_once.sh",
        'submit_job() { sh "$1" >"$log" 2>&1; echo $$; }\n'
        "list_jobs() { :; }\ncancel_jobs() { :; }\n",
    )

    def run(results, **options):
        project.config["results"] = results
        project.save()
        return project.snakemake(
            f"{results}/s",
            *("--profile", ROOT / "profiles/cluster-generic", "--jobs", 1, "--retries", 0),
            *("--seconds-between-status-checks", 1, "--latency-wait", 5),
            env={"VAXFLOW_SCHEDULER": "./at_once.sh"},
            **options,
        )

    output = run("it's $HOME `pwd`", succeeds=False)
    assert "job scripts would misread" in output
    assert "Submitted" not in output
    shutil.rmtree(project.results)
    assert "Submitted" in run("my results; (1) & ü")
    project.assert_as_cold()


def test_braces_in_the_results_path_are_refused(project):
    project.config["results"] = "{out}"
    project.save()
    assert "should hold no `{`" in project.update(status=1)


def test_a_forced_dataset_that_comes_out_different_puts_its_studies_out_of_date(project):
    # Like a download, its input is nothing that a run can hash beforehand.
    project.write(
        "site/unseen.py",
        "from vaxflow.plugin.registry import load_source\n"
        "class Unseen(type(load_source('table'))):\n"
        "    def files(self, parameters): return []\n",
    )
    project.replace(
        "site/toy.dist-info/entry_points.txt",
        "Toy",
        "Toy\n[vaxflow.sources]\nunseen = unseen:Unseen",
    )
    project.config["datasets"]["mine"]["source"] = "unseen"
    project.save()
    project.update()
    edits.edit_a_row(project, Random(0))
    project.snakemake("results/datasets/mine.nc", "--forcerun", "ingest")
    assert "what it reads was made again" in project.vaxflow("status", "config.yaml")
    project.update()
    project.assert_as_cold()


@pytest.mark.parametrize("status", [0, 1])
def test_a_run_does_not_sit_out_the_job_rate_limit(project, status):
    if status:
        project.replace("contacts.csv", "North,0-59,60+,6", "North,0-59,60+,-6")
    with project.running(STUDIES, "--max-jobs-per-timespan", "100/1h") as run:
        assert run.wait(timeout=300) == status, project.output


@pytest.mark.parametrize("key", ["r0", "contacts"])
def test_an_input_under_a_tilde_is_refused_with_advice(project, tmp_path, key):
    keys = project.study if key == "r0" else project.config["datasets"]["mine"]
    keys[key] = f"~/project/{key}.csv"
    project.save()
    output = project.snakemake(STUDIES, env={"HOME": str(tmp_path)}, succeeds=False)
    assert "write out the home folder" in output
