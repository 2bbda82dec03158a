"""Countries, years and populations."""

import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support import reference
from tests.survey.helpers import RAW, TABLES, load, matrix, population_file, small
from vaxflow.data import regroup_ages, un_population
from vaxflow.errors import InputError

TWO_COUNTRIES = {
    "hh_common": "hh_id,country\nH1,NA\nH2,UK",
    "sday": "part_id,year\n1,2000\n2,2000\n3,2001\n4,2020",
}


def people(code, year):
    return regroup_ages(un_population([code], year), [0])["population"].item()


def test_each_country_has_the_population_of_its_own_year_and_namibia_is_one(tmp_path):
    dataset = small(tmp_path, TWO_COUNTRIES, age_groups=[0])
    assert list(dataset["region"]) == ["GBR", "NAM"]
    assert "NA is read as Namibia" in dataset.warnings
    assert_allclose(dataset["contacts"].squeeze(), [1, 7 / 3])
    assert_allclose(dataset["population"].squeeze(), [people("GBR", 2020), people("NAM", 2000)])


def test_year_chooses_the_population(tmp_path):
    dataset = small(tmp_path, age_groups=[0], year=2020)
    assert dataset["population"].item() == people("ITA", 2020)


@pytest.mark.parametrize("year", [20, 21, 22])
def test_a_year_may_have_two_digits(tmp_path, year):
    dataset = small(
        tmp_path, {"sday": TABLES["sday"].replace(",2010,", f",{year},")}, age_groups=[0]
    )
    assert dataset["population"].item() == people("ITA", 2000 + year)


def test_a_population_table_is_matched_by_any_name_of_a_country(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("region,group,population\nPeru,0+,1\nNamibia,0+,20\nUnited Kingdom,0+,300\n")
    dataset = small(tmp_path, TWO_COUNTRIES, age_groups=[0], population=path, regions=["NA", "GB"])
    assert dataset["population"].squeeze().to_series().to_dict() == {"NAM": 20, "GBR": 300}


def test_one_unlabelled_population_cannot_serve_two_countries(tmp_path):
    path = population_file(tmp_path, {"0+": 5})
    with pytest.raises(InputError, match="region"):
        small(tmp_path, TWO_COUNTRIES, age_groups=[0], population=path)


def test_a_survey_with_no_country_asks_for_one():
    files = reference("surveys", "zimbabwe")
    with pytest.raises(InputError, match=r"does not say which country.*`regions`"):
        load(files)
    dataset = load(files, regions=["Zimbabwe"], age_groups=[0, 18, 60])
    assert list(dataset["region"]) == ["ZWE"]


def test_a_place_that_is_no_country_asks_for_its_population(tmp_path):
    keys = {"changed": {"hh_common": None}, "regions": ["Manicaland"]}
    with pytest.raises(InputError, match=r"Manicaland.*`population`"):
        small(tmp_path, **keys)
    dataset = small(tmp_path, **keys, population=population_file(tmp_path, {"0-17": 5, "18+": 6}))
    assert list(dataset["region"]) == ["Manicaland"]
    assert_allclose(matrix(dataset), RAW)


def test_a_survey_with_no_year_asks_for_one(tmp_path):
    with pytest.raises(InputError, match="Give `year`"):
        small(tmp_path, {"sday": None})


def test_a_country_that_was_not_surveyed_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"regions: there is no region 'Peru'.*ITA"):
        small(tmp_path, regions=["Peru"])


def test_participants_with_no_country_are_not_dropped_in_silence(tmp_path):
    dataset = small(tmp_path, {"hh_common": "hh_id,country\nH1,IT"})
    assert "1 participant with no country" in dataset.warnings
    assert_allclose(matrix(dataset), [RAW[0], [1, 2]])


def test_two_spellings_of_a_country_are_one_region(tmp_path):
    spelt = small(tmp_path, {"hh_common": TABLES["hh_common"].replace("H2,IT", "H2,Italy")})
    xr.testing.assert_identical(spelt, small(tmp_path))


def test_a_group_with_no_population_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"ITA has nobody aged 18\+"):
        small(tmp_path, population=population_file(tmp_path, {"0-17": 5, "18+": 0}))


def test_people_older_than_a_closed_population_are_left_out(tmp_path):
    dataset = small(tmp_path, population=population_file(tmp_path, {"0-17": 5, "18-59": 6}))
    assert_allclose(matrix(dataset), [RAW[0], [1, 2]])
    assert "1 participant aged 60 or more" in dataset.notes
