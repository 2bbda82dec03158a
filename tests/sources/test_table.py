"""The `table` source: its options, its refusals and published files."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.data import files
from tests.data.files import (
    CONTACTS,
    GROUPS,
    load,
    load_tables,
    long_contacts,
    long_population,
    save,
    square,
)
from tests.support import reference
from vaxflow.data import read_life_expectancy, read_population
from vaxflow.errors import InputError

TWO = "group,population\nyoung,100\nold,300\n"
THREE = square(np.ones((3, 3)).tolist(), ["0-17", "18-59", "60+"])


def two_groups(tmp_path, matrix, **keys):
    return load_tables(tmp_path, square(matrix, ["young", "old"]), TWO, **keys)


def test_orientation_is_declared_and_checked(tmp_path):
    right = two_groups(tmp_path, [[2, 6], [2, 4]])
    assert right.contacts.data.tolist() == [[[2, 6], [2, 4]]]
    assert "warnings" not in right.attrs
    for reciprocal in (True, False):
        with pytest.raises(InputError, match=r"transposed.*`rows: participant`.*`accept: \[transp"):
            two_groups(tmp_path, [[2, 6], [2, 4]], rows="contact", reciprocal=reciprocal)
    wrong = two_groups(tmp_path, [[2, 6], [2, 4]], rows="contact", accept=["transposed"])
    assert wrong.contacts.data.tolist() == [[[2, 2], [6, 4]]]
    with pytest.raises(InputError, match="`rows` is required"):
        two_groups(tmp_path, [[2, 6], [2, 4]], rows=None)


def test_reciprocity_balances_totals(tmp_path):
    dataset = two_groups(tmp_path, [[2, 3], [2, 4]], reciprocal=True)
    assert dataset.contacts.data.tolist() == [[[2, 4.5], [1.5, 4]]]


def test_named_groups_are_joined_by_label_in_the_populations_order(tmp_path):
    dataset = load_tables(tmp_path, square([[4, 3], [2, 1]], ["Old", "Young"]), TWO)
    assert dataset.group.data.tolist() == ["young", "old"]
    assert dataset.contacts.data.tolist() == [[[1, 2], [3, 4]]]


def test_twelve_numbered_groups_stay_apart(tmp_path):
    matrix = (np.arange(144).reshape(12, 12).T / 8).tolist()
    population = [["group", "population"], *sorted([str(i), i] for i in range(1, 13))]
    dataset = load_tables(tmp_path, square(matrix, range(1, 13)), population)
    assert dataset.population.data.tolist() == [list(range(1, 13))]
    assert dataset.contacts.data.tolist() == [matrix]


def test_other_limits_are_never_joined_by_position(tmp_path):
    population = "group,population\n0-19,200\n20-64,450\n65+,100\n"
    with pytest.raises(InputError, match=r"contacts are for 0-17, 18-59.*population is for 0-19"):
        load_tables(tmp_path, THREE, population)
    dataset = load_tables(tmp_path, THREE, population, age_groups=[0, 18, 60])
    np.testing.assert_allclose(dataset.population, [[180, 420, 150]])
    assert "20-64 is split at 60" in dataset.notes


def test_a_population_in_five_year_bands_is_summed_and_kept(tmp_path):
    population = [["age", "population"], *([age, 50] for age in range(0, 85, 5))]
    dataset = load_tables(tmp_path, THREE, population)
    assert dataset.population.data.tolist() == [[180, 420, 250]]
    assert dataset.fine_group.data[-1] == "80+"
    assert "15-19 is split at 18" in dataset.notes


def test_a_matrix_without_labels_says_what_it_takes(tmp_path):
    population = [["age", "population"], *([age, 1] for age in (0, 10, 20))]
    load_tables = partial(files.load_tables, accept=["transposed"])
    with pytest.raises(InputError, match=r"2 groups and no labels.*`matrix_groups`"):
        load_tables(tmp_path, "1,2\n3,4\n", population)
    dataset = load_tables(tmp_path, "1,2\n3,4\n", population, matrix_groups=[20, 0])
    assert dataset.population.data.tolist() == [[2, 1]]
    assert dataset.contacts.data.tolist() == [[[4, 3], [2, 1]]]
    dataset = load_tables(tmp_path, "1,2\n3,4\n", population, age_groups=[0, 20])
    assert dataset.contacts.data.tolist() == [[[1, 2], [3, 4]]]
    dataset = load_tables(tmp_path, "1,2\n3,4\n", TWO)
    assert "taken to have the population's groups: young, old" in dataset.warnings


def test_a_wide_table_keeps_every_named_group(tmp_path):
    path = save(tmp_path / "a.csv", "region,men,women,n,total\nA,1,2,3,6\n")
    assert read_population(path).population[0].to_series().to_dict() == {
        "men": 1,
        "women": 2,
        "n": 3,
    }


def test_the_users_credit_reaches_the_dataset(tmp_path):
    credit = {"citation": "Our survey, 2024", "licence": "CC BY 4.0"}
    dataset = load_tables(tmp_path, "1,2\n3,4\n", TWO, reciprocal=True, **credit)
    assert {key: dataset.attrs[key] for key in credit} == credit


def test_one_group(tmp_path):
    dataset = load_tables(tmp_path, "12.5\n", "group,population\nall,100\n")
    assert (dataset.contacts.item(), dataset.population.item()) == (12.5, 100)


def test_settings_are_kept_and_added_up(tmp_path):
    header, *rows = long_contacts()
    both = [[*row, setting] for row in rows for setting in ("Work", "home")]
    dataset = load_tables(tmp_path, [[*header, "setting"], *both], rows="contact")
    assert dataset.setting.data.tolist() == ["home", "work"]
    expected = np.swapaxes(list(CONTACTS.values()), 1, 2)
    np.testing.assert_array_equal(dataset.contacts_by_setting[:, 1], expected)
    np.testing.assert_array_equal(dataset.contacts, 2 * expected)


def changed(rows, row, column, value):
    rows[row - 1][column] = value
    return rows


@pytest.mark.parametrize(
    ("contacts", "population", "message"),
    [
        (changed(long_contacts(), 3, 3, -1), None, "contacts.csv, row 3.*'-1' is negative"),
        (changed(long_contacts(), 33, 3, ""), None, "contacts.csv, row 33.*value is missing"),
        (changed(long_contacts(), 3, 3, "1,5"), None, "mix a decimal point with a decimal comma"),
        (changed(long_contacts(), 3, 0, ""), None, "row 3: 'region' is empty"),
        (changed(long_contacts(), 1, 3, "deaths"), None, "no column 'contacts'"),
        (long_contacts()[:-1], None, r"'NA', group '15\+', contact_group '15\+' is missing"),
        (long_contacts() + long_contacts()[4:5], None, "row 34: .* is repeated from row 5"),
        (long_contacts()[:1], None, "no rows under the header"),
        (long_contacts(GROUPS[:3]), None, "the groups differ"),
        (square(CONTACTS["NA"])[:-1], None, "must be square"),
        ("0-4,5+\n1,2\n3,4\n5,6\n", None, "must be square"),
        (changed(square(CONTACTS["NA"]), 3, 2, ""), None, "row 3, column '5-9'.*missing"),
        (changed(square(CONTACTS["NA"]), 1, 4, "15-99"), None, "overlap"),
        (square(CONTACTS["NA"]), None, "serves one region.*`regions`"),
        ("0,0\n0,0\n", TWO, "no transmission"),
        (None, changed(long_population(), 3, 2, 0), "population.csv: the group '5-9'.*is empty"),
        (None, long_population()[:5], "population.csv: there is no region 'NA'"),
        (None, long_population(["0-4", "5-9", "10-14", "NA"]), "row 5: the group is 'NA'"),
        (None, long_population(["0-4", "8-May", "10-14", "15+"]), "a spreadsheet"),
        (None, long_population(["a", "b", "c", "d"]), "the groups differ"),
        (None, [*long_population()[:-1], [], ["NA", "15+"]], "row 10.*value is missing"),
        (None, changed(long_population(), 1, 2, "deaths"), "no column 'population'"),
        (None, "region,0-4,5-9,10-14,15 let\nNA,1,2,3,4\n", "'15 let' stands among the ages"),
        (None, "age,population\n0,1\n10,1\n", "serves one region"),
        (None, "group,population,Population\n0+,1,2\n", "have the same meaning"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_bad_tables(tmp_path, contacts, population, message):
    with pytest.raises(InputError, match=message):
        load_tables(tmp_path, contacts, population)


def test_an_empty_group_can_be_merged(tmp_path):
    dataset = load_tables(tmp_path, None, changed(long_population(), 3, 2, 0), age_groups=[0, 10])
    assert dataset.population.data[0].tolist() == [4131200, 3198 + 15429]


def test_a_region_without_contacts_gets_a_warning(tmp_path):
    dataset = load_tables(tmp_path, None, [*long_population(), ["Peru", "0+", 1]])
    assert "other regions, which are not used: Peru" in dataset.warnings


def test_a_lost_lower_limit_gets_a_warning(tmp_path):
    rows = [["lower.age.limit", "population"], *([a, 1] for a in range(0, 80, 5) if a != 35)]
    assert "30-39 is twice as wide" in read_population(save(tmp_path / "a.csv", rows)).warnings


def test_years_and_variants_of_a_un_table(tmp_path):
    rows = [["LocID", "ISO3_code", "Location", "Variant", "Time", "AgeGrp", "PopMale", "PopTotal"]]
    rows += [
        [*place, variant, year, "0+", 0, year - 2000 + extra]
        for place in ([900, "", "World"], [380, "ITA", "Italy"])
        for variant, extra in (("High", 9), ("Medium", 0.001))
        for year in (2030, 2040)
    ]
    path = save(tmp_path / "un.csv", rows)
    assert load("table", population=path, year=2040).population.to_series().to_dict() == {
        ("ITA", "0+"): 40001
    }
    assert read_population(path, ["World"], year=2033, nearest_year=True).population.item() == 30001
    assert read_population(path, year=2030, thousands=False).population.item() == 30.001
    for year, message in ((None, r"several years \(2030, 2040\)"), (2035, "no rows for 2035")):
        with pytest.raises(InputError, match=message):
            load("table", population=path, year=year)


@pytest.mark.parametrize(
    ("rows", "years"),
    [
        ("group,life_expectancy\n0-19,70\n20-59,40\n60+,10", [70, 40, 10]),
        ("group,life_expectancy\n0-59,50\n60+,10", [50, 50, 10]),
        ("group,life_expectancy\n0-4,78\n5-19,70\n20-59,40\n60+,10", [72, 40, 10]),
        # 100 - age, whose mean over a triangle from 60 to 100 is two thirds of 40.
        ("age,ex\n0,100\n50,50\n100,0", [90, 60, 80 / 3]),
    ],
)
def test_life_expectancy(tmp_path, rows, years):
    population = save(tmp_path / "p.csv", "age,population\n0,1\n20,1\n60,1\n")
    dataset = load("table", population=population, life_expectancy=save(tmp_path / "e.csv", rows))
    np.testing.assert_allclose(dataset.life_expectancy, [years], atol=0.005)


def test_life_expectancy_of_one_group_and_no_region_serves_every_region(tmp_path):
    population = read_population(save(tmp_path / "p.csv", "region,group,n\nA,all,1\nB,all,2\n"))
    path = save(tmp_path / "e.csv", "group,life_expectancy\nall,40\n")
    assert read_life_expectancy(path, population).data.tolist() == [[40], [40]]


def test_life_expectancy_in_other_groups_is_refused(tmp_path):
    population = read_population(save(tmp_path / "p.csv", "age,population\n0,1\n20,1\n"))
    path = save(tmp_path / "e.csv", "group,life_expectancy\n0-17,70\n18+,40\n")
    with pytest.raises(InputError, match="life expectancy is for the groups 0-17, 18"):
        read_life_expectancy(path, population)


@pytest.fixture(scope="module")
def world():
    folder = reference("world_2020")
    return load_tables(folder, folder / "contacts.csv", folder / "population.csv")


def test_the_world_agrees_with_pandas(world):
    plain = pd.read_csv(reference("world_2020", "contacts.csv"), index_col=[0, 1, 2]).contacts
    assert world.contacts.to_series().to_dict() == plain.to_dict()
    assert "warnings" not in world.attrs


@pytest.mark.parametrize("country", ["India", "Peru"])
def test_files_as_their_authors_saved_them(world, country):
    folder = reference("world_2020", "as_published")
    path, code = folder / f"{country}_all.csv", country[:3].upper()
    dataset = load_tables(folder, path, folder / "poptotal_summarized.csv", regions=[country])
    assert dataset.group.data.tolist() == world.group.data.tolist()
    np.testing.assert_array_equal(dataset.population[0], world.population.sel(region=code))
    np.testing.assert_array_equal(dataset.contacts[0], pd.read_csv(path, index_col=0))


def test_a_code_outranks_a_wrong_name_and_a_missing_code_is_not_namibia():
    path = reference("world_2020", "as_published", "poptotal_summarized.csv")
    wanted = ["South Korea", "Namibia", "Channel Islands", "PRK"]
    dataset = read_population(path, wanted)
    totals = dataset.population.sum("group")
    assert totals.data.tolist() == [51269183, 2540916, 173859, 25778815]
    assert "the row of PRK is named 'South Korea'" in dataset.warnings


@pytest.mark.parametrize(
    "path",
    [
        ("wpp", "WPP2019_POP_F07_1_POPULATION_BY_AGE_BOTH_SEXES.xlsx"),
        ("prem2021", "pop", "popage_total2020.csv"),
    ],
)
def test_the_uns_wide_tables_equal_the_clean_one(world, path):
    keys = {"regions": world.region.data.tolist(), "age_groups": list(range(0, 80, 5))}
    dataset = load("table", population=reference(*path), year=2020, **keys)
    np.testing.assert_array_equal(dataset.population, world.population)


def test_the_uns_long_table():
    path = reference("wpp", "WPP2019_PopulationByAgeSex_Medium.csv")
    dataset = read_population(path, year=2016)
    assert dataset.sizes["group"] == 21
    assert not {"Africa", "World"} & set(dataset.region.data)
    assert dataset.population.sel(region="Afghanistan", group="0-4") == 5528751
    xr.testing.assert_equal(read_population(path, ["AF"], year=2016), dataset.isel(region=[0]))
