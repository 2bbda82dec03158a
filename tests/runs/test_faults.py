"""However a run ends, results stay whole, and the next plain run makes the right bytes."""

import itertools
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from random import Random

import pytest

from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, STUDIES, assert_same, wait_for
from tests.support import ROOT


def assert_whole(project, *versions):
    for name, data in project.files().items():
        if not name.endswith(".partial"):
            assert any(data == version.get(name) for version in versions), name


@pytest.mark.slow
@pytest.mark.parametrize("undone", [False, True])
def test_a_kill_before_each_rename(finished, undone):
    first = finished.files()
    finished.contacts["North"][0] = 9
    finished.study["parameters"]["steps"] = 3
    original = {
        name: (finished.folder / name).read_bytes() for name in ("config.yaml", "contacts.csv")
    }
    finished.save()
    edited = {name: (finished.folder / name).read_bytes() for name in original}
    second = finished.cold()
    saved = shutil.copytree(finished.results, finished.folder / "saved")
    for rename in itertools.count(1):
        status, output = finished.runner.ask(finished.folder, shards=1, killed_at_rename=rename)
        if status == 0:
            break
        assert status == -signal.SIGKILL, output
        assert_whole(finished, first, second)
        assert first.keys() <= finished.files().keys()
        for inputs, step in ((original if undone else edited, finished.update), (edited, None)):
            for name, data in inputs.items():
                (finished.folder / name).write_bytes(data)
            if step:
                step(shards=1)
        assert_same(finished.files(), first if undone else second)
        assert not list(finished.results.rglob("*.partial"))
        shutil.rmtree(finished.results)
        shutil.copytree(saved, finished.results)
    assert rename > 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("send", "number"),
    [(os.killpg, signal.SIGKILL), (os.kill, signal.SIGKILL), (os.killpg, signal.SIGINT)],
    ids=["all killed", "Snakemake killed", "Ctrl-C"],
)
def test_stopped_at_random_moments(finished, send, number):
    random = Random(f"{send.__name__} {number}")
    versions = [finished.files()]
    edits.edit_a_row(finished, random)
    edits.edit_inside_a_folder(finished, random)
    versions.append(finished.cold())
    finished.write("dawdle", "")
    cube, seen, reading = finished.results / "s/cube.nc", set(), True

    def read():
        while reading:
            seen.add(cube.read_bytes())
            time.sleep(0.002)

    with ThreadPoolExecutor() as pool, ExitStack() as runs:
        reader = pool.submit(read)
        try:
            for stage in (
                "Checking and calibrating",
                random.choice(["Solving", "Writing the cube"]),
            ):
                run = runs.enter_context(finished.running(STUDIES))
                wait_for(lambda: stage in finished.output or run.poll() is not None)  # noqa: B023
                assert stage in finished.output
                time.sleep(random.uniform(0, 1))
                send(run.pid, number)
                run.wait()
                assert_whole(finished, *versions)
            finished.snakemake(STUDIES)
        finally:
            reading = False
        reader.result()
    assert_same(finished.files(), versions[1])
    assert seen <= {version["s/cube.nc"] for version in versions}


@pytest.mark.slow
def test_ctrl_c_keeps_what_was_solved(project):
    # The fourth case waits.
    project.write(
        "meddle.py",
        "if region == 'South' and Path('solved.txt').read_text().count('South'):\n"
        "    Path('waiting').touch(); time.sleep(600)",
    )
    with project.running(STUDIES, "--config", "shards=1") as run:
        wait_for(lambda: (project.folder / "waiting").exists() or run.poll() is not None)
        os.killpg(run.pid, signal.SIGINT)
        assert run.wait() != 0
    assert "run again to resume" in project.output
    assert "Traceback" not in project.output
    (project.folder / "meddle.py").unlink()
    project.update()
    assert project.facts()["points_reused"] >= 1
    project.assert_as_cold()


