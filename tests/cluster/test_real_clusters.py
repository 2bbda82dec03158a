"""The real workflow, from an installed copy, on a real Slurm and a real Grid Engine."""

import json
import os
import shutil
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest
import yaml

from tests.cluster.clusters import GridEngine, Run, Slurm, started, wait_until
from tests.support import ROOT, shipped_config

pytestmark = pytest.mark.cluster

PROMPT = {"seconds-between-status-checks": 1, "slurm-init-seconds-before-status-checks": 1}
SWEEP = {
    "model": "gated",
    "dataset": "six_countries",
    "regions": ["Italy"],
    "parameters": {"trajectories": False},
    "sweep": {"r0": [1.5 + step / 8 for step in range(17)]},
}


def make_config(*, draws=True, shards=2):
    config = shipped_config("uncertain", file="config/examples/waning_supply.yaml")
    config["studies"]["uncertain"]["uncertainty"]["draws"] = 8
    studies = {"sweep": SWEEP, **(config["studies"] if draws else {})}
    return {"shards": shards, "datasets": config["datasets"], "studies": studies}


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """A function that gives the cluster of a kind, and starts it the first time."""
    with ExitStack() as stack:
        yield cache(
            lambda kind: stack.enter_context(started(kind, tmp_path_factory.mktemp(kind.__name__)))
        )


def emptied_afterwards(cluster):
    yield cluster
    if left := cluster.unfinished():
        cluster.cancel(*left)
    wait_until(lambda: not cluster.unfinished(), "the queue is empty")


@pytest.fixture
def slurm(running):
    yield from emptied_afterwards(running(Slurm))


@pytest.fixture
def grid(running):
    yield from emptied_afterwards(running(GridEngine))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with vaxflow as pip installs it, and the gated model."""
    site = tmp_path_factory.mktemp("site")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps"]
    subprocess.run([*pip, "--no-build-isolation", "--target", site, ROOT], check=True)
    shutil.copy(Path(__file__).with_name("gated_model.py"), site)
    (about := site / "gated-1.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: gated\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[vaxflow.models]\ngated = gated_model:Gated\n")
    return site


@pytest.fixture(scope="module")
def start(site):
    """A function that starts a command in a project's folder."""

    def start(cluster, folder, *command, **variables):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("SLURM_")}
        # Both schedulers are installed, and Slurm would be the one detected.
        environment |= {"PYTHONPATH": str(site), "VAXFLOW_SCHEDULER": "sge"}
        return Run(cluster, command, folder, environment | variables)

    return start


def make_project(folder, config, **site_profile):
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    (folder / "site.yaml").write_text(yaml.safe_dump(PROMPT | site_profile))
    return folder


def installed(site, profile):
    vaxflow = [site / "bin" / "vaxflow", "run", "config.yaml"]
    return [*vaxflow, "--profile", profile, "--profile", "site.yaml"]


def from_checkout(profile):
    return [
        *(sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"),
        *("--profile", ROOT / "profiles" / profile, "--profile", "site.yaml"),
        *("--configfile", "config.yaml"),
    ]


def results_of(folder):
    results = folder / "results"
    files = [results / "report.html", *results.glob("[!.]*/*.nc"), *results.glob("[!.]*/*.csv")]
    return {str(file.relative_to(results)): file.read_bytes() for file in files}


@pytest.fixture(scope="module")
def local_results(site, tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("local") / "project", make_config(shards=1))
    command = [site / "bin" / "vaxflow", "run", "config.yaml", "--cores", "2"]
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(site)}, check=True)
    results = results_of(folder)
    assert {"sweep/cube.nc", "uncertain/cube.nc", "uncertain/draws.nc"} < results.keys()
    return results


def cancel_a_job_midway(cluster, run, folder):
    """Edits the config too, and returns the job's id once the run has ended well."""
    run.until((folder / "caught").exists, "a job is midway")
    (folder / "config.yaml").write_text("studies: [half an edit")
    caught = (folder / "caught").read_text()
    cluster.cancel(caught)
    assert run.wait() == 0
    return caught


def assert_equal_bytes(folder, local_results):
    results = results_of(folder)
    assert results.keys() == local_results.keys()
    assert [name for name in results if results[name] != local_results[name]] == []


def attempts_in(folder):
    return [json.loads(line) for line in (folder / "attempts.jsonl").read_text().splitlines()]


