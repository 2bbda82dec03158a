"""One matrix for many districts."""

import numpy as np
import pytest
import xarray as xr

from tests.data.files import load, load_tables, save, square
from vaxflow.errors import InputError

MATRIX = square([[5, 3], [1, 6]], ["0-17", "18+"])
DISTRICTS = "district,0-17,18+\nYoung,500,500\nOld,250,1750\nUsual,250,750\n"


def test_contacts_follow_each_groups_share_of_the_people(tmp_path):
    dataset = load_tables(tmp_path, MATRIX, DISTRICTS)
    expected = [[[10, 2], [2, 4]], [[2.5, 3.5], [0.5, 7]], [[5, 3], [1, 6]]]
    np.testing.assert_allclose(dataset.contacts, expected)
    assert "One matrix serves every region" in dataset.notes
    some = load_tables(tmp_path, MATRIX, DISTRICTS, regions=["Old", "Young"])
    xr.testing.assert_equal(some, dataset.sel(region=["Old", "Young"]))


def test_the_matrix_may_have_a_population_of_its_own(tmp_path):
    own = save(tmp_path / "own.csv", "age,population\n0-17,1\n18+,3\n")
    dataset = load_tables(tmp_path, MATRIX, DISTRICTS, regions=["Young"], matrix_population=own)
    np.testing.assert_allclose(dataset.contacts, [[[10, 2], [2, 4]]])


def test_one_chosen_region_owns_the_matrix_and_the_notes_say_so(tmp_path):
    dataset = load_tables(tmp_path, MATRIX, DISTRICTS, regions=["Usual"])
    assert "taken as that of Usual, and is not adjusted" in dataset.notes


def test_named_groups_are_adjusted_by_label(tmp_path):
    matrix = square([[6, 1], [3, 5]], ["Adults", "Children"])
    dataset = load_tables(tmp_path, matrix, DISTRICTS.replace("0-17,18+", "children,adults"))
    np.testing.assert_allclose(dataset.contacts[0], [[10, 2], [2, 4]])


def test_prems_matrix_serves_a_countrys_districts(tmp_path):
    kenya = load("prem", regions=["KEN"])
    people = kenya.population.data[0]
    older = people * np.linspace(0.1, 1, 16)
    rows = [["county", *kenya.group.data], ["Usual", *people / 7], ["Older", *older]]
    path = save(tmp_path / "counties.csv", rows)
    dataset = load("prem", country="Kenya", population=path)
    assert dataset.region.data.tolist() == ["Usual", "Older"]
    np.testing.assert_allclose(dataset.contacts[0], kenya.contacts[0])
    np.testing.assert_array_equal(dataset.life_expectancy[1], kenya.life_expectancy[0])
    totals = dataset.contacts.data[1] * older[:, None]
    np.testing.assert_allclose(totals, totals.T)
    np.testing.assert_allclose(dataset.contacts_by_setting.sum("setting"), dataset.contacts, 1e-5)
    one = load("prem", country="KEN", population=path, regions=["Older"])
    xr.testing.assert_equal(one, dataset.sel(region=["Older"]))
    with pytest.raises(InputError, match="`country: KEN`"):
        load("prem", regions=["KEN"], population=path)