@pytest.mark.slow
def test_a_second_run_is_refused_and_orphans_of_the_first_can_write_nothing(finished):
    edits.edit_inside_a_folder(finished, Random(0))
    finished.write("hold", "")
    with finished.running(STUDIES, "--config", "shards=1") as first:
        wait_for(lambda: any(finished.folder.glob("held-*")) or first.poll() is not None)
        refusal = f"Another run is using results (process {first.pid} on"
        assert refusal in finished.snakemake(succeeds=False)
        assert refusal in finished.vaxflow("clean", "config.yaml", status=1)
        assert "study s: out of date" in finished.vaxflow("status", "config.yaml")
        assert "aggregate" in finished.snakemake("--dry-run")

        first.kill()
        first.wait()
        # The later run solves by another name for `hold`, so that only the orphan waits.
        finished.replace("site/toy_model.py", '"hold"', '"other"')
        finished.update(shards=1)
        private = finished.results / ".vaxflow"
        before = {path: path.read_bytes() for path in private.rglob("*") if path.is_file()}
        (finished.folder / "hold").unlink()
        wait_for(lambda: "A later run has taken over" in finished.output)
    assert {path: path.read_bytes() for path in private.rglob("*") if path.is_file()} == before
    finished.assert_as_cold()


@pytest.mark.slow
def test_a_solver_that_raises_in_an_ascii_locale(finished):
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    earlier = finished.files()
    edits.edit_inside_a_folder(finished, Random(0))
    fault = finished.folder / f"raise-{REGIONS[2]!a}"
    fault.touch()
    output = finished.snakemake(succeeds=False, env=ascii_only)
    assert r"solving region S\xfcd-Ost, efficacy = 0.8 failed with ArithmeticError" in output
    assert '"days":5' in output
    log = finished.folder / output.partition("Details: ")[2].split()[0]
    assert "no convergence at β" in log.read_text(encoding="utf-8")
    assert "Traceback" in log.read_text(encoding="utf-8")
    assert finished.solved().keys() == set(REGIONS[:2])
    assert finished.files()["s/cube.nc"] == earlier["s/cube.nc"]

    fault.unlink()
    assert r"S\xfcd-Ost" in finished.snakemake(env=ascii_only, cores=1)
    assert not log.exists()
    assert finished.solved() == {REGIONS[2]: POINTS}
    assert finished.facts()["solved"] == REGIONS[2:]
    finished.assert_as_cold()


@pytest.mark.slow
def test_bad_input_leaves_earlier_results_whole(finished):
    earlier = finished.files()
    finished.study["parameters"]["days"] = -1
    finished.save()
    assert "days" in finished.update(status=1)
    del finished.study["parameters"]["days"]
    finished.r0["North"] = -1
    finished.save()
    assert "r0.csv" in finished.update(status=1)
    finished.r0["North"] = 2.5
    finished.contacts["South"][0] = -1
    finished.save()
    assert "contacts.csv" in finished.snakemake("results/s/cube.nc", succeeds=False)
    assert_same(finished.files(), earlier)
    assert not finished.solved()


@pytest.mark.parametrize(("damage", "lost"), [("end", 1), ("bit", 1), ("all", 6)])
def test_a_damaged_cache_loses_only_the_damaged_cases(project, damage, lost):
    project.update(shards=1)
    earlier = project.files()
    packs = list(project.results.rglob("*.pack"))
    for pack in packs if damage == "all" else packs[:1]:
        data = pack.read_bytes()
        pack.write_bytes(
            {"end": data[:-1], "bit": data[:-1] + bytes([data[-1] ^ 1]), "all": data[:5]}[damage]
        )
    (project.results / "s/cube.nc").unlink()
    project.update()
    assert project.facts()["points_solved"] == lost
    assert_same(project.files(), earlier)


@pytest.mark.slow
def test_every_file_of_our_own_and_of_snakemakes_truncated(project):
    project.snakemake(STUDIES, cores=1)
    for folder in (project.results / ".vaxflow", project.folder / ".snakemake"):
        for path in filter(os.path.isfile, folder.rglob("*")):
            os.truncate(path, path.stat().st_size // 2)
    project.snakemake(STUDIES, cores=1)
    project.assert_as_cold()


@pytest.mark.slow
def test_a_full_disk(tmp_path, runner):
    mounted = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=8m disk "$0" && exec "$@"']
    if not shutil.which("unshare") or subprocess.run([*mounted, tmp_path, "true"]).returncode:
        assert os.environ.get("CI") != "true"
        pytest.skip("cannot mount a small disk")
    scenario = [sys.executable, "-m", "tests.runs.full_disk", tmp_path, runner.code]
    subprocess.run([*mounted, tmp_path, *scenario], cwd=ROOT, check=True)
