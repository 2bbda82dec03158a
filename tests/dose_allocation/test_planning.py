"""Outcomes, constraints and counts, against hand calculation and the plain equations."""

import numpy as np
import pytest

from tests.dose_allocation.cases import OWN_VALUES, TOWN, Plain, answer, make_case, solved
from vaxflow.plugin import Groups, Region

ONE_GROUP = Region("one", Groups(("all",)), np.array([1e6]), np.array([[10.0]]))


@pytest.mark.parametrize("preset", ["M1", "M2", "M3"])
@pytest.mark.parametrize("mode", ["infection", "disease"])
def test_every_outcome_of_every_allocation_follows_the_equations(mode, preset):
    parameters = {
        "preset": preset,
        "modes": mode,
        "doses": 0.25,
        "efficacy": [0.9, 0.8, 0.5],
        "severe_efficacy": 0.95,
        "prior_immunity": [0.3, 0.2, 0.1],
        "subclinical_infectiousness": 0.25,
        "stress": 1.2,
    }
    found = solved(TOWN, 3, **parameters).squeeze().stack(plan=["objective", "strategy"])
    for r0, suffix in ((3, ""), (3.6, "_under_stress")):
        plain = Plain(make_case(TOWN, r0, **parameters), mode)
        for k, coverage in enumerate(found.coverage.values.T):
            expected = {"reproduction_number": plain.radius(coverage), **plain.burdens(coverage)}
            assert {name: found[name + suffix].values[k] for name in expected} == pytest.approx(
                expected, rel=1e-9
            )


def test_one_group_has_the_textbook_thresholds():
    found = solved(ONE_GROUP, 2, **OWN_VALUES, subclinical_infectiousness=0.25, prior_immunity=0.2)
    # Without symptoms 0.25 of the infectiousness is left, of 0.6 + 0.4 × 0.25.
    needed = (1 - 1 / 1.6) / 0.9 / np.array([[1], [1 - 0.25 / 0.7]])
    assert found.threshold.values == pytest.approx(np.tile(needed, 3), rel=1e-9)
    assert found.life_years_lost.isnull().all()


def test_a_threshold_that_is_already_met_is_zero():
    found = solved(TOWN, 1.2, already_vaccinated=0.9, optimality_gap=0.001).sel(mode="infection")
    assert found.feasible.all() and (found.threshold == 0).all()
    assert found.threshold_lower_bound == 0 and (found.threshold_coverage == 0.9).all()


def test_rules_respect_uptake_and_earlier_courses():
    limits = {"max_uptake": {"0-19": 0, "60+": 0.7}, "already_vaccinated": {"60+": 0.5}}
    plans = {"mine": {"20-59": 0.4, "60+": 0.6}}
    found = solved(TOWN, 2, doses=[0.08, 0.31, 0.9], allocations=plans, **limits)
    found = found.sel(mode="infection", objective="deaths")
    expected = {
        "uniform": [[0, 0.1, 0.6], [0, 0.5, 0.7], [0, 1, 0.7]],
        "oldest_first": [[0, 0.04, 0.7], [0, 0.5, 0.7], [0, 1, 0.7]],
        "mine": [[0, 0.4, 0.6]] * 3,
    }
    for strategy, coverage in expected.items():
        assert found.coverage.sel(strategy=strategy).values == pytest.approx(np.array(coverage))
    assert found.unused_doses.sel(strategy="optimal").values == pytest.approx([0, 0, 0.34])
    assert found.unused_doses.sel(strategy="mine").values == pytest.approx([0, 0.08, 0.67])
    assert found.feasible.values.tolist() == [True, True, True, False, True]


def test_each_threshold_is_where_its_strategy_brings_r_to_one():
    parameters = {"modes": "infection", "allocations": {"mine": [0.5, 1, 0.2]}}
    found = solved(TOWN, 2, **parameters).squeeze()
    rules = ["optimal", "uniform", "oldest_first"]
    again = solved(TOWN, 2, doses=list(found.threshold.sel(strategy=rules).values), **parameters)
    radii = again.reproduction_number.sel(objective="transmission", strategy=rules).values[0]
    assert np.diag(radii) == pytest.approx(1, abs=1e-9)
    plain = Plain(make_case(TOWN, 2), "infection")
    assert list(map(plain.radius, found.threshold_coverage.values)) == pytest.approx([1] * 5)
    assert (found.threshold_coverage @ (found.band_population / 1e5)).values == pytest.approx(
        found.threshold.values
    )


def test_a_supply_in_doses_is_turned_into_courses_and_people():
    counted = solved(TOWN, 2, supply=[50_000, 300_000], doses_per_course=2, wastage=0.2)
    assert counted.doses.values.tolist() == [50_000, 300_000]
    assert counted.supply_share.values == pytest.approx([0.2, 1.2])
    assert counted.coverage.values == pytest.approx(solved(TOWN, 2, doses=[0.2, 1]).coverage.values)
    at = counted.sel(mode="infection", objective="deaths", strategy="oldest_first")
    assert at.people_to_vaccinate.values == pytest.approx(np.array([[0, 0, 2e4], TOWN.population]))
    assert at.unused_supply.values == pytest.approx([0, 50_000])
    assert float(at.threshold_supply) == pytest.approx(float(at.threshold) * 250_000)
    nothing = Plain(make_case(TOWN, 2), "infection").burdens(np.zeros(3))["deaths"]
    assert at.deaths_averted.values == pytest.approx(nothing - at.deaths.values)


@pytest.mark.parametrize(("region", "supply", "error"), [(TOWN, 20_000, 1e-4), ("GBR", 2e7, 2e-3)])
def test_the_next_thousand_doses_avert_what_a_larger_supply_does(region, supply, error):
    found = solved(region, 2.3, supply=[supply, supply + 1000], doses_per_course=2)
    assert found.deaths_averted_by_next_thousand_doses.isel(doses=0).values == pytest.approx(
        found.deaths_averted.diff("doses").isel(doses=0).values, rel=error
    )


def test_testing_first_saves_the_doses_of_the_immune():
    blind = solved(TOWN, 3, prior_immunity=0.25, doses=0.4).sel(mode="infection")
    tested = solved(TOWN, 3, prior_immunity=0.25, doses=0.3, test_first=True).sel(mode="infection")
    assert tested.coverage.values == pytest.approx(blind.coverage.values, abs=1e-6)
    for found in (blind, tested):
        assert np.allclose(found.doses_without_testing, 0.4)
        assert np.allclose(found.doses_with_testing, 0.3)
        assert np.allclose(found.threshold_without_testing, blind.threshold)
        assert np.allclose(found.threshold_with_testing, tested.threshold)
    assert np.allclose(tested.threshold, 0.75 * blind.threshold)
    assert np.allclose(tested.people_to_vaccinate.sum("band"), 30_000)


def test_a_band_without_people_gets_no_doses():
    contacts = TOWN.contacts * [0, 1, 1]
    region = Region("adults", TOWN.groups, np.array([0, 5e4, 3e4]), contacts)
    found = answer(make_case(region, 2, near_optimal=0.01))
    assert (found.coverage.sel(band="0-19") == 0).all() and (found.proven_gap <= 0.001).all()
    assert np.allclose(found.doses_without_testing, found.doses.values[:, None])


def test_without_a_proof_there_is_no_bound():
    found = solved(TOWN, 2, doses=0.3)
    assert found[["lower_bound", "proven_gap", "threshold_lower_bound"]].to_array().isnull().all()
