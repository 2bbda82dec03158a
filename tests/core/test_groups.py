"""Values and counts by group, where a key covers several groups."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxflow.plugin import Groups, InputError

BY_RISK = Groups(("0-19", "0-19 risk", "20-59", "risk 20-59", "60+"))
AGES = Groups.from_limits([0, 20, 40, 60])


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"0-19": 0}, [0, 0, 1, 1, 1]),
        ({"under 60": 0}, [0, 0, 0, 0, 1]),
        ({"0-19": 0, "0-19 risk": 0.8}, [0, 0.8, 1, 1, 1]),
        ({"0-19 risk": 0.8}, [1, 0.8, 1, 1, 1]),
    ],
)
def test_a_range_covers_every_label_of_its_ages_that_is_not_named(values, expected):
    assert BY_RISK.values(values, "max_uptake", 1).tolist() == expected


@pytest.mark.parametrize(
    "label", ["risk_5-9", "5 to 9 years, frail", "Frail (under 20)", "0-19risk", "6-23 months"]
)
def test_ages_are_found_among_a_labels_words(label):
    groups = Groups((label, "ward 2", "COVID-19 staff", "frail, 65 and over"))
    assert groups.values({"0-19": 0, "65+": 2}, "max_uptake", 1).tolist() == [0, 1, 1, 2]


def test_a_range_may_not_cut_a_label_with_words():
    with pytest.raises(InputError, match="0-9 cuts through 0-19 risk"):
        Groups(("0-9", "10-19", "0-19 risk")).values({"0-9": 0}, "max_uptake", 1)


@pytest.mark.parametrize(
    ("count", "expected"),
    [
        (20, [8, 6, 4, 2]),
        ({"0-39": 7, "60+": 5}, [4, 3, 0, 5]),
        ([1, 2, 3, 4], [1, 2, 3, 4]),
    ],
)
def test_a_count_over_groups_is_shared_by_population(count, expected):
    found = AGES.counts(count, "vaccinated", np.array([40.0, 30, 20, 10]))
    assert found == pytest.approx(expected)


@given(st.lists(st.integers(0, 10**9), min_size=4, max_size=4))
def test_sharing_keeps_the_total(people):
    for count in (2_000_000, {"0-39": 500_000, "40+": 1_500_000}):
        assert AGES.counts(count, "vaccinated", np.array(people, float)).sum() == pytest.approx(2e6)
