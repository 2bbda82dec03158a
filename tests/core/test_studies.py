"""Sweeps, r0, regions and calibration."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import vaxflow
from vaxflow.study import cube as assembling
from vaxflow.study.layout import block_shape, blocks

pytestmark = pytest.mark.usefixtures("herd")


def test_each_sweep_key_is_a_dimension_even_of_length_one(config):
    scenario = {"low": {"efficacy": 0.8, "r0": 2}, "as_given": None}
    cube = vaxflow.solve(config(regions=["South"], sweep={"days": [3], "scenario": scenario}))
    assert cube.threshold.sizes == {"region": 1, "days": 1, "scenario": 2}
    np.testing.assert_allclose(cube.threshold.squeeze(), [0.5 / 0.8, 0.6])
    np.testing.assert_allclose(cube.transmission_scale.squeeze(), [2 / 18, 2.5 / 18])
    assert cube.days.attrs["units"] == "day"


def test_a_range_gives_values_that_can_be_selected_as_typed(config):
    sweep = {
        "efficacy": {"from": 0.1, "to": 1, "count": 10},
        "r0": {"from": 1, "to": 100, "count": 3, "spacing": "log"},
    }
    cube = vaxflow.solve(config(sweep=sweep))
    assert cube.r0.to_numpy().tolist() == [1, 10, 100]
    assert cube.threshold.sel(region="North", efficacy=0.3, r0=1) == 0


@pytest.mark.parametrize(
    ("sweep", "cost"),
    [
        ({"vaccines.a.doses": [3]}, [3 * 1 + 10, 3 * 2 + 10]),
        ({"vaccines.a.price.60+": [7]}, [2 * 1 + 10, 2 * 7 + 10]),
        ({"scenario": {"x": {"vaccines": {"b": {"doses": 4}}}}}, [2 * 1 + 40, 2 * 2 + 40]),
        ({"scenario": {"x": {"vaccines.a.price": {"0+": 5}}}}, [2 * 5 + 10, 2 * 5 + 10]),
    ],
)
def test_nested_settings_keep_their_siblings_and_replace_values_by_group(config, sweep, cost):
    vaccines = {"a": {"price": {"0-59": 1, "60+": 2}, "doses": 2}, "b": {"price": 10}}
    cube = vaxflow.solve(config(parameters={"vaccines": vaccines}, sweep=sweep))
    assert cube.cost.sel(region="North").squeeze().to_numpy().tolist() == cost


@pytest.mark.parametrize("r0", [{"South": 4, "North": 2}, "r0.csv"])
def test_r0_by_region_is_joined_by_name(config, r0):
    Path("r0.csv").write_text("region,r0\nSouth,4\nElsewhere,9\nNorth,2\n")
    assert vaxflow.solve(config(r0=r0)).threshold.to_numpy().tolist() == [0.5, 0.75]
    assert vaxflow.solve(config(r0=r0, regions=["South"])).threshold.item() == 0.75
    swept = vaxflow.solve(config(sweep={"r0": {"flat": 2, "own": r0}}))
    assert swept.threshold.to_numpy().tolist() == [[0.5, 0.5], [0.5, 0.75]]


def test_a_warning_about_the_table_of_r0_reaches_the_cube(config):
    Path("r0.csv").write_text("region,r0\nSouth,250\nNorth,2\n")
    assert "r0.csv: row 2: r0 is 250" in vaxflow.solve(config(r0="r0.csv")).attrs["warnings"]


def test_a_region_can_have_its_own_parameters(config):
    cube = vaxflow.solve(config(region_parameters={"South": {"efficacy": 0.5, "r0": 4}}))
    np.testing.assert_allclose(cube.threshold, [0.6, np.nan])
    assert cube.attrs["warnings"] == "South: Full coverage is not enough."


def test_calibrating_on_everyday_contacts_keeps_a_restriction(config):
    header, *rows = Path("contacts.csv").read_text().splitlines()
    halved = [f"{row[:-1]}{int(row[-1]) / 2}" for row in reversed(rows)]
    Path("halved.csv").write_text("\n".join([header, *halved]))
    given = config(dataset="halved", calibrate_on="mine")
    given["datasets"]["halved"] = {**given["datasets"]["mine"], "contacts": "halved.csv"}
    cube = vaxflow.solve(given)
    np.testing.assert_allclose(cube.basic_reproduction_number, 1.25)
    assert cube.transmission_scale.sel(region="South") == pytest.approx(2.5 / 30)


def test_regrouping_into_one_group_uses_the_mean_contacts(config):
    cube = vaxflow.solve(config(age_groups=[0], regions=["North"]))
    assert cube.transmission_scale.item() == pytest.approx(2.5 / (5 * (8 * 100 + 6 * 300) / 400))


def test_the_size_of_the_blocks_changes_nothing(config, monkeypatch):
    uncertain = {"efficacy": {"distribution": "uniform", "low": 0.5, "high": 1}}
    study = config(
        sweep={"r0": [2, 3, 4], "days": [1, 2]}, uncertainty={"draws": 7, "parameters": uncertain}
    )
    whole = vaxflow.solve_draws(study)
    for size in (1, 3, 5):
        monkeypatch.setattr(assembling, "_BLOCK_CASES", size)
        for expected, found in zip(whole, vaxflow.solve_draws(study), strict=True):
            xr.testing.assert_identical(found, expected)


@given(st.lists(st.integers(1, 6), min_size=1, max_size=4), st.integers(0, 300))
def test_blocks_cover_the_cells_once_and_in_order(shape, most):
    cells = np.arange(np.prod(shape)).reshape(shape)
    found = list(blocks(shape, block_shape(shape, most)))
    assert all(cells[b].ravel().tolist() == list(range(u.start, u.stop)) for b, u in found)
    assert found[-1][1].stop == cells.size
    assert all(cells[block].size <= max(most, 1) for block, _ in found)
