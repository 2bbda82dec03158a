"""`vaxflow status`, `diff` and `clean`."""

import json
import shutil
from random import Random

import numpy as np
import pytest
import xarray as xr

from tests.runs import edits
from tests.runs.project import POINTS, REGIONS, stamps
from vaxflow import InputError
from vaxflow.cli.diff import diff
from vaxflow.study import compare


def test_status_says_why_and_changes_nothing(finished):
    project = finished

    def status():
        before = stamps(project.results)
        lines = project.vaxflow("status", "config.yaml").splitlines()
        assert stamps(project.results) == before
        return dict(line.split(": ", 1) for line in lines)

    assert status() == {
        "dataset mine": "up to date",
        "study s": "up to date",
        "report": "out of date: it has not been made yet",
    }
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
    note = "Not in this config, so not kept up to date: results/datasets/mine.nc, results/s"
    assert note in finished.snakemake("results/datasets", cores=1)
    assert before.items() <= finished.files().items()


def test_diff_shows_who_moved_and_by_how_much(finished):
    shutil.copytree(finished.results / "s", finished.folder / "old")
    assert "no run has replaced the cube" in finished.vaxflow("diff", "results/s", status=1)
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
    assert finished.vaxflow("diff", "results/s").splitlines() == lines


@pytest.mark.parametrize(("new", "message"), [("x", "does not exist"), ("r0.csv", "not a whole")])
def test_diff_refuses_what_is_no_cube(finished, new, message):
    with pytest.raises(InputError, match=message):
        diff(finished.results / "s", finished.folder / new)


@pytest.mark.parametrize(
    "change",
    [
        lambda cube: cube.isel(efficacy=0, drop=True),
        lambda cube: cube.assign_coords(efficacy=[0.5, 0.6]),
        lambda cube: cube.assign_coords(efficacy=["low", "high"]),
        lambda cube: cube.rename(efficacy="days"),
    ],
)
def test_diff_never_calls_cubes_equal_that_it_could_not_compare(finished, change):
    other = change(xr.load_dataset(finished.results / "s/cube.nc").drop_encoding())
    swept = [name for name in other["threshold"].dims if name != "region"]
    other.assign_attrs(sweep_dimensions=json.dumps(swept)).to_netcdf(finished.folder / "other.nc")
    with pytest.raises(InputError, match="share no case"):
        diff(finished.results / "s", finished.folder / "other.nc")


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


@pytest.mark.slow
def test_clean_drops_just_what_no_study_uses(finished):
    finished.r0["North"] = 3
    finished.save()
    assert "Out of date: s" in finished.vaxflow("clean", "config.yaml", status=1)
    finished.update()
    before = finished.files()
    finished.write("results/.vaxflow/cache/.DS_Store", "")
    assert f"Dropped {POINTS} cached" in finished.vaxflow("clean", "config.yaml")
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
