"""The real workflow, from an installed copy, through both profiles on a real Slurm."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.cluster.slurm import Run, started, wait_until
from tests.support import ROOT, shipped_config

pytestmark = pytest.mark.slurm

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
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("slurm")) as slurm:
        namespace = slurm.ask("readlink", "/proc/self/ns/pid")
        assert processes_in(namespace)
        yield slurm
    assert not processes_in(namespace)


def processes_in(namespace):
    links = subprocess.run("readlink /proc/[0-9]*/ns/pid", shell=True, capture_output=True)
    return links.stdout.decode().split().count(namespace)


@pytest.fixture
def slurm(cluster):
    yield cluster
    cluster.ask("scancel", "--user=root")
    wait_until(lambda: not cluster.unfinished(), "the queue is empty")


@pytest.fixture(scope="module")
def site(cluster, tmp_path_factory):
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
def start(cluster, site):
    """A function that starts a command in a project's folder."""

    def start(folder, *command, **variables):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("SLURM_")}
        return Run(cluster, command, folder, environment | {"PYTHONPATH": str(site)} | variables)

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
def local_results(site, start, tmp_path_factory):
    folder = make_project(tmp_path_factory.mktemp("local") / "project", make_config(shards=1))
    with start(folder, site / "bin" / "vaxflow", "run", "config.yaml", "--cores", "2") as run:
        assert run.wait() == 0
    results = results_of(folder)
    assert {"sweep/cube.nc", "uncertain/cube.nc", "uncertain/draws.nc"} < results.keys()
    return results


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_cancelled_job_is_retried_and_the_bytes_are_a_local_runs(
    profile, slurm, site, start, local_results, tmp_path
):
    folder = tmp_path / "my project"
    if profile == "slurm":
        make_project(folder, make_config(), **{"default-resources": {"slurm_partition": "chosen"}})
        command, variables = from_checkout(profile), {}
    else:
        make_project(folder, make_config())
        command, variables = installed(site, profile), {"VAXFLOW_SUBMIT_FLAGS": "-p 'chosen'"}
    (folder / "gate").touch()

    with start(folder, *command, **variables) as run:
        run.until((folder / "caught").exists, "a job is midway")
        (folder / "config.yaml").write_text("studies: [half an edit")
        caught = (folder / "caught").read_text()
        slurm.ask("scancel", caught)
        assert run.wait() == 0

    results = results_of(folder)
    assert results.keys() == local_results.keys()
    assert [name for name in results if results[name] != local_results[name]] == []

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
    work = folder / "results" / ".vaxflow" / "work" / "studies" / "sweep"
    retried, other = (json.loads(f.read_text())["cases"] for f in sorted(work.glob("solve.*")))
    assert other == 8
    assert 0 < retried < 9


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=lambda ending: ending.name)
def test_the_generic_profile_cancels_its_jobs_however_the_run_ends(
    ending, slurm, site, start, tmp_path
):
    folder = make_project(tmp_path / "project", make_config(draws=False))
    with slurm.closed(), start(folder, *installed(site, "cluster-generic")) as run:
        run.until(lambda: run.output.count("Submitted job") == 2, "both shards are queued")
        run.send(ending)
        assert run.wait() != 0
        wait_until(lambda: not slurm.unfinished(), "the queue is empty")
        assert [job["state"] for job in slurm.jobs(folder)] == ["CANCELLED"] * 2


def test_the_jobs_of_a_killed_run_leave_the_next_run_alone(slurm, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1))
    (folder / "slurm").mkdir()
    with slurm.closed():
        with start(folder, *installed(site, "slurm")) as run:
            run.until(slurm.unfinished, "the job is queued")
            run.send(signal.SIGKILL)
            run.wait()
        with start(folder, site / "bin" / "vaxflow", "run", "config.yaml") as run:
            assert run.wait() == 0
        before = {f: f.stat().st_mtime_ns for f in (folder / "results").rglob("*")}
    wait_until(lambda: not slurm.unfinished(), "the job has run")

    (log,) = (folder / ".snakemake" / "slurm_logs").rglob("*.log")
    assert "A later run has taken over" in log.read_text()
    assert {f: f.stat().st_mtime_ns for f in (folder / "results").rglob("*")} == before


def test_code_that_changes_while_a_job_is_queued_is_refused(slurm, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1), retries=0)
    model = Path(shutil.copy(site / "gated_model.py", tmp_path))
    path = os.pathsep.join(map(str, [tmp_path, site]))
    with start(folder, *from_checkout("cluster-generic"), PYTHONPATH=path) as run:
        with slurm.closed():
            run.until(slurm.unfinished, "the job is queued")
            model.write_text(model.read_text().replace("no answer", "none"))
        assert run.wait() != 0
    assert "Error: The code of the model gated on" in run.output
    assert not list((folder / "results").rglob("*.pack"))


def test_a_solvers_failure_on_a_node_reaches_the_terminal(slurm, site, start, tmp_path):
    folder = make_project(tmp_path / "project", make_config(draws=False, shards=1), retries=0)
    (folder / "broken").touch()
    with start(folder, *installed(site, "slurm")) as run:
        assert run.wait() != 0
    assert "region Italy, r0 = 1.5 failed with ArithmeticError: no answer" in run.output
    assert [job["state"] for job in slurm.jobs(folder)] == ["FAILED"]
