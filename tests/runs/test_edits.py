"""After any edit the files are a cold run's, and only what changed is solved."""

import shutil
from collections import Counter
from random import Random

import pytest
import xarray as xr

import vaxflow
from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, STUDIES, assert_same, stamps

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


@pytest.mark.parametrize(
    "edit",
    [edits.EDITS[0], *(pytest.param(edit, marks=pytest.mark.slow) for edit in edits.EDITS[1:])],
)
def test_each_edit_solves_only_what_it_changes(finished, edit):
    cases = edit(finished, Random(1))
    finished.update()
    assert_solved(finished, cases)
    finished.assert_as_cold()


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "draws"), [(1, 0), (2, 4)])
def test_random_sequences_of_edits(project, seed, draws):
    random = Random(seed)
    if draws:
        project.study["uncertainty"] = UNCERTAINTY
        project.save()
    cases = edits.cases(project)
    for _ in range(10):
        project.update(shards=random.randint(1, 4))
        assert_solved(project, cases, draws)
        project.assert_as_cold()
        if random.random() < 0.3:
            project.vaxflow("clean", "config.yaml")
        cases = set().union(*(edit(project, random) for edit in random.sample(edits.EDITS, 2)))


@pytest.mark.slow
def test_a_random_sequence_of_every_edit_through_snakemake(project):
    random = Random(3)
    project.study["uncertainty"] = UNCERTAINTY
    project.save()
    # The first two rounds would prove little if one of their edits had every case solved.
    everything = [edits.edit_inside_a_folder, edits.edit_the_plugin, edits.upgrade_the_plugin]
    everything += [edits.edit_the_numerics, edits.delete_the_cache_and_records]
    partial = [edit for edit in edits.EDITS if edit not in everything]
    random.shuffle(partial)
    project.snakemake(STUDIES)
    assert_solved(project, edits.cases(project), draws=4)
    for sequence, target in [(partial[:6], STUDIES), (partial[6:], STUDIES), (everything, "all")]:
        cases = set().union(*(edit(project, random) for edit in sequence))
        project.snakemake(target)
        assert_solved(project, cases, draws=4)
        project.assert_as_cold()
    assert "report.html" in project.files()
    assert_same(project.files(), project.cold(lambda copy: copy.snakemake(cores=1)))


@pytest.mark.slow
def test_one_of_187_countries(project):
    config = {"datasets": {"world": {"source": "prem", "age_groups": [0, 18, 60]}}}
    world = vaxflow.load_dataset(config).reset_coords(drop=True)
    tables = {name: world[name].to_series() for name in ("contacts", "population")}
    tables["r0"] = xr.full_like(world.region, 2.5, float).to_series().rename("r0")
    del project.study["sweep"]
    project.study |= {"model": "waning_sirv", "parameters": {"trajectories": False}}
    project.save()

    def save():
        for name, table in tables.items():
            table.to_csv(project.folder / f"{name}.csv")

    save()
    project.update()
    assert len(project.facts()["solved"]) == 187
    tables["contacts"]["KEN", "60+", "60+"] *= 1.5
    tables["r0"]["PER"] = 3
    save()
    project.snakemake(STUDIES)
    assert project.facts()["solved"] == ["KEN", "PER"]
    assert len(project.facts()["reused"]) == 185
    project.assert_as_cold()


@pytest.mark.slow
def test_a_change_reruns_only_what_reads_it(project):
    shutil.copy(project.folder / "contacts.csv", project.folder / "other.csv")
    datasets, studies = project.config["datasets"], project.config["studies"]
    datasets["other"] = datasets["mine"] | {"contacts": "other.csv"}
    studies["t"] = {"model": "toy", "dataset": "other", "r0": 2}
    project.save()
    project.update()

    def rerun(*flags, **options):
        before = stamps(project.results)
        output = project.snakemake(*flags, **options)
        after = stamps(project.results)
        logs = [
            path for path in project.results.glob("logs/*/*") if after[path] != before.get(path)
        ]
        return output, {path.name.partition(".")[0] for path in logs}

    studies["t"]["parameters"] = {"days": 6}
    project.save()
    assert rerun()[1] == {"t", "report"}
    project.contacts["North"][0] = 9
    project.save()
    assert rerun()[1] == {"mine", "s", "report"}

    edits.touch_the_files(project, None)
    edits.delete_snakemakes_folder(project, None)
    project.folder = project.folder.rename(project.folder.with_name("moved"))
    output, ran = rerun(cores=1)
    assert not ran
    assert "Nothing to be done" in output
    assert output.count("== t ==") == 1


@pytest.mark.slow
def test_an_edit_that_python_itself_would_miss(project):
    project.replace("site/toy_model.py", "OFFSET = 100", "OFFSET = 200")
    project.snakemake("--dry-run")
    assert list(project.folder.glob("site/__pycache__/toy_model.*"))
    with edits.keeping_its_time(project.folder / "site/toy_model.py"):
        project.replace("site/toy_model.py", "OFFSET = 200", "OFFSET = 300")
    project.snakemake(STUDIES, cores=1)
    project.assert_as_cold()


def test_undoing_an_edit_solves_nothing(finished):
    before = finished.files()
    for r0 in (3, 2.5):
        finished.solved()
        finished.r0["North"] = r0
        finished.save()
        finished.update()
    assert not finished.solved()
    assert finished.facts()["reused"] == REGIONS
    assert_same(finished.files(), before)


@pytest.mark.slow
def test_files_that_a_study_no_longer_writes_are_removed(project):
    project.study["parameters"]["steps"] = 3
    project.study["uncertainty"] = UNCERTAINTY
    project.save()
    project.update()
    assert {"s/by_step.csv", "s/draws.nc"} <= set(project.files())
    project.write("results/s/my_notes.csv", "mine")
    del project.study["parameters"]["steps"], project.study["uncertainty"]
    project.save()
    edits.delete_the_cache_and_records(project, None)
    project.update()
    assert_same(project.files(), project.cold() | {"s/my_notes.csv": b"mine"})


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("prices/dose.txt", "3", "4"),
        ("site/toy_model.py", "OFFSET = 100", "OFFSET = 200"),
    ],
)
def test_nothing_is_cached_from_an_edit_made_during_the_run(project, name, old, new):
    edited = (project.folder / name).read_text(encoding="utf-8").replace(old, new)
    project.write("meddle.py", f"Path({name!r}).write_text({edited!r}, encoding='utf-8')")
    assert "run again" in project.update(status=1).lower()
    (project.folder / "meddle.py").unlink()
    project.replace(name, new, old)
    project.solved()
    project.update()
    assert project.solved() == dict.fromkeys(REGIONS, POINTS)
    project.assert_as_cold()


def test_results_inside_an_input_folder_do_not_count_as_input(project):
    project.replace("site/toy_model.py", "p.prices.iterdir()", "p.prices.glob('*.txt')")
    project.config["results"] = "prices/results"
    project.save()
    project.update()
    assert "study s: up to date" in project.vaxflow("status", "config.yaml")
