"""Participants who kept a diary on several days."""

import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support import reference
from tests.survey.helpers import PLAIN, load, matrix, small, table
from vaxflow.errors import InputError

# Participant 1 has 3 and 1 contacts, 2 has 2 and none, and 3 has 4 on their only day.
MET = [(1, 1)] * 3 + [(1, 2)] + [(2, 1)] * 2 + [(3, 1)] * 4
DAYS = [(1, 1, 5), (1, 2, 6), (2, 1, 1), (2, 2, 2), (3, 1, 3)]
TABLES = {
    "participant_common": "part_id,hh_id,part_age\n1,H1,5\n2,H1,10\n3,H1,30",
    "contact_common": table(
        "cont_id,part_id,cnt_age_exact", [(i, who, 20) for i, (who, _) in enumerate(MET)]
    ),
    "contact_extra": table("cont_id,studyDay", [(i, day) for i, (_, day) in enumerate(MET)]),
    "sday": table("part_id,studyDay,dayofweek", DAYS),
}


def everyone(folder, tables=None, **keys):
    return small(folder, TABLES | (tables or {}), age_groups=[0], year=2010, **keys)


def test_contacts_are_per_day_and_an_empty_day_counts(tmp_path):
    dataset = everyone(tmp_path)
    assert matrix(dataset) == pytest.approx(10 / 5)
    assert "3 participants with 10 contacts on 5 diary days" in dataset.notes


def test_each_day_has_its_own_day_of_the_week(tmp_path):
    found = matrix(everyone(tmp_path, weights=["day_of_week"]))
    assert found == pytest.approx(5 / 7 * 9 / 4 + 2 / 7 * 1)


@pytest.mark.parametrize(
    ("chosen", "mean"), [({"studyDay": 1}, 3), ({"studyday": 2}, 0.5), ({"dayofweek": 6}, 1)]
)
def test_a_filter_chooses_days(tmp_path, chosen, mean):
    assert matrix(everyone(tmp_path, filter=chosen)) == pytest.approx(mean)


def test_contacts_with_no_day_are_spread_over_the_listed_days(tmp_path):
    dataset = everyone(tmp_path, {"contact_extra": None})
    assert matrix(dataset) == pytest.approx(10 / 5)
    assert "diary day of 6 contacts is not known" in dataset.warnings


@pytest.mark.parametrize("sday", [None, "part_id,dayofweek\n1,1\n2,1\n3,1"])
def test_days_that_sday_does_not_list_are_known_from_the_contacts(tmp_path, sday):
    days = [(i, 2 if i == 5 else day) for i, (_, day) in enumerate(MET)]
    dataset = everyone(tmp_path, {"sday": sday, "contact_extra": table("cont_id,studyDay", days)})
    assert matrix(dataset) == pytest.approx(10 / 5)
    assert "taken not to have been kept: 1 day" in dataset.warnings


@pytest.mark.parametrize("tables", [{}, {"contact_extra": None}])
def test_the_order_of_rows_does_not_change_a_bit(tmp_path, tables):
    rows = {role: text.splitlines() for role, text in TABLES.items()}
    backwards = {role: "\n".join([found[0], *found[:0:-1]]) for role, found in rows.items()}
    keys = {"weights": ["day_of_week", "age"], "bootstrap": 10}
    xr.testing.assert_identical(
        everyone(tmp_path / "backwards", backwards | tables, **keys),
        everyone(tmp_path, tables, **keys),
    )


def test_days_labelled_differently_in_two_files_are_refused(tmp_path):
    days = table("cont_id,studyDay", [(i, f"day{day}") for i, (_, day) in enumerate(MET)])
    with pytest.raises(InputError, match=r"differs between the sday file \(1, 2\).*day1, day2"):
        everyone(tmp_path, {"contact_extra": days})


def test_zimbabwe_is_the_mean_of_its_two_days():
    keys = PLAIN | {"regions": ["ZWE"], "age_groups": [0, 18, 60], "age_ranges": "midpoint"}
    first, second, both = (
        matrix(load(reference("surveys", "zimbabwe"), filter=chosen, **keys))
        for chosen in ({"studyDay": 1}, {"studyDay": 2}, {})
    )
    assert_allclose(both, (first + second) / 2, rtol=1e-12)
