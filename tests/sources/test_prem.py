"""The `prem` source, against the authors' files and the UN's earlier revision."""

import numpy as np
import pandas as pd
import pytest
import rdata
import xarray as xr

import vaxflow
from tests.data.files import load, save
from tests.support import reference, shipped_config
from vaxflow.data import read_life_expectancy, read_population, un_population
from vaxflow.data.un import exact_life_expectancy, population_between
from vaxflow.errors import InputError
from vaxflow_prem import PremSource
from vaxflow_prem.parameters import PremParameters

FROM_2017 = ["AND", "ATG", "AUS", "HTI", "JPN", "KIR", "LBN", "MCO", "SYC", "TWN"]
AS_PUBLISHED = {"year": 2020, "reciprocal": False}


@pytest.fixture(scope="module")
def world():
    return load("prem", **AS_PUBLISHED)


def r_object(*path):
    return next(iter(rdata.read_rda(reference("prem2021", *path)).values()))


def test_every_country(world):
    assert dict(world.contacts_by_setting.sizes) == {
        "region": 187, "setting": 4, "group": 16, "contact_group": 16
    }  # fmt: skip
    assert world.region[world.edition == "2017"].data.tolist() == FROM_2017
    assert world.region_name.sel(region="NAM") == "Namibia"
    # The UN's 2024 revision has 7.89 billion people in 2020, in these and 50 small places.
    assert 7.8e9 < world.population.sum() < 7.89e9
    assert (world.life_expectancy.diff("group") < 0).all()


@pytest.mark.parametrize("name", ["all", "home", "work", "school", "others"])
def test_the_packaged_matrices_are_the_authors(world, name):
    published = r_object(f"contact_{name}.rdata")
    ours = (
        world.contacts
        if name == "all"
        else world.contacts_by_setting.sel(setting=name.removesuffix("s"))
    )
    assert len(published) == 177
    # The package holds single precision.
    np.testing.assert_allclose(
        ours.sel(region=list(published)), list(published.values()), rtol=2**-24, atol=1e-37
    )


def test_a_country_does_not_depend_on_the_others(world):
    few = load("prem", regions=["UK", "NA", "Japan"], **AS_PUBLISHED)
    xr.testing.assert_equal(few, world.sel(region=["GBR", "NAM", "JPN"]))


def test_years_between_the_uns_are_interpolated_and_say_so():
    before, between, after = (load("prem", regions=["KEN"], year=y) for y in (2020, 2023, 2030))
    first, last = before.population.data[0], after.population.data[0]
    aged_10_to_14_in_2025 = (first[1] + last[3]) / 2
    assert between.population[0, 2] == pytest.approx(0.4 * first[2] + 0.6 * aged_10_to_14_in_2025)
    assert between.population_year.item() == "2023, interpolated between 2020 and 2030"
    assert "interpolated" in between.notes
    assert "interpolated" not in before.notes


def test_settings_are_weighted(world):
    dataset = load("prem", regions=["GBR"], settings={"school": 0, "work": 0.5}, **AS_PUBLISHED)
    home, work, _, other = world.contacts_by_setting.sel(region="GBR").data
    np.testing.assert_allclose(dataset.contacts[0], home + work / 2 + other)
    np.testing.assert_allclose(dataset.contacts_by_setting.sum("setting"), dataset.contacts)


def test_reciprocity_survives_regrouping(world):
    dataset = load("prem", regions=["ITA"], year=2020, age_groups=[0, 18, 60, 80])
    totals = (dataset.contacts * dataset.population).data[0]
    np.testing.assert_allclose(totals, totals.T)
    italy = world.sel(region="ITA")
    np.testing.assert_allclose(totals.sum(), (italy.contacts * italy.population).sum())
    np.testing.assert_allclose(dataset.population[0, -1], italy.fine_population[16:].sum())
    assert dataset.life_expectancy[0, -1] < italy.life_expectancy[-1] - 1


