"""What a study means by the keys that it leaves out."""

import json

import numpy as np
import pytest
import xarray as xr

import vaxflow

EFFICACY = {"distribution": "uniform", "low": 0.55, "high": 0.65}
WANING = {"model": "waning_sirv", "parameters": {"curves": False, "trajectories": False}}
PLANS = {
    "dose_allocation": {"modes": ["infection"], "objectives": ["deaths"], "doses": [0.3]},
    "rollout": {"objectives": ["deaths"], "days": 200},
}


def drawn(**parameters):
    return {"draws": 2, "parameters": parameters}


def in_britain(dataset=(), **study):
    return {
        "datasets": {"gb": {"source": "prem", "year": 2020, "regions": ["GBR"], **dict(dataset)}},
        "studies": {"s": {"dataset": "gb", "r0": 2.5, **study}},
    }


@pytest.mark.parametrize(
    ("study", "threshold"),
    [
        ({"r0": 2, "uncertainty": drawn(efficacy=EFFICACY)}, 0.5 / 0.6),
        ({"r0": 2, "uncertainty": drawn(efficacy=EFFICACY | {"relative": True})}, 0.5 / 0.6),
        (
            {"r0": 2, "parameters": {"efficacy": 0.64}, "uncertainty": drawn(efficacy=EFFICACY)},
            0.5 / 0.64,
        ),
        # The median of a lognormal is the geometric mean of its interval.
        (
            {
                "r0": None,
                "uncertainty": drawn(r0={"distribution": "lognormal", "interval": [3.2, 5]}),
            },
            0.75,
        ),
    ],
)
def test_a_parameter_with_only_a_distribution_is_planned_at_its_median(
    herd, config, study, threshold
):
    np.testing.assert_allclose(vaxflow.solve(config(**study)).threshold, threshold, rtol=1e-9)


def test_a_factor_on_a_default_is_applied_once_in_each_draw(herd, config):
    study = config(r0=1.5, uncertainty=drawn(efficacy=EFFICACY | {"relative": True}))
    cube, draws = vaxflow.solve_draws(study)
    np.testing.assert_allclose(draws.threshold * draws.input_value.sel(input="efficacy"), 1 / 3)
    assert json.loads(cube.attrs["parameters"])["efficacy"] == 0.6


def test_the_plan_for_an_uncertain_efficacy_promises_what_its_median_gives():
    plan = PLANS["dose_allocation"] | {"doses": [0.6]}
    study = {"model": "dose_allocation", "parameters": plan}
    uncertain = vaxflow.solve(in_britain(**study, uncertainty=drawn(efficacy=EFFICACY)))
    stated = vaxflow.solve(in_britain(**study | {"parameters": plan | {"efficacy": 0.6}}))
    promised, expected = (cube.deaths.sel(strategy="optimal") for cube in (uncertain, stated))
    assert promised.item() == pytest.approx(expected.item(), rel=1e-3)


def test_shutting_schools_is_not_cancelled_by_calibration():
    shut = {"settings": {"school": 0}}
    radii = [
        np.abs(
            np.linalg.eigvals(vaxflow.load_dataset(in_britain(keys, **WANING), "gb").contacts)
        ).max()
        for keys in (shut, {})
    ]
    found = vaxflow.solve(in_britain(shut, **WANING)).basic_reproduction_number.item()
    assert found == pytest.approx(2.5 * radii[0] / radii[1])
    as_published = in_britain(shut | {"reciprocal": False}, **WANING)
    assert vaxflow.solve(as_published).basic_reproduction_number.item() == pytest.approx(
        1.93, abs=0.005
    )


def test_an_r0_can_describe_the_restricted_contacts():
    study = in_britain({"settings": {"school": 0}}, **WANING, calibrate_on="gb")
    assert vaxflow.solve(study).basic_reproduction_number.item() == pytest.approx(2.5)


@pytest.mark.parametrize("model", PLANS)
def test_a_studys_age_groups_are_its_bands_and_a_datasets_regroup(model):
    limits, plan = [0, 20, 60], PLANS[model]
    by_band = {"efficacy": [0.9, 0.8, 0.7]}
    by_range = {"efficacy": {"0-19": 0.9, "20-59": 0.8, "60+": 0.7}, "bands": limits}
    banded = vaxflow.solve(in_britain(model=model, parameters=plan | by_range))
    grouped = vaxflow.solve(in_britain(model=model, parameters=plan | by_band, age_groups=limits))
    xr.testing.assert_allclose(grouped.deaths, banded.deaths)
    coarse = in_britain({"age_groups": limits}, model=model, parameters=plan | by_range)
    assert (abs(vaxflow.solve(coarse).deaths / banded.deaths - 1) > 0.05).any()


def test_each_region_can_have_a_count_of_its_own(herd, config):
    own = {"North": {"stock": 10}, "South": {"stock": 20}}
    assert vaxflow.solve(config(region_parameters=own)).feasible.all()
    assert vaxflow.solve(config(regions=["South"], parameters={"stock": 10})).feasible.all()


def test_a_draw_can_be_feasible_where_the_point_estimate_has_no_answer():
    vaccines = {"a": {"breakthrough": 1, "vaccinated_share": 0.5}}
    keys = {"vaccines": vaccines, "target_uninfected_share": 0.9, "trajectories": False}
    study = {"model": "multi_vaccine_seir", "r0": 0.5, "parameters": keys}
    spread = drawn(r0={"distribution": "uniform", "low": 2, "high": 3})
    cube = vaxflow.solve(in_britain({"age_groups": [0, 60]}, **study, uncertainty=spread))
    assert (cube.feasible.item(), cube.feasible_share.item()) == (False, 1)
