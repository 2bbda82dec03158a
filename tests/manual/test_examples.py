"""Every file in config/examples/ goes through the real workflow, here or beside its model."""

import re

import pytest
import xarray as xr

from tests.manual.pages import Reader
from tests.support import ROOT
from vaxflow.config.files import read_config

EXAMPLES = sorted(file.stem for file in (ROOT / "config/examples").glob("*.yaml"))
RUN_ELSEWHERE = {
    "dose_plan": "dose_allocation/test_studies.py",
    "dose_sensitivity": "dose_allocation/test_studies.py",
    "dose_three_countries": "dose_allocation/test_studies.py",
    "outbreak_contacts": "multi_vaccine_seir/test_paper.py",
    "rollout": "rollout/test_studies.py",
    "survey_uncertainty": "survey/test_workflow.py",
    "surveys": "survey/test_workflow.py",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in RUN_ELSEWHERE])
def test_an_example_runs_in_a_new_project(name, tmp_path):
    file, reader = f"config/examples/{name}.yaml", Reader(tmp_path)
    reader.shell(f"vaxflow init .\nvaxflow run {file} --cores 2")
    config = read_config(tmp_path / file)
    results = tmp_path / config.get("results", "results")
    report = (results / "report.html").read_text(encoding="utf-8")
    for study, keys in config["studies"].items():
        cube = xr.load_dataset(results / study / "cube.nc")
        assert set(keys.get("sweep", ())) <= set(cube.dims)
        assert (cube.basic_reproduction_number > 1).all()
        assert (results / study / "draws.nc").exists() == ("uncertainty" in keys)
        assert list((results / study).glob("*.csv"))
        assert f"<h2>{study.replace('_', ' ').capitalize()}</h2>" in report


@pytest.mark.parametrize("name", RUN_ELSEWHERE)
def test_the_others_are_still_run(name):
    assert name in EXAMPLES
    tests = (ROOT / "tests" / RUN_ELSEWHERE[name]).read_text(encoding="utf-8").split("\ndef ")
    naming = rf'{name}\.yaml|example\("{name.removeprefix("outbreak_")}"\)'
    assert any(re.search(naming, test) and "run_workflow(" in test for test in tests)
