"""Bad input is refused by the parameters or by `check`, before anything is solved."""

import subprocess
import sys
from dataclasses import replace

import pytest
from pydantic import ValidationError

from tests.dose_allocation.cases import MODEL, TOWN, make_case
from vaxflow.plugin import InputError


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"doses": [0.5, 1.1]}, "less than or equal to 1"),
        ({"doses": -0.1}, "greater than or equal to 0"),
        ({"doses": [0.2, 0.2]}, "lists 0.2 twice"),
        ({"doses": []}, "at least 1"),
        ({"doses": True}, "not true or false"),
        ({"doses": [0.2], "supply": [1000]}, "not both"),
        ({"supply": [0.3]}, "Give shares of the population as `doses`"),
        ({"efficacy": 90}, "less than or equal to 1"),
        ({"imported_share": 1.5}, "less than or equal to 1"),
        ({"wastage": 1}, "less than 1"),
        ({"optimality_gap": 0}, "greater than or equal to"),
        ({"objectives": ["cases"]}, "'transmission'"),
        ({"allocations": {"robust": 0.5}}, "built-in strategy"),
    ],
)
def test_parameters_out_of_range(parameters, message):
    with pytest.raises(ValidationError, match=message):
        MODEL.Parameters(**parameters)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"bands": [0, 30]}, "bands: the limit 30 cuts through 20-59"),
        ({"efficacy": [0.9, 0.9]}, "efficacy: 2 values for 3 groups"),
        ({"bands": [0, 60], "max_uptake": [1, 1, 1]}, "max_uptake: 3 values for 2"),
        (
            {"already_vaccinated": {"60+": 0.8}, "max_uptake": 0.7},
            r"already_vaccinated: 0.8 for 60\+ is above its max_uptake of 0.7",
        ),
        ({"allocations": {"mine": 1}, "max_uptake": 0.7}, "allocations.mine: 1 for 0-19 is above"),
        ({"allocations": {"mine": {"65+": 1}}}, r"allocations.mine: the range 65\+ cuts"),
        ({"severe_efficacy": 0.5}, "0.9 for 0-19 is above its severe_efficacy of 0.5"),
        ({"objectives": ["life_years_lost"]}, "no life expectancy"),
    ],
)
def test_parameters_that_do_not_fit_the_region(parameters, message):
    with pytest.raises(InputError, match=message):
        MODEL.check(make_case(replace(TOWN, life_expectancy=None), 2, **parameters))


@pytest.mark.parametrize(
    ("region", "parameters", "message"),
    [
        (TOWN, {}, "averaged over wider groups"),
        (replace(TOWN, life_expectancy=None), {}, "Life years lost are left empty"),
        (TOWN, {"final_size": "published"}, "an error of the paper"),
        (TOWN, {"wastage": 0.1}, "give `supply`"),
        (replace(TOWN, population=TOWN.shares), {"supply": 5000}, "give it in people"),
        (TOWN, {"doses": 0.3, "allocations": {"mine": 0.5}}, "'mine' needs more than"),
    ],
)
def test_warnings(region, parameters, message):
    case = make_case(region, 2, **parameters)
    MODEL.check(case)
    assert any(message in warning for warning in case.warnings)


def test_importing_the_model_loads_no_compiler():
    code = "import sys, vaxflow_dose_allocation; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
