"""However a run ends, results stay whole, and the next plain run makes the right bytes."""

import os
import shutil
import signal
import subprocess
import sys
from random import Random

import psutil
import pytest

from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, STUDIES, assert_same, wait_for
from tests.support import ROOT

pytestmark = pytest.mark.slow

FOURTH_CASE = "if region == 'South' and Path('solved.txt').read_text().count('South'):\n    "
KILL_AT_PUBLISHING = """
import os, pathlib, signal
replace = pathlib.Path.replace
def replace_or_die(path, place):
    if str(place) == os.environ.get("DIE_BEFORE"):
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(path, place)
pathlib.Path.replace = replace_or_die
"""


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("place", ["s/cube.nc", ".vaxflow/receipts/studies/s.json"])
def test_a_kill_while_publishing(finished, place):
    first = finished.files()
    finished.write("site/sitecustomize.py", KILL_AT_PUBLISHING)
    finished.r0["North"] = 3
    finished.save()
    finished.update(succeeds=False, env={"DIE_BEFORE": f"results/{place}"})
    assert (finished.results / ".vaxflow/previous/s.nc").read_bytes() == first["s/cube.nc"]
    finished.r0["North"] = 2.5
    finished.save()
    finished.solved()
    finished.update()
    assert not finished.solved()
    assert_same(finished.files(), first)


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGINT), (os.kill, signal.SIGINT), (os.kill, signal.SIGTERM)],
    ids=["Ctrl-C", "SIGINT to the run alone", "SIGTERM to the run alone"],
)
def test_a_signal_stops_the_jobs_and_keeps_what_was_solved(project, first_run, send, number):
    project.write("meddle.py", FOURTH_CASE + "Path('waiting').touch(); time.sleep(600)")
    with project.running(STUDIES, "--config", "shards=1") as run:
        wait_for(lambda: (project.folder / "waiting").exists() or run.poll() is not None)
        (log,) = project.results.glob("logs/solve/*")
        assert log.read_text().splitlines()[0].strip() == "solving region South, efficacy = 0.9"
        jobs = psutil.Process(run.pid).children(recursive=True)
        send(run.pid, number)
        assert run.wait(timeout=60) != 0
        assert jobs
        assert all(map(is_gone, jobs))
    assert "stopped while solving region South, efficacy = 0.9" in project.output
    assert "run again to resume" in project.output
    assert "Traceback" not in project.output
    (project.folder / "meddle.py").unlink()
    project.update()
    assert project.facts()["points_reused"] >= 1
    assert_same(project.files(), first_run.files())


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("os.kill(os.getpid(), 9)", "was killed, as the system does when memory runs out,"),
        ("import ctypes; ctypes.string_at(1)", "crashed (Segmentation fault)"),
    ],
)
def test_a_job_that_dies_names_its_region_and_point(finished, fault, words):
    earlier = finished.files()
    edits.edit_inside_a_folder(finished, Random(0))
    finished.write("meddle.py", FOURTH_CASE + fault)
    output = finished.update(succeeds=False)
    assert f"Error: studies.s {words} while solving region South, efficacy = 0.9." in output
    assert_same(finished.files(), earlier)


def test_a_retry_that_succeeds_leaves_no_error(finished):
    edits.edit_inside_a_folder(finished, Random(0))
    finished.write("meddle.py", "Path('meddle.py').unlink(); os._exit(3)")
    output = finished.update("--retries", 1)
    assert not (finished.folder / "meddle.py").exists()
    assert "Error" not in output
    assert "== s ==" in output


def test_a_job_that_hangs_names_its_region_and_point(finished):
    edits.edit_inside_a_folder(finished, Random(0))
    finished.write("hold", "")
    impatient = "import vaxflow.stages.workers as workers; workers._SECONDS_TO_STALL = 1"
    finished.write("site/sitecustomize.py", impatient)
    with finished.running(STUDIES, "--config", "shards=1") as run:
        line = "studies.s: still solving region North, efficacy = 0.8"
        wait_for(lambda: line in finished.output or run.poll() is not None)
        assert run.poll() is None


