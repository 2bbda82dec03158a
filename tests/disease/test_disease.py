"""The presets, and their resolution for a region."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxflow.disease import Disease, DiseaseParameters
from vaxflow.plugin import Groups, InputError, Region

FIVE_YEARS = Groups.from_limits(range(0, 80, 5))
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
    disease = resolve([0, 18, 60], FIVE_YEARS, people)
    assert disease.fatality_rate[2] == pytest.approx(0.0024 + 0.0045 + 0.0048 + 0.0043)
    assert disease.hospitalisation_rate[0] == pytest.approx((15 * 0.001 + 3 * 0.002) / 18)
    assert "weighted by population" in disease.warnings[0]


def test_without_a_finer_population_the_warning_says_what_is_assumed():
    disease = resolve([0, 70])
    assert disease.fatality_rate[1] == pytest.approx((0.024 + 2 * 0.043) / 3)
    assert "spread evenly" in disease.warnings[0]


def test_groups_past_the_presets_last_share_its_value_with_a_warning():
    disease = resolve(range(0, 95, 5))
    np.testing.assert_allclose(disease.fatality_rate[15:], 0.043)
    assert "from 75" in disease.warnings[0]


@given(
    st.sets(st.integers(1, 99), max_size=8),
    st.lists(st.integers(0, 1000), min_size=101, max_size=101).filter(any),
)
def test_averaging_keeps_the_deaths_if_everyone_is_infected(limits, people):
    limits, people = [0, *sorted(limits)], np.array(people, float)
    by_year = resolve(FIVE_YEARS).fatality_rate[np.minimum(np.arange(101) // 5, 15)]
    disease = resolve(limits, Groups.from_limits(range(101)), people)
    assert np.add.reduceat(people, limits) @ disease.fatality_rate == pytest.approx(
        people @ by_year
    )


def test_groups_that_are_not_ages_need_every_value():
    groups = Groups(("healthy", "at risk"))
    with pytest.raises(InputError, match=r"healthy, at risk.*Give fatality_rate\."):
        resolve(groups, **OWN)
    disease = resolve(groups, fatality_rate={"at risk": 0.05, "healthy": 0.01}, **OWN)
    np.testing.assert_allclose(disease.burden("life_years_lost"), [0.2, 1])
    assert disease.warnings == ()


def test_life_years_are_empty_and_say_so_without_life_expectancy():
    region = Region("x", FIVE_YEARS, np.ones(16))
    disease = Disease.of(region, DiseaseParameters())
    assert np.isnan(disease.burden("life_years_lost")).all()
    assert "`life_expectancy`" in disease.warnings[0]
    with pytest.raises(InputError, match="objectives: life_years_lost"):
        disease.require_life_expectancy("objectives")
    own = Disease.of(region, DiseaseParameters(life_expectancy=10))
    assert own.burden("life_years_lost")[-1] == pytest.approx(0.43)


def test_the_matrix_has_susceptibility_in_rows_and_infectiousness_in_columns():
    disease = resolve(
        [0, 60], susceptibility=[1, 2], clinical_fraction=[0, 1], infectious_days=[4, 3]
    )
    matrix = disease.next_generation_matrix(np.array([[1.0, 5], [7, 1]]))
    assert matrix.tolist() == [[2, 15], [28, 6]]


def test_the_severity_factor_keeps_the_pattern_by_age_and_stops_at_one():
    usual, worse = resolve(FIVE_YEARS), resolve(FIVE_YEARS, severity_factor=6)
    np.testing.assert_allclose(worse.fatality_rate, 6 * usual.fatality_rate)
    np.testing.assert_allclose(worse.hospitalisation_rate[-2:], [0.876, 1])
