"""What people who know Snakemake do with it."""

import shutil
from random import Random

import pytest

from tests.runs import edits
from tests.runs.project import STUDIES, assert_same, stamps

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


def test_braces_in_the_results_path_are_refused(project):
    project.config["results"] = "{out}"
    project.save()
    assert "should hold no `{`" in project.update(status=1)