def test_a_second_run_is_refused_and_a_killed_run_leaves_no_job(finished):
    edits.edit_inside_a_folder(finished, Random(0))
    finished.write("hold", "")
    with finished.running(STUDIES, "--config", "shards=1") as first:
        wait_for(lambda: any(finished.folder.glob("held-*")) or first.poll() is not None)
        refusal = f"Another run is using results (process {first.pid} on"
        assert refusal in finished.snakemake(succeeds=False)
        assert refusal in finished.vaxflow("clean", "config.yaml", status=1)
        assert "study s: out of date" in finished.vaxflow("status", "config.yaml")
        assert "aggregate" in finished.snakemake("--dry-run")
        assert "publish_study" in finished.snakemake("--list-rules")
        jobs = psutil.Process(first.pid).children(recursive=True)
        first.kill()
        first.wait()
        wait_for(lambda: all(map(is_gone, jobs)))
    (finished.folder / "hold").unlink()
    finished.update()
    finished.assert_as_cold()


def test_a_solver_that_raises_in_an_ascii_locale(finished):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    earlier = finished.files()
    edits.edit_inside_a_folder(finished, Random(0))
    fault = finished.folder / f"raise-{REGIONS[2]!a}"
    fault.touch()
    output = finished.update(succeeds=False, env=ascii_only)
    assert r"solving region S\xfcd-Ost, efficacy = 0.8 failed with ArithmeticError" in output
    assert '"days":5' in output
    log = finished.folder / output.partition("Details: ")[2].split()[0]
    assert "no convergence at β" in log.read_text(encoding="utf-8")
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert finished.solved().keys() == set(REGIONS[:2])
    assert_same(finished.files(), earlier)

    fault.unlink()
    assert r"S\xfcd-Ost" in finished.update(env=ascii_only, cores=2)
    assert not log.exists()
    assert finished.solved() == {REGIONS[2]: POINTS}
    assert finished.facts()["solved"] == REGIONS[2:]


def test_bad_input_in_one_study_gets_one_error_and_solves_no_other(finished):
    earlier = finished.files()
    finished.r0["North"] = 3
    bad = {"model": "toy", "dataset": "mine", "r0": 2, "sweep": {"days": [5, 1]}}
    finished.config["studies"]["t"] = bad
    finished.save()
    check = "    def check(self, case):\n        if case.parameters.days == 1:\n"
    check += "            raise __import__('vaxflow').InputError('too short')\n\n"
    finished.replace("site/toy_model.py", "    def solve(", check + "    def solve(")
    output = finished.snakemake(succeeds=False)
    assert output.count("Error") == 1
    assert "Error: studies.t: region North, days = 1.0: too short" in output
    assert_same(finished.files(), earlier)
    assert not finished.solved()


@pytest.mark.parametrize(("damage", "lost"), [("end", 1), ("bit", 1), ("all", 6)])
def test_a_damaged_cache_loses_only_the_damaged_cases(finished, damage, lost):
    earlier = finished.files()
    packs = list(finished.results.rglob("*.pack"))
    for pack in packs if damage == "all" else packs[:1]:
        data = pack.read_bytes()
        pack.write_bytes(
            {"end": data[:-1], "bit": data[:-1] + bytes([data[-1] ^ 1]), "all": data[:5]}[damage]
        )
    (finished.results / "s/cube.nc").unlink()
    finished.update()
    assert finished.facts()["points_solved"] == lost
    assert_same(finished.files(), earlier)


def test_every_file_of_our_own_and_of_snakemakes_truncated(finished):
    earlier = finished.files()
    for folder in (finished.results / ".vaxflow", finished.folder / ".snakemake"):
        for path in filter(os.path.isfile, folder.rglob("*")):
            os.truncate(path, path.stat().st_size // 2)
    finished.update()
    assert_same(finished.files(), earlier)


def test_a_full_disk(tmp_path):
    mounted = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=8m disk "$0" && exec "$@"']
    if not shutil.which("unshare") or subprocess.run([*mounted, tmp_path, "true"]).returncode:
        assert os.environ.get("CI") != "true"
        pytest.skip("cannot mount a small disk")
    scenario = [sys.executable, "-m", "tests.runs.full_disk", tmp_path]
    subprocess.run([*mounted, tmp_path, *scenario], cwd=ROOT, check=True)
