"""What a planner gets from a country's data, with nothing but r0 set."""

import numpy as np
import pytest

import vaxflow
from tests.multi_vaccine_seir.cases import MODEL
from vaxflow.plugin import InputError


def config(region, r0=2.5, **parameters):
    study = {"model": "multi_vaccine_seir", "dataset": "world", "r0": r0, "parameters": parameters}
    world = {"source": "prem", "year": 2020, "reciprocal": False, "regions": [region]}
    return {"datasets": {"world": world}, "studies": {"outbreak": study}}


def solved(*args, **parameters):
    return vaxflow.solve(config(*args, **parameters)).isel(region=0)


@pytest.mark.parametrize(("region", "r0"), [("USA", 2), ("GBR", 2.5), ("KEN", 1.2)])
def test_the_outbreak_follows_the_contacts_to_its_final_size(region, r0):
    data = vaxflow.load_dataset(config(region), "world").isel(region=0)
    matrix = data.contacts.values * r0 / np.abs(np.linalg.eigvals(data.contacts.values)).max()
    size = np.ones(16)
    for _ in range(1000):
        size = 1 - np.exp(-matrix @ size)
    cube = solved(region, r0)
    assert cube.attack_rate.values == pytest.approx(size, rel=3e-3)
    overall = np.average(size, weights=data.population)
    assert cube.overall_attack_rate.item() == pytest.approx(overall, rel=1.1e-3)
    assert not cube.unfinished and not cube.attrs["warnings"]


def test_a_slow_outbreak_is_not_cut_short():
    assert solved("USA", 2).overall_attack_rate.item() == pytest.approx(0.707, abs=1e-3)
    cut = solved("USA", 2, days=250, initial_exposed=16 * [1])
    assert cut.unfinished and cut.overall_attack_rate.item() == pytest.approx(0.058, abs=1e-3)


def test_one_count_of_the_vaccinated_is_refused_for_several_regions():
    two = config("GBR", vaccines={"a": {"breakthrough": 0.1, "vaccinated": 2_000_000}})
    assert vaxflow.solve(two).ever_vaccinated.sum().item() == pytest.approx(2_000_000)
    two["datasets"]["world"]["regions"].append("ITA")
    with pytest.raises(InputError, match=r"vaccines\.a\.vaccinated"):
        vaxflow.solve(two)


def test_homogeneous_mixing_can_be_asked_for():
    assert solved("GBR", mixing="homogeneous").attack_rate.values == pytest.approx(0.8926, abs=1e-3)


def test_the_old_meet_fewer_people_and_are_infected_less():
    settings = {"days": 300, "initial_exposed": 16 * [1], "trajectories": False}
    alike = solved("GBR", 2, mixing="homogeneous", **settings).attack_rate.sel(group="75+")
    assert alike == pytest.approx(0.70, abs=0.005)
    assert solved("GBR", 2, **settings).attack_rate.sel(group="75+") == pytest.approx(
        0.28, abs=0.005
    )


def test_beta_without_r0_is_refused_where_there_are_contacts():
    with pytest.raises(InputError, match=r"give `r0`.*`mixing: homogeneous`"):
        solved("GBR", None, beta=0.25)
    assert solved("GBR", None, beta=0.25, mixing="homogeneous").transmission_scale == 1


def test_a_count_over_an_age_range_is_its_total():
    cube = solved("GBR", vaccines={"a": {"breakthrough": 0.1, "vaccinated": {"60+": 2_000_000}}})
    assert cube.ever_vaccinated.sum().item() == pytest.approx(2_000_000)
    assert cube.coverage.values[12:] == pytest.approx(cube.coverage.values[-1])


@pytest.mark.parametrize("breakthrough", [1, 0.4])
def test_effectiveness_is_that_of_the_vaccine_when_given_during_the_outbreak(breakthrough):
    cube = solved("GBR", vaccines={"a": {"breakthrough": breakthrough, "rate": 0.005}})
    assert cube.effectiveness.item() == pytest.approx(1 - breakthrough, abs=1e-9)


def test_each_point_of_a_sweep_over_the_disease_has_its_own_course_and_calibration():
    swept = config("GBR", trajectories=False)
    swept["studies"]["outbreak"]["sweep"] = {"latent_days": [2, 6], "infectious_days": [4, 8]}
    cube = vaxflow.solve(swept).isel(region=0)
    assert len(set(cube.overall_peak_day.values.flat)) == 4
    scale = cube.transmission_scale
    assert scale.sel(infectious_days=4).values == pytest.approx(
        2 * scale.sel(infectious_days=8).values
    )


def test_the_tables_tell_people_from_shares():
    tables = MODEL.tables(vaxflow.solve(config("GBR", trajectories=False)))
    units = tables["by_group"].attrs["units"]
    assert [units[name] for name in ("infections", "attack_rate", "peak_day")] == [
        "people",
        "1",
        "day",
    ]


def test_draws_keep_the_deadline_of_a_target_coverage():
    vaccines = {"a": {"breakthrough": 0.1}}
    asked = config("GBR", 0.5, vaccines=vaccines, target_coverage=0.5, trajectories=False)
    drawn = {"r0": {"distribution": "uniform", "low": 0.3, "high": 0.7}}
    asked["studies"]["outbreak"]["uncertainty"] = {"draws": 4, "parameters": drawn}
    cube = vaxflow.solve(asked)
    assert cube.required_rate.item() == pytest.approx(np.log(2) / cube.last_day.item(), rel=1e-4)
    assert cube.coverage_at_required_rate_quantiles.values == pytest.approx(0.5, abs=1e-4)