def test_shutting_schools_lowers_r():
    config = shipped_config(file="config/examples/school_closure.yaml")
    found = vaxflow.solve(config, "schools_shut").basic_reproduction_number.sel(region="GBR")
    world = load("prem", regions=["GBR"])
    usual = world.contacts.sel(region="GBR").data
    shut = usual - world.contacts_by_setting.sel(region="GBR", setting="school").data
    ratio = max(abs(np.linalg.eigvals(shut))) / max(abs(np.linalg.eigvals(usual)))
    assert found.item() == pytest.approx(2.5 * ratio, rel=1e-6)
    assert found.item() == pytest.approx(1.9, abs=0.05)


@pytest.mark.parametrize(("area", "count"), [("", 177), ("urban", 177), ("rural", 174)])
def test_the_authors_r_files(area, count):
    dataset = load("prem", edition=2021, files=reference("prem2021", area), **AS_PUBLISHED)
    published = r_object(area, f"contact_work{'_' * bool(area)}{area}.rdata")
    assert dataset.sizes["region"] == count
    work = dataset.contacts_by_setting.sel(region=list(published), setting="work")
    np.testing.assert_array_equal(work, list(published.values()))
    assert ("the population is the whole country's" in dataset.attrs.get("warnings", "")) == bool(
        area
    )


def test_the_authors_urban_and_rural_populations_make_their_total():
    def people(area, name):
        path = reference("prem2021", "pop", f"{name}.rdata")
        files = reference("prem2021", area)
        dataset = load("prem", files=files, population=path, regions=["KEN"], year=2020)
        assert "warnings" not in dataset.attrs
        return dataset.population.data

    parts = people("urban", "popUrban") + people("rural", "popRural")
    np.testing.assert_allclose(parts, people("", "poptotal"), rtol=1e-3)


@pytest.mark.filterwarnings("ignore:Workbook contains no default style")
def test_the_authors_workbooks(world):
    paths = [reference("prem2017", f"MUestimates_all_locations_{i}.xlsx") for i in (1, 2)]
    dataset = load("prem", edition=2017, files=list(map(str, paths)), **AS_PUBLISHED)
    assert dataset.sizes["region"] == 152
    # The second workbook has no header row.
    for code, sheet, path, header in [
        ("COG", "Congo", paths[0], 0),
        ("ZWE", "Zimbabwe", paths[1], None),
    ]:
        expected = pd.read_excel(path, sheet, header=header)
        np.testing.assert_array_equal(dataset.contacts.sel(region=code), expected)
    np.testing.assert_allclose(
        world.contacts.sel(region=FROM_2017), dataset.contacts.sel(region=FROM_2017), rtol=2**-24
    )


