"""The bands that doses are decided in."""

import numpy as np
import pytest

from vaxflow.disease import Bands
from vaxflow.plugin import Groups, InputError

FIVE_YEARS = Groups.from_limits(range(0, 80, 5))
ADULTS = Groups(("18-39", "40-59", "60-79"))
RISKS = Groups(("healthy", "at risk"))


def test_the_default_is_decades_where_the_groups_allow():
    bands = Bands.of(FIVE_YEARS)
    assert bands.labels == ("0-9", "10-19", "20-29", "30-39", "40-49", "50-59", "60-69", "70+")
    assert bands.index.tolist() == np.repeat(range(8), 2).tolist()
    assert bands.total(np.arange(16.0)).tolist() == list(range(1, 30, 4))


@pytest.mark.parametrize("groups", [Groups.from_limits([0, 18, 60]), ADULTS, RISKS])
def test_otherwise_each_group_is_a_band(groups):
    assert Bands.of(groups).labels == groups.labels


def test_labels_name_only_the_ages_that_are_there():
    assert Bands.of(ADULTS, [0, 60]).labels == ("18-59", "60-79")
    assert Bands.of(ADULTS, [18, 40]).labels == ("18-39", "40-79")


@pytest.mark.parametrize(
    ("groups", "limits", "message"),
    [
        (FIVE_YEARS, [0, 18], "18 cuts through 15-19"),
        (FIVE_YEARS, [0, 80], r"80 cuts through 75\+"),
        (FIVE_YEARS, [20, 60], "leaves younger people in no band"),
        (ADULTS, [0, 18], "no group is in the band that starts at 0"),
        (ADULTS, [18, 80], "no group is in the band that starts at 80"),
        (RISKS, [0, 60], "not adjoining ages"),
    ],
)
def test_limits_that_do_not_fit_the_groups_are_refused(groups, limits, message):
    with pytest.raises(InputError, match=f"bands: .*{message}"):
        Bands.of(groups, limits)


def test_values_go_by_band():
    bands = Bands.of(FIVE_YEARS, [0, 20, 60])
    assert bands.values({"20+": 0.8}, "max_uptake", 1).tolist() == [1, 0.8, 0.8]
    with pytest.raises(InputError, match=r"max_uptake: .*cuts through 60\+.*`bands`"):
        bands.values({"65+": 0.8}, "max_uptake", 1)


def test_a_mean_is_weighted_by_people_and_is_zero_for_a_band_of_nobody():
    bands = Bands.of(FIVE_YEARS, [0, 10])
    people = np.array([1.0, 3.0] + [0.0] * 14)
    assert bands.mean(np.arange(16.0), people).tolist() == [0.75, 0]
