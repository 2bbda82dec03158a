"""The rules that make a matrix, on surveys small enough to work out on paper."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support import reference
from tests.survey.helpers import RAW, TABLES, load, matrix, population_file, small, table
from vaxflow.errors import InputError
from vaxflow_survey import SurveySource

AGELESS_CONTACT = {"contact_common": TABLES["contact_common"] + "\n9,1,NA,NA,60,TRUE,FALSE,FALSE"}


def test_rows_are_participants(tmp_path):
    assert_allclose(matrix(small(tmp_path)), RAW)
    wider = small(tmp_path, age_groups=[0, 60])
    assert_allclose(matrix(wider), [[7 / 3, 0], [0, 1]])
    assert_allclose(matrix(small(tmp_path, age_groups=[0, 8])), [[0, 3], [2 / 3, 1]])


def test_reciprocity_balances_totals(tmp_path):
    met = [(1, 5)] * 2 + [(1, 30)] * 3 + [(3, 5)] * 2 + [(3, 30)] * 4
    tables = {
        "participant_common": "part_id,hh_id,part_age\n1,H1,5\n3,H1,30",
        "contact_common": table("part_id,cnt_age_exact", met),
    }
    people = population_file(tmp_path, {"0-17": 100, "18+": 300})
    dataset = small(tmp_path, tables, population=people, reciprocal=True)
    assert_allclose(matrix(dataset), [[2, 4.5], [1.5, 4]])


def test_day_weights_make_a_week_of_five_and_two(tmp_path):
    young = np.average([[2, 1], [1, 0]], weights=[5 / 3, 2], axis=0)
    assert_allclose(matrix(small(tmp_path, weights=["day_of_week"])), [young, RAW[1]])


def test_an_open_band_is_one_stratum_of_the_age_weights(tmp_path):
    people = population_file(tmp_path, {"0-17": 9, "18-59": 84, "60+": 6})
    old = np.average([[1, 2], [0, 1]], weights=[84 / 42, 6], axis=0)
    assert_allclose(matrix(small(tmp_path, population=people, weights=["age"])), [RAW[0], old])


def test_a_population_in_shares_weighs_as_one_in_people(tmp_path):
    bands = {"0-7": 0.08, "8-17": 0.2, "18-59": 0.42, "60+": 0.3}
    found = [
        matrix(small(tmp_path, population=population_file(tmp_path, people), weights=["age"]))
        for people in (bands, {band: round(share * 1e7) for band, share in bands.items()})
    ]
    assert_allclose(*found)


@pytest.mark.parametrize(
    "keys", [{"missing_contact_age": "drop_contact"}, {"age_ranges": "midpoint"}]
)
def test_a_contact_with_no_age_can_be_left_out(tmp_path, keys):
    dataset = small(tmp_path, AGELESS_CONTACT, **keys)
    assert_allclose(matrix(dataset), RAW)
    assert "4 participants with 8 contacts. Left out: 1 contact with no age." in dataset.notes
    assert "contacts with no age (1, or 11.1%) are left out" in dataset.warnings


def test_a_contact_with_no_age_can_drop_its_participant_whatever_the_filter(tmp_path):
    keys = {"missing_contact_age": "drop_participant"}
    dataset = small(tmp_path, AGELESS_CONTACT, **keys)
    assert_allclose(matrix(dataset), [[1, 0], RAW[1]])
    assert "1 participant who gave no age for a contact (4 contacts)" in dataset.notes
    at_school = small(tmp_path, AGELESS_CONTACT, filter={"cnt_school": 1}, **keys)
    assert_allclose(matrix(at_school), [[0, 0], [0, 0.5]])


def test_a_survey_without_usable_settings_says_so(tmp_path):
    contacts = TABLES["contact_common"]
    for text, kind in (("cnt_work", "notes"), ("TRUE", "warnings")):
        dataset = small(tmp_path, {"contact_common": contacts.replace(text, "maybe")})
        assert "contacts_by_setting" not in dataset
        assert "no contacts by setting" in dataset.attrs[kind]


def test_settings_take_home_then_work_then_school(tmp_path):
    dataset = small(tmp_path)
    assert list(dataset["setting"]) == ["home", "work", "school", "other"]
    expected = [[[1, 0.5], [0.5, 0]], [[0, 0], [0, 1]], [[0.5, 0], [0, 0]], [[0, 0], [0, 0.5]]]
    assert_allclose(dataset["contacts_by_setting"][0], expected)


@pytest.mark.parametrize("yes", [1, True, "TRUE", "yes", 1.0, [1]])
def test_a_filter_on_contacts_keeps_everyone_in_the_denominator(tmp_path, yes):
    dataset = small(tmp_path, filter={"cnt_work": yes})
    assert_allclose(matrix(dataset), [[0, 0], [0, 1]])


@pytest.mark.parametrize(
    "place", ["cnt_school", "CNT Home", "cnt_other", "cnt_inside", "cnt_household", "cnt_location"]
)
def test_normal_life_has_no_filter_on_a_setting(place):
    source, sample = SurveySource(), {"phys_contact": 1, "wave": 2, "part_gender": "F"}
    usual = source.Parameters(files="survey", max_weight=3, filter=sample)
    restricted = source.Parameters(files="survey", max_weight=3, filter=sample | {place: 0})
    assert source.normal_life(restricted) == usual
    assert source.normal_life(usual) is None


def test_a_participants_column_that_is_named_like_a_setting_is_warned_of(tmp_path):
    extra = {"participant_extra": "part_id,location\n1,rural\n2,urban\n3,rural\n4,urban"}
    assert "`calibrate_on`" in small(tmp_path, extra, filter={"location": "rural"}).warnings


def test_closing_a_setting_keeps_the_contacts_whose_setting_is_blank(tmp_path):
    assert_allclose(matrix(small(tmp_path, filter={"cnt_school": 0})), [[0.5, 0.5], [0.5, 1]])


def test_a_filter_on_participants_or_their_extra_files_leaves_the_denominator(tmp_path):
    extras = {
        "participant_extra": "part_id,Job\n1,a\n2,b\n3,c\n4,b",
        "hh_extra": "hh_id,rooms\nH1,3\nH2,1",
    }
    for chosen in ({"part_gender": "f"}, {"Job": ["a", "c"], "rooms": 3}):
        dataset = small(tmp_path, extras, filter=chosen)
        assert_allclose(matrix(dataset), [[2, 1], [1, 2]])


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"cnt_hom": 1}, "no column 'cnt_hom'. Did you mean 'cnt_home'"),
        ({"part_gender": ["F", "male"]}, "part_gender is never male. Its values are: f, m"),
        ({"cnt_home": 1, "cnt_work": 1}, "no contact meets all"),
    ],
)
def test_a_filter_that_cannot_match_is_refused(tmp_path, chosen, message):
    with pytest.raises(InputError, match=message):
        small(tmp_path, filter=chosen)


def test_a_group_with_nobody_is_named_with_limits_that_work():
    with pytest.raises(InputError, match=r"FIN has no participants aged 90\+.*Merge.*\[0, 40\]"):
        load(reference("surveys", "polymod"), regions=["Finland"], age_groups=[0, 40, 90])


def test_a_lowest_limit_above_zero_leaves_the_young_out_of_everything(tmp_path):
    people = population_file(tmp_path, {"0-17": 100, "18-59": 300, "60+": 50})
    dataset = small(tmp_path, age_groups=[18, 60], population=people)
    assert_allclose(matrix(dataset), [[2, 0], [0, 1]])
    assert_allclose(dataset["population"], [[300, 50]])
    for told in ("2 participants younger than 18", "1 contact younger than 18", "0-17 are left"):
        assert told in dataset.notes


def test_a_population_with_other_limits_is_regrouped_not_matched_by_position(tmp_path):
    people = population_file(tmp_path, {"0-19": 200, "20+": 300})
    dataset = small(tmp_path, population=people)
    assert_allclose(dataset["population"], [[180, 320]])
    assert "0-19 is split at 18" in dataset.notes


def test_groups_default_to_those_of_a_coarse_population(tmp_path):
    people = population_file(tmp_path, {"0-17": 100, "18+": 300})
    assert_allclose(matrix(small(tmp_path, population=people, age_groups=None)), RAW)


def test_polymod_with_no_options_gives_eight_countries():
    dataset = load(reference("surveys", "polymod"))
    assert " ".join(dataset["region"].values) == "BEL DEU FIN GBR ITA LUX NLD POL"
    assert dataset["region_name"].sel(region="GBR") == "United Kingdom"
    assert list(dataset["group"][[0, 1, 2, -1]]) == ["0-4", "5-9", "10-14", "70+"]
    assert all(year.startswith("2006") for year in dataset["population_year"].values)
    assert {"life_expectancy", "fine_population"} <= set(dataset)
    assert "Mossong" in dataset.citation
    assert "CC BY-NC 4.0" in dataset.licence
    totals = (dataset["contacts"] * dataset["population"]).to_numpy()
    assert_allclose(totals, totals.transpose(0, 2, 1), rtol=1e-12)
    assert_allclose(dataset["contacts_by_setting"].sum("setting"), dataset["contacts"], rtol=1e-12)


def plain_matrix(people, cap, young, old):
    """The same rules, one person at a time. `people` are (age, day, contacts' ages)."""

    def kind(day):
        return None if day is None else day in (0, 6)

    def weight(age, day):
        alike = sum(kind(other[1]) == kind(day) for other in people)
        by_day = 7 / len(people) if day is None else (2 if kind(day) else 5) / alike
        return by_day * (young if age < 3 else old) / sum(other[0] == age for other in people)

    rows = []
    for members in ([p for p in people if p[0] < 6], [p for p in people if p[0] >= 6]):
        weights = np.array([weight(age, day) for age, day, _ in members])
        weights = np.minimum(weights / weights.mean(), cap)
        counts = [[sum(a < 6 for a in met), sum(a >= 6 for a in met)] for *_, met in members]
        rows.append(np.average(counts, weights=weights, axis=0))
    return rows


def people_aged(low, high):
    met = st.lists(st.integers(0, 11), min_size=1, max_size=4)
    person = st.tuples(st.integers(low, high), st.none() | st.integers(0, 6), met)
    return st.lists(person, min_size=1, max_size=6)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(people_aged(0, 5), people_aged(6, 11), st.floats(1, 4), st.integers(1, 50))
def test_weights_agree_with_a_plain_implementation(tmp_path, children, others, cap, young):
    people = children + others
    tables = {
        "participant_common": table("part_id,part_age", [(i, p[0]) for i, p in enumerate(people)]),
        "sday": table("part_id,dayofweek", [(i, p[1]) for i, p in enumerate(people)]),
        "contact_common": table(
            "part_id,cnt_age_exact", [(i, age) for i, p in enumerate(people) for age in p[2]]
        ),
        "hh_common": None,
    }
    dataset = small(
        tmp_path,
        tables,
        regions=["Village"],
        population=population_file(tmp_path, {"0-2": 3 * young, "3-11": 9 * 7}),
        age_groups=[0, 6],
        weights=["age", "day_of_week"],
        max_weight=cap,
    )
    assert_allclose(matrix(dataset), plain_matrix(people, cap, young, 7), rtol=1e-12)
