"""Each folder of `stored/` holds a config of one format version, and the files that it gave."""

from pathlib import Path

import pytest
import xarray as xr

import vaxflow
from vaxflow.report import figures
from vaxflow.study.provenance import FORMAT_VERSION
from vaxflow.study.stores import open_file

STORED = Path(__file__).with_name("stored")
FILES = sorted(str(path.relative_to(STORED)) for path in STORED.rglob("*.nc"))


def made_today(path):
    if path.parent.name == "datasets":
        return vaxflow.load_dataset("config.yaml", path.stem)
    if path.name == "draws.nc":
        return vaxflow.solve_draws("config.yaml", path.parent.name)[1]
    return vaxflow.solve("config.yaml", path.parent.name)


def test_every_format_version_is_stored():
    assert {int(Path(file).parts[0]) for file in FILES} == set(range(1, FORMAT_VERSION + 1))


@pytest.mark.parametrize("file", FILES)
def test_a_stored_file_opens_whole(file):
    with open_file(STORED / file) as opened:
        xr.testing.assert_equal(opened, xr.load_dataset(STORED / file, decode_timedelta=False))
        if not file.endswith(("draws.nc", "calibration.nc")):
            assert figures(opened)


@pytest.mark.parametrize("file", FILES)
def test_a_stored_config_still_gives_every_variable(file, monkeypatch):
    monkeypatch.chdir(STORED / Path(file).parts[0])
    stored, today = xr.load_dataset(STORED / file, decode_timedelta=False), made_today(Path(file))
    for name, variable in stored.variables.items():
        assert today[name].dims == variable.dims, name
        assert today[name].attrs.get("units") == variable.attrs.get("units"), name
    for name, labels in stored.indexes.items():
        assert set(labels) <= set(today.indexes[name]), name
    for name in {"transmission_scale", "contacts", "population"} & set(stored):
        xr.testing.assert_allclose(today[name], stored[name], rtol=1e-9)
