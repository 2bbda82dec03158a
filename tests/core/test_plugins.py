"""A separate distribution gets calibration, sweeps and a cube, and cannot harm other runs."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import vaxflow
from tests.support import run_workflow
from vaxflow.cli import main
from vaxflow.errors import PluginError, SolveError

pytestmark = pytest.mark.usefixtures("herd")


def test_a_strangers_model_runs_through_the_workflow(config, tmp_path):
    given = config(sweep={"r0": [2, 4], "efficacy": {"poor": 0.6, "good": 1}})
    given["studies"]["u"] = {
        **config()["studies"]["s"],
        "uncertainty": {
            "draws": 16,
            "parameters": {"efficacy": {"distribution": "uniform", "low": 0.5, "high": 1}},
        },
    }
    printed = run_workflow(tmp_path, given)
    cube = xr.load_dataset(tmp_path / "results/s/cube.nc")

    assert cube.threshold.dims == ("region", "r0", "efficacy")
    np.testing.assert_allclose(
        cube.threshold.sel(region="North"), [[0.5 / 0.6, 0.5], [np.nan, 0.75]]
    )
    # The eigenvalues of [[2, 6], [2, 4]] are 3 ± √13, and the infectious period is 5 days.
    beta = cube.transmission_scale.sel(region="North", efficacy="good")
    np.testing.assert_allclose(beta, np.array([2, 4]) / (5 * (3 + 13**0.5)), rtol=1e-14)
    assert cube.feasible.dtype == bool
    assert (cube.attrs["plugin_distribution"], cube.attrs["plugin_version"]) == (
        "herd-example",
        "1.2.3",
    )
    assert all({"long_name", "units"} <= v.attrs.keys() for v in cube.variables.values())
    assert cube.attrs["warnings"] == "Full coverage is not enough."

    calibration = xr.load_dataset(tmp_path / "results/s/calibration.nc")
    xr.testing.assert_equal(calibration.transmission_scale, cube.transmission_scale)
    xr.testing.assert_identical(vaxflow.solve(given, "s"), cube)
    for solved, name in zip(vaxflow.solve_draws(given, "u"), ("cube", "draws"), strict=True):
        xr.testing.assert_identical(solved, xr.load_dataset(tmp_path / f"results/u/{name}.nc"))
    dataset = xr.load_dataset(tmp_path / "results/datasets/mine.nc")
    xr.testing.assert_identical(vaxflow.load_dataset(given), dataset)
    assert "csv" not in str(dataset.attrs) + str(cube.attrs)

    table = pd.read_csv(tmp_path / "results/s/summary.csv")
    np.testing.assert_allclose(table.threshold, cube.threshold.to_numpy().ravel())
    assert set(table.verdict) == {"reachable", "'=never"}
    assert json.loads((tmp_path / "results/s/run.json").read_text())["solved"] == ["North", "South"]
    assert "0.8333" in printed
    assert re.search(r"Files in results/s: .*cube\.nc", printed)


def test_a_broken_plugin_fails_only_its_own_studies(config, capsys):
    assert vaxflow.solve(config()).threshold.sel(region="North") == pytest.approx(0.6)
    with pytest.raises(PluginError, match=r"'broken' of herd-example 1\.2\.3 cannot be loaded"):
        vaxflow.solve(config(model="broken"))
    assert main(["plugins"]) == 0
    listed = capsys.readouterr().out
    assert "The textbook threshold." in listed
    assert listed.count("UNUSABLE") == 1


def test_two_plugins_of_one_name_are_an_error(config, herd_site, tmp_path, monkeypatch):
    rival = tmp_path / "rival" / "rival-2.0.dist-info"
    shutil.copytree(next(herd_site.glob("*.dist-info")), rival)
    (rival / "METADATA").write_text("Metadata-Version: 2.1\nName: rival\nVersion: 2.0\n")
    monkeypatch.syspath_prepend(rival.parent)
    with pytest.raises(PluginError, match=r"herd-example 1\.2\.3 and rival 2\.0"):
        vaxflow.solve(config())


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("shape", r"cost has the shape \(\), not \(2,\)"),
        ("missing", "declared differ in: cost"),
        ("nan", "threshold is NaN where `feasible` is true"),
        ("masked", "cost is a masked array"),
    ],
)
def test_values_that_are_not_as_declared_are_refused(config, fault, message):
    with pytest.raises(SolveError, match=message):
        vaxflow.solve(config(parameters={"fault": fault}))