def test_slurm_retries_a_cancelled_job_and_gives_a_local_runs_bytes(
    slurm, start, local_results, tmp_path
):
    partition = {"default-resources": {"slurm_partition": "chosen"}}
    folder = make_project(tmp_path / "my project", make_config(), **partition)
    (folder / "gate").touch()
    with start(slurm, folder, *from_checkout("slurm")) as run:
        caught = cancel_a_job_midway(slurm, run, folder)
    assert_equal_bytes(folder, local_results)

    jobs = slurm.jobs(folder)
    # Two shards each of solve, solve and evaluate, two cubes, and the retry: no light step.
    assert len(jobs) == 9
    assert {job["partition"] for job in jobs} == {"chosen"}
    (cancelled,) = (job for job in jobs if job["state"] != "COMPLETED")
    assert (cancelled["id"], cancelled["state"]) == (caught, "CANCELLED")
    assert (cancelled["memory"], cancelled["time"]) == ("1500M", "1:00:00")
    (retry,) = (job for job in jobs if job["memory"] != "1500M")
    assert (retry["memory"], retry["time"]) == ("3000M", "2:00:00")

    # The one region was split, and the retry kept what the cancelled job had solved.
    cases = Counter(attempt["job"] for attempt in attempts_in(folder) if attempt["job"])
    assert len(cases) == 3
    assert cases[retry["id"]] < cases[caught]


def test_grid_engine_retries_a_cancelled_job_and_gives_a_local_runs_bytes(
    grid, site, start, local_results, tmp_path
):
    folder = make_project(tmp_path / "my project", make_config())
    (folder / "gate").touch()
    variables = {"VAXFLOW_SUBMIT_FLAGS": "-q 'chosen'", "LD_LIBRARY_PATH": "/opt/Ann's $lib"}
    with start(grid, folder, *installed(site, "cluster-generic"), **variables) as run:
        cancel_a_job_midway(grid, run, folder)
    assert_equal_bytes(folder, local_results)

    on_nodes = [attempt for attempt in attempts_in(folder) if attempt["job"]]
    assert {attempt["memory"] for attempt in on_nodes} == {1500, 3000}
    assert {(seen["queue"], seen["stack"], seen["libraries"]) for seen in on_nodes} == {
        ("chosen", 16, "/opt/Ann's $lib")
    }


def test_a_job_in_grid_engines_error_state_fails_with_its_reason(grid, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1), retries=0)
    command = installed(site, "cluster-generic")
    with start(grid, folder, *command, VAXFLOW_SUBMIT_FLAGS="-i missing.txt") as run:
        assert run.wait() != 0
    assert "can't open" in run.output
    assert not grid.unfinished()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=lambda ending: ending.name)
def test_the_generic_profile_cancels_its_jobs_however_the_run_ends(
    ending, grid, site, start, tmp_path
):
    folder = make_project(tmp_path / "project", make_config(draws=False))
    with grid.closed(), start(grid, folder, *installed(site, "cluster-generic")) as run:
        records = folder / ".snakemake" / "cluster_jobs"
        run.until(lambda: len(list(records.glob("*/*.id"))) == 2, "both shards are queued")
        assert len(grid.unfinished()) == 2
        run.send(ending)
        assert run.wait() != 0
        wait_until(lambda: not grid.unfinished(), "the queue is empty")


def test_the_jobs_of_a_killed_run_leave_the_next_run_alone(slurm, site, start, tmp_path):
    config = make_config(draws=False, shards=1)
    folder = make_project(tmp_path / "project", config, **{"latency-wait": 1})
    (folder / "slurm").mkdir()
    with slurm.closed():
        with start(slurm, folder, *installed(site, "slurm")) as run:
            run.until(slurm.unfinished, "the job is queued")
            run.send(signal.SIGKILL)
            run.wait()
        with start(slurm, folder, site / "bin" / "vaxflow", "run", "config.yaml") as run:
            assert run.wait() == 0
        before = {f: f.stat().st_mtime_ns for f in (folder / "results").rglob("*")}
    wait_until(lambda: not slurm.unfinished(), "the job has run")

    (log,) = (folder / ".snakemake" / "slurm_logs").rglob("*.log")
    assert "prepared (missing" in log.read_text()
    assert {f: f.stat().st_mtime_ns for f in (folder / "results").rglob("*")} == before


def test_code_that_changes_while_a_job_is_queued_is_refused(slurm, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1), retries=0)
    model = Path(shutil.copy(site / "gated_model.py", tmp_path))
    path = os.pathsep.join(map(str, [tmp_path, site]))
    with start(slurm, folder, *from_checkout("slurm"), PYTHONPATH=path) as run:
        with slurm.closed():
            run.until(slurm.unfinished, "the job is queued")
            model.write_text(model.read_text().replace("no answer", "none"))
        assert run.wait() != 0
    assert "Error: The code of the model gated on" in run.output
    assert not list((folder / "results").rglob("*.pack"))


def test_a_solvers_failure_on_a_node_reaches_the_terminal(slurm, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1), retries=0)
    (folder / "broken").touch()
    with start(slurm, folder, *installed(site, "slurm")) as run:
        assert run.wait() != 0
    assert "region Italy, r0 = 1.5 failed with ArithmeticError: no answer" in run.output
    assert [job["state"] for job in slurm.jobs(folder)] == ["FAILED"]
