from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vaxflow.errors import InputError
from vaxflow.labels.ages import age_range, canonical_groups
from vaxflow.labels.dates import repair_dates
from vaxflow.plugin import Groups

SPELLINGS = {
    (0, 5): "0-4|0–4|0 - 4|00-04|[0,5)|[0, 5)|[0,4]|0 to 4|0_4|0-4 years|Age 0-4|<5|under 5|"
    "Y_LT5|≤4|0 to <5|0-4y",
    (75, inf): "75+|75 +|age75+|[75,Inf)|75 and over|75 years and over|75 or older|75plus|>=75|"
    "≥75|Y_GE75",
    (7, 8): "7|age7|7.0|7 years",
}


@pytest.mark.parametrize(
    ("label", "years"), [(a, years) for years, text in SPELLINGS.items() for a in text.split("|")]
)
def test_spellings(label, years):
    assert age_range(label) == years


@pytest.mark.parametrize(
    "label", ["", "adults", "9-5", "2020", "1.5", "-4", "0-4 male", "0-5 months"]
)
def test_other_labels_are_not_ages(label):
    assert age_range(label) is None


@pytest.mark.parametrize(
    "typed",
    [
        "0|18|60",
        "age0|age18|age60",
        "age0|age18|age60+",
        "0-18|18-60|60+",
        "0-18|18-60|>60",
        "<18|18-59|over 59",
        "<18|18-59|over 60",
    ],
)
def test_labels_are_read_together(typed):
    assert canonical_groups(typed.split("|")) == (["0-17", "18-59", "60+"], [0, 1, 2])


def test_ages_are_ordered_as_numbers():
    groups, positions = canonical_groups(["10-14", "100+", "15-99", "5-9"])
    assert (groups, positions) == (["5-9", "10-14", "15-99", "100+"], [1, 3, 2, 0])


@pytest.mark.parametrize("prefix", ["", "age", "Y"])
def test_counted_groups_are_not_ages(prefix):
    labels = [f"{prefix}{i}" for i in range(1, 13)]
    assert canonical_groups(sorted(labels))[0] == labels
    assert Groups(tuple(labels)).ages is None


def test_single_years_end_open():
    assert canonical_groups([str(age) for age in range(91)])[0][-2:] == ["89", "90+"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [("0-17|15-59|60+", "'0-17' and '15-59' overlap"), ("0-4|10+", "no group covers the ages 5-9")],
)
def test_gaps_and_overlaps(typed, message):
    with pytest.raises(InputError, match=message):
        canonical_groups(typed.split("|"))


@given(st.lists(st.integers(0, 120), min_size=1, max_size=30, unique=True).map(sorted))
def test_canonical_labels_read_back(limits):
    labels = list(Groups.from_limits(limits).labels)
    assert canonical_groups(labels[::-1])[0] == labels
    assert [low for low, _ in Groups(tuple(labels)).ages] == limits


@pytest.mark.parametrize(
    "dates",
    [
        ("9-May", "Oct-14"),
        ("05-Sep", "14-Oct"),
        ("05. Sep", "Okt 14"),
        ("2024-05-09", "2014-10-01 00:00:00"),
        ("5/9/2024", "10/14/2024"),
        ("45421", "41913"),
    ],
)
def test_dates_are_repaired(dates):
    assert repair_dates(["0-4", *dates, "15+"]) == dict(zip(dates, ["5-9", "10-14"], strict=True))


@pytest.mark.parametrize("labels", [["0-4", "9-May", "20+"], ["9-May", "Oct-14"]])
def test_dates_that_nothing_confirms_are_refused(labels):
    with pytest.raises(InputError, match="'9-May' is a date: a spreadsheet"):
        repair_dates(labels)


def test_values_by_group():
    groups = Groups.from_limits([0, 18, 60])
    assert groups.values({"under 60": 1, "60 and over": 0.5}, "p").tolist() == [1, 1, 0.5]
    assert groups.values({"under 60": 2, "60 and over": 3}, "p").tolist() == [2, 2, 3]
    assert groups.values({"60+": 3}, "p", default=0).tolist() == [0, 0, 3]
    for given_values, message in [
        ({"60+": 3}, "no value for 0-17, 18-59"),
        ({"0-64": 1, "65+": 1}, "cuts through 60"),
        ({"0+": 1, "60+": 1}, "both cover"),
        ([1, 2], "2 values for 3 groups"),
    ]:
        with pytest.raises(InputError, match=message):
            groups.values(given_values, "p")
