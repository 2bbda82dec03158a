"""Finishing, selecting, regrouping and balancing, against sums over single years of age."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from vaxflow.data import make_reciprocal
from vaxflow.data.dataset import finish_dataset, regions_of, select_regions
from vaxflow.data.regroup import regroup_ages
from vaxflow.errors import InputError
from vaxflow.plugin import Groups

MATRIX = ("group", "contact_group")


def dataset(groups, population, contacts):
    return xr.Dataset(
        {
            "population": (("region", "group"), [population]),
            "contacts": (("region", *MATRIX), [contacts]),
        },
        {"region": ["A"], "group": groups, "contact_group": groups},
    )


def random_dataset(limits, seed, regions=3):
    random, n = np.random.default_rng(seed), len(limits)
    labels = list(Groups.from_limits(limits).labels)
    parts = random.random((regions, 2, n, n))
    return finish_dataset(
        xr.Dataset(
            {
                "population": (("region", "group"), random.uniform(1, 1e6, (regions, n))),
                "life_expectancy": (("region", "group"), random.uniform(1, 80, (regions, n))),
                "contacts": (("region", *MATRIX), parts.sum(axis=1)),
                "contacts_by_setting": (("region", "setting", *MATRIX), parts),
                "contacts_draws": (("region", "draw", *MATRIX), parts),
                "contacts_fitting_draws": (("region", "fitting_draw", *MATRIX), parts),
            },
            {"region": [f"r{i}" for i in range(regions)], "setting": ["home", "work"]}
            | dict.fromkeys(MATRIX, labels),
        )
    )


limits = st.lists(st.integers(1, 95), max_size=12, unique=True).map(lambda a: [0, *sorted(a)])


@settings(max_examples=25)
@given(limits, limits, st.integers(0, 99))
def test_regrouping_agrees_with_single_years(old, new, seed):
    before = random_dataset(old, seed)
    after, region = regroup_ages(before, new), regions_of(before)[1]
    ages = np.arange(100)
    own = np.searchsorted(old, ages, side="right") - 1
    density = np.where(own == len(old) - 1, 99.5 - ages, 1.0)
    share = density / np.bincount(own, density)[own]
    people = region.population[own] * share
    totals = people[:, None] * region.contacts[np.ix_(own, own)] * share
    member = np.eye(len(new))[np.searchsorted(new, ages, side="right") - 1]
    result = regions_of(after)[1]
    np.testing.assert_allclose(result.population, people @ member, rtol=1e-12)
    np.testing.assert_allclose(
        result.contacts * result.population[:, None], member.T @ totals @ member, rtol=1e-12
    )
    np.testing.assert_allclose(
        result.life_expectancy * result.population,
        (people * region.life_expectancy[own]) @ member,
        rtol=1e-12,
    )
    for name in ("contacts_by_setting", "contacts_draws", "contacts_fitting_draws"):
        np.testing.assert_allclose(after[name].data.sum(axis=1), after.contacts, rtol=1e-12)


@settings(max_examples=10)
@given(limits, limits)
def test_a_region_does_not_depend_on_the_others(old, new):
    whole = random_dataset(old, 1, regions=9)
    together = select_regions(make_reciprocal(regroup_ages(whole, new)), ["r7"])
    xr.testing.assert_identical(
        together, make_reciprocal(regroup_ages(select_regions(whole, ["r7"]), new))
    )


def test_regrouping_twice_uses_the_finest_ages():
    fine = random_dataset([0, 5, 15, 60, 80], 0)
    twice, once = (
        regroup_ages(regroup_ages(fine, [0, 60]), [0, 15, 80]),
        regroup_ages(fine, [0, 15, 80]),
    )
    xr.testing.assert_allclose(twice.population, once.population, rtol=1e-14)
    xr.testing.assert_allclose(twice.life_expectancy, once.life_expectancy, rtol=1e-14)
    xr.testing.assert_identical(regroup_ages(once, [0, 15, 80]), once)
    assert regions_of(twice)[0].fine_groups.labels == tuple(fine.group.data)


def test_a_split_says_what_it_assumes():
    result = regroup_ages(
        dataset(["0-19", "20-59", "60+"], [200, 400, 160], np.ones((3, 3))), [0, 18, 80]
    )
    assert result.population.data.tolist() == [[180, 540, 40]]
    assert "population of 0-19 is split at 18, assuming equally many" in result.notes
    assert "contact group 0-19 is split at 18" in result.notes
    assert "60+ is split at 80" in result.warnings


def test_a_lowest_limit_above_zero_leaves_the_young_out():
    contacts = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    result = regroup_ages(dataset(["0-17", "18-59", "60+"], [1, 2, 3], contacts), [18, 60])
    assert result.population.data.tolist() == [[2, 3]]
    assert result.contacts.data.tolist() == [[[5, 6], [8, 9]]]
    assert "People aged 0-17 are left out, and so are all contacts with them" in result.notes


@pytest.mark.parametrize(
    ("groups", "new", "message"),
    [
        (["18-59", "60+"], [0, 60], "go beyond the data"),
        (["0-17", "18-59"], [0, 60], "go beyond the data"),
        (["0-17", "18+"], [0, 100], "cannot be split at 100"),
        (["low", "high"], [0, 60], "needs groups that are ages"),
    ],
)
def test_impossible_limits(groups, new, message):
    with pytest.raises(InputError, match=message):
        regroup_ages(dataset(groups, [1, 2], np.ones((2, 2))), new)


def test_reciprocity_balances_totals():
    balanced = make_reciprocal(dataset(["a", "b"], [100, 300], [[2, 3], [2, 4]]))
    assert balanced.contacts.data.tolist() == [[[2, 4.5], [1.5, 4]]]


@pytest.mark.parametrize("finish", [finish_dataset, lambda raw: regroup_ages(raw, [0, 5])])
def test_each_axis_is_ordered_by_its_own_labels(finish):
    raw = dataset(["5 and over", "[0,5)"], [20, 10], [[3, 4], [1, 2]])
    raw = raw.assign_coords(contact_group=["0 to 4", "5+"]).transpose("contact_group", ...)
    region = regions_of(select_regions(finish(raw), ["A"]))[0]
    assert region.groups.labels == ("0-4", "5+")
    assert (region.population.tolist(), region.contacts.tolist()) == ([10, 20], [[1, 2], [3, 4]])


def test_a_finished_dataset_is_described_and_survives_a_file(tmp_path):
    finished = regroup_ages(random_dataset([0, 5, 15], 0), [0, 15])
    assert all({"long_name", "units"} <= set(v.attrs) for v in finished.variables.values())
    xr.testing.assert_identical(finish_dataset(finished), finished)
    finished.to_netcdf(tmp_path / "a.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "a.nc"), finished)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda d: d.drop_vars("population"), "no `population`"),
        (lambda d: d.rename(contacts="contact"), "Did you mean 'contacts'"),
        (lambda d: d.assign(population=d.population[0]), "by region, group"),
        (lambda d: d.drop_vars("region"), "each with a label"),
        (lambda d: d.isel(region=[0, 0]), "region 'A' occurs twice"),
        (lambda d: d.assign(population=d.population * [1, 0]), "group '5\\+' is empty"),
        (lambda d: d.assign(contacts=d.contacts * [1, -1]), "contact_group '5\\+' is -1"),
        (lambda d: d.assign(contacts=d.contacts * np.nan), "is nan"),
        (lambda d: d.assign(contacts=d.contacts * 0), "no transmission"),
        (lambda d: d.assign_coords(contact_group=["0-9", "10+"]), "contact groups are 0-9"),
        (
            lambda d: d.assign(fine_population=2 * d.population.rename(group="fine_group")),
            "does not add up",
        ),
    ],
)
def test_what_a_source_got_wrong_is_named(damage, message):
    with pytest.raises(InputError, match=message):
        finish_dataset(damage(dataset(["0-4", "5+"], [1, 2], np.ones((2, 2)))))
