"""After any edit the files are a cold run's, and only what changed is solved."""

import os
import shutil
from collections import Counter
from random import Random

import pytest

from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, assert_same, stamps
from tests.support import ROOT

UNCERTAINTY = {
    "draws": 4,
    "parameters": {"days": {"distribution": "uniform", "low": 4, "high": 6}},
}


def assert_solved(project, cases, draws=0):
    """By the model's own count, and by `run.json`."""
    cases = cases & edits.cases(project)
    regions = Counter(region for region, _ in cases)
    assert project.solved() == {region: count * (1 + draws) for region, count in regions.items()}
    if cases:
        facts = project.facts()
        assert set(facts["solved"]) == set(regions)
        assert set(facts["reused"]) == set(project.contacts) - set(regions)
        assert facts["points_solved"] == len(cases)
        assert facts["points_reused"] == len(edits.cases(project)) - len(cases)
        assert facts.get("draws_solved", 0) == draws * len(cases)


def test_an_edit_solves_its_region_and_undoing_it_solves_nothing(finished):
    before, original = finished.files(), (finished.folder / "contacts.csv").read_text()
    cases = edits.edit_a_row_under_the_old_time(finished, Random(1))
    finished.update()
    assert_solved(finished, cases)
    assert finished.files()["s/cube.nc"] != before["s/cube.nc"]
    finished.write("contacts.csv", original)
    finished.update()
    assert not finished.solved()
    assert finished.facts()["reused"] == REGIONS
    assert_same(finished.files(), before)
    assert not finished.set_aside()


@pytest.mark.slow
def test_a_random_sequence_of_every_edit(project):
    random = Random(3)
    project.study["uncertainty"] = UNCERTAINTY
    project.save()
    # These have every case solved, so beside them another edit would prove nothing.
    alone = [edits.edit_inside_a_folder, edits.edit_the_plugin, edits.upgrade_the_plugin]
    alone += [edits.delete_our_folder]
    others = [edit for edit in edits.EDITS if edit not in alone]
    random.shuffle(others)
    project.update()
    assert_solved(project, edits.cases(project), draws=4)
    for number, sequence in enumerate(
        [*([edit] for edit in alone), *(others[i::4] for i in range(4))]
    ):
        cases = set().union(*(edit(project, random) for edit in sequence))
        project.update("--config", f"shards={random.randint(1, 4)}")
        assert_solved(project, cases, draws=4)
        if number in (1, 5):
            project.assert_as_cold()
    project.snakemake()
    assert "report.html" in project.files()
    assert_same(project.files(), project.cold(lambda copy: copy.snakemake(cores=1)))


@pytest.mark.slow
def test_a_change_reruns_only_what_reads_it(project):
    shutil.copy(project.folder / "contacts.csv", project.folder / "other.csv")
    datasets, studies = project.config["datasets"], project.config["studies"]
    datasets["other"] = datasets["mine"] | {"contacts": "other.csv"}
    studies["t"] = {"model": "toy", "dataset": "other", "r0": 2}
    project.save()
    project.snakemake(cores=1)

    def rerun(cores=1):
        before = stamps(project.results)
        output = project.snakemake(cores=cores)
        after = stamps(project.results)
        logs = (
            path for path in project.results.glob("logs/*/*.log") if after[path] != before.get(path)
        )
        return output, {path.name.partition(".")[0] for path in logs}

    studies["t"]["parameters"] = {"days": 6}
    project.save()
    assert rerun()[1] == {"t", "report"}
    project.contacts["North"][0] = 9
    project.save()
    assert rerun()[1] == {"mine", "s", "report"}
    assert len(list(project.results.glob("logs/solve/s.*"))) == 1
    assert not any(map(os.path.isfile, project.results.glob(".vaxflow/builds/**/*")))

    edits.touch_the_files(project, None)
    edits.delete_snakemakes_folder(project, None)
    (project.results / "datasets/mine.nc").touch()
    project.folder = project.folder.rename(project.folder.with_name("moved"))
    output, ran = rerun(cores=2)
    assert not ran
    assert "Nothing to be done" in output
    assert output.count("== t ==") == 1


@pytest.mark.slow
def test_only_the_code_that_solves_has_cases_solved_again(project):
    code = project.folder / "code"
    for package in ("src/vaxflow", "plugins/vaxflow_waning_sirv"):
        shutil.copytree(ROOT / package, code / package.split("/")[1])
    project.env["PYTHONPATH"] = f"{code}{os.pathsep}{project.env['PYTHONPATH']}"
    del project.study["sweep"]
    project.study |= {"model": "waning_sirv", "parameters": {"trajectories": False}}
    project.save()
    project.snakemake(cores=1)

    def run_after_editing(*files):
        for file in files:
            with (code / file).open("a") as source:
                source.write("# A remark.\n")
        return project.snakemake(cores=1)

    figures = ("vaxflow_waning_sirv/figures.py", "vaxflow/report/page.py")
    output = run_after_editing(*figures, "vaxflow/stages/terminal.py", "vaxflow/cli/status.py")
    assert "Writing the report" in output
    assert "Solving" not in output
    assert "Writing the cube" in run_after_editing("vaxflow_waning_sirv/tables.py")
    assert project.facts()["reused"] == REGIONS
    run_after_editing("vaxflow/numerics/__init__.py")
    assert project.facts()["solved"] == REGIONS


@pytest.mark.slow
def test_files_that_a_study_no_longer_writes_are_removed(project, first_run):
    project.study["parameters"]["steps"] = 3
    project.study["uncertainty"] = UNCERTAINTY
    project.save()
    project.update()
    assert {"s/by_step.csv", "s/draws.nc"} <= set(project.files())
    project.write("results/s/my_notes.csv", "mine")
    del project.study["parameters"]["steps"], project.study["uncertainty"]
    project.save()
    project.update()
    assert_same(project.files(), first_run.files() | {"s/my_notes.csv": b"mine"})
    assert not project.set_aside()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("prices/dose.txt", "3", "4"),
        ("site/toy_model.py", "OFFSET = 100", "OFFSET = 2000"),
    ],
)
def test_nothing_is_cached_from_an_edit_made_during_the_run(project, first_run, name, old, new):
    edited = (project.folder / name).read_text(encoding="utf-8").replace(old, new)
    project.write("meddle.py", f"Path({name!r}).write_text({edited!r}, encoding='utf-8')")
    assert "run again" in project.update(succeeds=False).lower()
    (project.folder / "meddle.py").unlink()
    project.replace(name, new, old)
    project.solved()
    project.update()
    assert project.solved() == dict.fromkeys(REGIONS, POINTS)
    assert_same(project.files(), first_run.files())


@pytest.mark.slow
def test_results_inside_an_input_folder_do_not_count_as_input(project):
    project.replace("site/toy_model.py", "p.prices.iterdir()", "p.prices.glob('*.txt')")
    project.config["results"] = "prices/results"
    project.save()
    project.update()
    assert "study s: up to date" in project.vaxflow("status", "config.yaml")
