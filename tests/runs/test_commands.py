"""`vaxflow status`, `diff` and `clean`."""

import shutil
from random import Random

import numpy as np
import pytest
import xarray as xr

from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, stamps
from vaxflow.study import compare


def test_status_says_why_and_changes_nothing(project):
    def status():
        before = stamps(project.folder)
        lines = project.vaxflow("status", "config.yaml").splitlines()
        assert stamps(project.folder) == before
        return dict(line.split(": ", 1) for line in lines)

    assert status()["study s"] == "out of date: it has not been made yet"
    project.update()
    assert status()["study s"] == status()["dataset mine"] == "up to date"
    (project.results / "s/summary.csv").unlink()
    assert status()["study s"] == "out of date: s/summary.csv is missing or was altered"
    for edit in (edits.edit_a_row, edits.edit_the_plugin, edits.add_to_the_sweep):
        edit(project, Random(0))
    found = status()
    assert found["dataset mine"] == "out of date: the file contacts.csv changed"
    assert found["study s"] == (
        "out of date: its config changed, the dataset mine changed, the model toy changed"
    )


def test_results_that_left_the_config_are_named_and_kept(finished):
    before = finished.files()
    finished.config = {"datasets": {"renamed": finished.config["datasets"]["mine"]}}
    finished.save()
    finished.update()
    note = "Not in this config, so not kept up to date: results/datasets/mine.nc, results/s"
    assert note in finished.vaxflow("status", "config.yaml")
    assert before.items() <= finished.files().items()


def test_diff_shows_who_moved_and_by_how_much(finished):
    shutil.copytree(finished.results / "s", finished.folder / "old")
    assert finished.vaxflow("diff", "old", "results/s") == "0 of 3 shared regions moved.\n"
    finished.r0["South"] = 4
    del finished.contacts["North"]
    finished.study["sweep"]["efficacy"] = [1, 0.9, 0.8]
    finished.save()
    finished.update()
    lines = finished.vaxflow("diff", "old/cube.nc", "results/s").splitlines()
    # From (1 - 1/2.5) / 0.8 to (1 - 1/4) / 0.8.
    expected = "South threshold 0.75 0.9375 +0.188 (+25 %) efficacy=0.8"
    assert expected in [" ".join(line.split()).replace("0.187", "0.188") for line in lines]
    assert "region only in the old cube: North" in lines
    assert lines[-1] == "1 of 2 shared regions moved."
    assert "does not exist" in finished.vaxflow("diff", "old", "nowhere", status=1)
    assert "not a whole netCDF" in finished.vaxflow("diff", "old", "r0.csv", status=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "sweep", [{}, {"efficacy": [0.5]}, {"efficacy": {"low": 0.8}}, {"days": [4, 5]}]
)
def test_diff_never_calls_cubes_equal_that_it_could_not_compare(finished, sweep):
    shutil.copytree(finished.results / "s", finished.folder / "old")
    finished.study["sweep"] = sweep
    finished.save()
    finished.update()
    assert "share no case" in finished.vaxflow("diff", "old", "results/s", status=1)


def test_the_largest_moves_match_a_plain_search_across_blocks(monkeypatch):
    monkeypatch.setattr(compare, "_BLOCK_CELLS", 4)
    random = np.random.default_rng(0)
    labels = {"region": list("ABCD"), "x": [1, 2, 3], "y": list("pqrst")}
    before, after = (xr.DataArray(random.random((4, 3, 5)), labels) for _ in range(2))
    before[0, 0, 0] = np.nan
    after[0] = before[0]
    after[1, 2, 3] = np.nan
    old = xr.Dataset(
        {"v": before, "yes": before > 2, "word": before.astype(str)[:, 0, 0].drop_vars(["x", "y"])}
    )
    new = old.assign(v=after).isel(x=[2, 0, 1], region=[3, 2, 1, 0]).transpose("y", "region", "x")
    found = list(compare.moves(old, new))
    assert [(move.region, move.variable) for move in found] == [(r, "v") for r in "BCD"]
    assert found[0].labels == {"x": 3, "y": "s"}
    for move in found[1:]:
        assert move.size == abs(after - before).sel(region=move.region).max()
        assert move.new == after.sel(region=move.region, **move.labels)


def test_clean_drops_just_what_no_study_uses(finished):
    finished.r0["North"] = 3
    finished.save()
    assert "Out of date: s" in finished.vaxflow("clean", "config.yaml", status=1)
    finished.update()
    before = finished.files()
    finished.write("results/.vaxflow/cache/.DS_Store", "")
    assert f"Dropped {POINTS} cached" in finished.vaxflow("clean", "config.yaml")
    assert "Dropped 0 cached" in finished.vaxflow("clean", "config.yaml")
    assert finished.files() == before
    finished.r0["North"] = 2.5
    finished.save()
    finished.update()
    assert finished.facts()["solved"] == ["North"]
    finished.config["studies"] = {}
    finished.save()
    kept = (len(REGIONS) + 1) * POINTS
    assert f"Dropped {kept} cached" in finished.vaxflow("clean", "config.yaml")
    assert not list(finished.results.rglob("*.pack"))