@pytest.mark.slow
def test_the_workbooks_settings_add_up():
    dataset = load("prem", files=reference("prem2017"))
    assert set(dataset.edition.data) == {"2017"}
    np.testing.assert_allclose(dataset.contacts_by_setting.sum("setting"), dataset.contacts)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"regions": ["Congo"]}, "ambiguous"),
        ({"regions": ["Japan"], "edition": 2021}, "no region 'Japan'"),
        ({"edition": 2017}, "needs `files`"),
        ({"year": 1900}, "1950"),
        ({"settings": {"schools": 0}}, "Did you mean 'school'"),
        ({"settings": dict.fromkeys(["home", "work", "school", "other"], 0)}, "leaves no contacts"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(InputError, match=message):
        load("prem", **keys)


@pytest.mark.parametrize(
    ("files", "keys", "message"),
    [
        (["contact_all.rdata"], {"edition": 2017}, "no file of Prem's 2017 edition"),
        (["contact_all.rdata"], {"settings": {"school": 0}}, "`settings` needs the files"),
        (["contact_home.rdata"], {}, "no `other` matrix"),
        (["urban", "rural"], {}, "mixes the matrices of 2021 rural and 2021 urban"),
    ],
)
def test_wrong_files(files, keys, message):
    with pytest.raises(InputError, match=message):
        load("prem", files=[str(reference("prem2021", name)) for name in files], **keys)


def test_a_damaged_file(tmp_path):
    with pytest.raises(InputError, match="not an R data file"):
        load("prem", files=save(tmp_path / "contact_all.rdata", "404: Not Found"))


def test_a_constant_death_rate_leaves_its_inverse_at_every_age():
    np.testing.assert_allclose(exact_life_expectancy(np.full(4, 0.02), [0, 1, 5, 10]), 50)


def test_life_expectancy_is_near_the_uns_own_life_tables():
    """The revisions differ, so this takes countries that have long registered their deaths."""
    ours = un_population(["ITA", "JPN", "SWE", "USA", "FRA", "AUS"], 2010)
    path = reference("wpp", "WPP2019_MORT_F16_1_LIFE_EXPECTANCY_BY_AGE_BOTH_SEXES.xlsx")
    periods = [read_life_expectancy(path, ours, year=year) for year in (2007, 2012)]
    difference = abs(ours.life_expectancy - sum(periods) / 2).isel(group=slice(16))
    assert difference.max() < 0.4


def test_populations_are_near_the_earlier_revision(world):
    path = reference("world_2020", "population.csv")
    earlier = read_population(path).population.sum("group")
    ratio = world.population.sum("group") / earlier
    assert ratio.size > 160
    assert abs(ratio - 1).median() < 0.03
    assert ((ratio > 0.7) & (ratio < 1.4)).all()


@pytest.mark.slow
def test_interpolation_is_near_the_uns_own_year():
    table = pd.read_excel(reference("wpp", "WPP2019_POP_F07_1_POPULATION_BY_AGE_BOTH_SEXES.xlsx"))
    table = table[table["Type"].astype(str).str.startswith("Country")]
    first, true, last = (
        table[table["Year"] == year].iloc[:, 8:].to_numpy(float) for year in (2010, 2015, 2020)
    )
    misses = abs(population_between(first, last, 0.5)[:, :16] / true[:, :16] - 1)
    assert np.quantile(misses, [0.5, 0.95]) == pytest.approx([0.008, 0.065], abs=0.0005)
    assert (population_between(first, last, 0) == first).all()
    assert (population_between(first, last, 1) == last).all()


def test_an_open_contact_group_is_split_by_the_uns_finer_ages(world):
    dataset = load("prem", regions=["ITA"], age_groups=[0, 80, 100], year=2020)
    fine = world.fine_population.sel(region="ITA").data
    assert dataset.population.data[0] == pytest.approx([sum(fine[:16]), sum(fine[16:20]), fine[20]])
    with pytest.raises(InputError, match=r"100\+ cannot be split at 105"):
        load("prem", regions=["ITA"], age_groups=[0, 105])


def test_a_populations_decimal_mark_and_unit_can_be_declared(tmp_path):
    path = tmp_path / "people.csv"
    path.write_text("group;population\n0-19;1,234\n20+;5,000\n")
    keys = {"decimal": ",", "population_in_thousands": True, "age_groups": [0, 20]}
    dataset = load("prem", regions=["ITA"], population=path, **keys)
    assert dataset.population.data[0] == pytest.approx([1234, 5000])


def test_by_default_the_year_is_2026_and_contacts_made_are_contacts_received():
    japan = load("prem", regions=["JPN"])
    totals = (japan.contacts * japan.population).data[0]
    np.testing.assert_allclose(totals, totals.T)
    assert japan.population_year.item().startswith("2026")


@pytest.mark.parametrize("settings", [{"school": 0}, {"work": 1.5}])
def test_normal_life_is_the_same_dataset_without_weights(settings):
    usual = PremParameters(regions=["GBR"], year=2030)
    weighted = PremParameters(regions=["GBR"], year=2030, settings=settings)
    assert PremSource().normal_life(weighted).model_dump() == usual.model_dump()
    assert PremSource().normal_life(usual) is None
