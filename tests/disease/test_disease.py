"""The presets, and their resolution for a region."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vaxflow
from vaxflow.disease import Disease, DiseaseParameters
from vaxflow.plugin import Groups, InputError, Region

FIVE_YEARS = Groups.from_limits(range(0, 80, 5))
TO_80 = Groups.from_limits(range(0, 85, 5))
OWN = {"susceptibility": 1, "clinical_fraction": 1, "hospitalisation_rate": 0.1}


def resolve(groups, fine=None, people=None, **given):
    if not isinstance(groups, Groups):
        groups = Groups.from_limits(groups)
    ones = np.ones(len(groups))
    region = Region("x", groups, ones, None, {}, 20 * ones, fine, people)
    return Disease.of(region, DiseaseParameters(**given))


@pytest.mark.parametrize(
    ("preset", "susceptibility", "clinical"),
    [
        ("M1", [0.39, 0.79, 0.89, 0.74], [0.28, 0.26, 0.63, 0.69]),
        ("M2", [0.018, 0.028, 0.067, 0.071], [0.5] * 4),
        ("M3", [1] * 4, [0.14, 0.23, 0.55, 0.58]),
    ],
)
def test_the_papers_groups_get_its_tables_without_a_warning(preset, susceptibility, clinical):
    disease, rows = resolve(FIVE_YEARS, preset=preset), [0, 5, 12, 15]
    assert disease.susceptibility[rows].tolist() == susceptibility
    assert disease.clinical_fraction[rows].tolist() == clinical
    np.testing.assert_allclose(disease.hospitalisation_rate[rows], [0.001, 0.01, 0.102, 0.177])
    np.testing.assert_allclose(disease.fatality_rate[rows], [3e-5, 1.7e-4, 0.006, 0.043])
    assert disease.warnings == ()


def test_wider_groups_are_averaged_by_the_finer_population():
    people = np.array([1.0] * 12 + [40, 30, 20, 10])
    disease = resolve([0, 18, 60], FIVE_YEARS, people, preset="M1")
    assert disease.fatality_rate[2] == pytest.approx(0.0024 + 0.0045 + 0.0048 + 0.0043)
    assert disease.hospitalisation_rate[0] == pytest.approx((15 * 0.001 + 3 * 0.002) / 18)
    assert "weighted by population" in disease.warnings[0]


def test_without_a_finer_population_the_warning_says_what_is_assumed():
    disease = resolve([0, 70], preset="M1")
    assert disease.fatality_rate[1] == pytest.approx((0.024 + 2 * 0.043) / 3)
    assert "spread evenly" in disease.warnings[0]


def test_groups_past_the_presets_last_share_its_value_with_a_warning():
    disease = resolve(range(0, 95, 5), preset="M1")
    np.testing.assert_allclose(disease.fatality_rate[15:], 0.043)
    assert "from 75" in disease.warnings[0]
    assert "from 80" in resolve(range(0, 95, 5)).warnings[0]


def test_the_default_has_the_fatality_of_both_sexes_up_to_80_and_over():
    disease = resolve(TO_80)
    np.testing.assert_allclose(disease.fatality_rate[-3:], [0.01674, 0.03203, 0.08292])
    np.testing.assert_allclose(disease.hospitalisation_rate[-2:], 0.177)
    assert disease.warnings == ()


def test_the_default_weights_the_open_group_by_its_finer_ages():
    disease = resolve(FIVE_YEARS, TO_80, np.array([1.0] * 16 + [3]))
    assert disease.fatality_rate[-1] == pytest.approx((0.03203 + 3 * 0.08292) / 4)
    assert disease.warnings == ()
    assert "spread evenly" in resolve(FIVE_YEARS).warnings[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"parameters": {"fatality_rate": 0.001}},
        {"sweep": {"fatality_rate": [0.001, 0.002]}},
        {"sweep": {"disease": {"covid": {}, "influenza": {"fatality_rate": 0.001}}}},
        {"region_parameters": {"Italy": {"fatality_rate": 0.001}}},
    ],
)
def test_own_values_are_not_mixed_with_a_preset_that_is_not_named(keys):
    study = {"model": "dose_allocation", "dataset": "italy", "r0": 2.5, **keys}
    datasets = {"italy": {"source": "prem", "regions": ["Italy"]}}
    with pytest.raises(InputError, match=r"COVID-19's susceptibility.*`preset: covid_2020`"):
        vaxflow.solve({"datasets": datasets, "studies": {"flu": study}})


def test_a_named_preset_gives_the_values_that_are_left_out():
    disease = resolve(TO_80, preset="covid_2020", fatality_rate=0.001)
    assert (disease.fatality_rate[0], disease.susceptibility[0]) == (0.001, 0.39)


@given(
    st.sets(st.integers(1, 99), max_size=8),
    st.lists(st.integers(0, 1000), min_size=101, max_size=101).filter(any),
)
def test_averaging_keeps_the_deaths_if_everyone_is_infected(limits, people):
    limits, people = [0, *sorted(limits)], np.array(people, float)
    by_year = resolve(TO_80).fatality_rate[np.minimum(np.arange(101) // 5, 16)]
    disease = resolve(limits, Groups.from_limits(range(101)), people)
    assert np.add.reduceat(people, limits) @ disease.fatality_rate == pytest.approx(
        people @ by_year
    )


def test_groups_that_are_not_ages_need_every_value():
    groups = Groups(("healthy", "at risk"))
    with pytest.raises(InputError, match=r"healthy, at risk.*Give fatality_rate\."):
        resolve(groups, preset="M1", **OWN)
    disease = resolve(groups, fatality_rate={"at risk": 0.05, "healthy": 0.01}, **OWN)
    np.testing.assert_allclose(disease.burden("life_years_lost"), [0.2, 1])
    assert disease.warnings == ()


def test_life_years_are_empty_and_say_so_without_life_expectancy():
    region = Region("x", TO_80, np.ones(17))
    disease = Disease.of(region, DiseaseParameters())
    assert np.isnan(disease.burden("life_years_lost")).all()
    assert "`life_expectancy`" in disease.warnings[0]
    with pytest.raises(InputError, match="objectives: life_years_lost"):
        disease.require_life_expectancy("objectives")
    own = Disease.of(region, DiseaseParameters(preset="M1", life_expectancy=10))
    assert own.burden("life_years_lost")[-1] == pytest.approx(0.43)


def test_the_matrix_has_susceptibility_in_rows_and_infectiousness_in_columns():
    disease = resolve(
        [0, 60],
        preset="M1",
        susceptibility=[1, 2],
        clinical_fraction=[0, 1],
        infectious_days=[4, 3],
    )
    matrix = disease.next_generation_matrix(np.array([[1.0, 5], [7, 1]]))
    assert matrix.tolist() == [[2, 15], [28, 6]]


def test_the_severity_factor_keeps_the_pattern_by_age_and_stops_at_one():
    usual, worse = (resolve(FIVE_YEARS, preset="M1", severity_factor=f) for f in (1, 6))
    np.testing.assert_allclose(worse.fatality_rate, 6 * usual.fatality_rate)
    np.testing.assert_allclose(worse.hospitalisation_rate[-2:], [0.876, 1])
