"""Tables that invite a wrong reading: each gives the right values, a warning or a refusal."""

import pytest

from tests.data.files import load, load_tables, save
from vaxflow.data import read_population
from vaxflow.data.r0 import read_r0
from vaxflow.errors import InputError

PEOPLE = "group,population\n0-17,100\n18+,400\n"
SEXES = "sex,age,population\nm,0-17,40\nm,18+,150\nf,0-17,60\nf,18+,250\n"


def contacts(column, **values):
    """A long table with one matrix of equal cells for each label in `column`."""
    groups = ("0-17", "18+")
    rows = [[key, a, b, value] for key, value in values.items() for a in groups for b in groups]
    return [[column, "group", "contact_group", "contacts"], *rows]


@pytest.mark.parametrize(
    "text",
    [
        "age,Population (%),Count\n0-17,20,100\n18+,80,400",
        "age,Population (male),Population (female)\n0-17,40,60\n18+,150,250",
        "age,population\nTotal population,500\n0-17,100\n18+,400",
        "age,population\n0-17,100\n18+,400\nInsgesamt,500",
        SEXES + "All persons,0-17,100\nAll persons,18+,400",
        SEXES.replace("250", "249") + "unknown,0-17,0\nunknown,18+,1",
        "region,0-17,18+\nItaly,100,400\nTotal,100,400",
        "unit,sex,age,geo,TIME_PERIOD,OBS_VALUE\nNR,T,Y_LT18,IT,2020,100\nNR,T,Y_GE18,IT,2020,400",
        ",population\n0-17,100\n18+,400",
        "age,value,unit\n0-17,0.1,thousands\n18+,0.4,thousands",
        "A town (1000 households sampled)\nage,population\n0-17,100\n18+,400",
        "Population (thousands of people)\nage,population\n0-17,0.1\n18+,0.4",
        "age,population,source\n0-17,100,2020\n18+,400,census",
        "age,population,cases,deaths\n0-17,100,9,0\n18+,400,8,1",
        "```\nage,population\n0-17,\uff11\uff10\uff10\n18+,400\n```",
        *(f"age,population\n0-17,100\n{last},400" for last in ("18", "18-", "+18", "18 y más")),
        "age,population\n0 à 17 ans,100\n18 ans et plus,400",
    ],
)
def test_the_same_population(tmp_path, text):
    dataset = read_population(save(tmp_path / "a.csv", text))
    people = dataset.population
    assert people.data.tolist() == [[100, 400]]
    assert people.group.data.tolist() == ["0-17", "18+"]
    assert "warnings" not in dataset.attrs


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("age,Italy,Peru,Total\n0-17,1,100,101\n18+,2,400,402", "PER"),
        ("age,North,South,Total\n0-17,1,100,101\n18+,2,400,402", "South"),
        ("age,Peru,Total\n0-17,100,100\n18+,400,400", "PER"),
        (",Italy,Peru\n0-17,1,100\n18+,2,400", "PER"),
        (",0-17,18+\nNorth,1,2\nSouth,100,400", "South"),
        ("nation,0-17,18+\nItaly,1,2\nPeru,100,400", "Peru"),
        ("region,country,0-17,18+\nAmericas,Chile,1,2\nAmericas,Peru,100,400", "Peru"),
        ("country,state,0-17,18+\nUSA,Ohio,1,2\nUSA,Utah,100,400", "Utah"),
    ],
)
def test_a_region_gets_its_own_people(tmp_path, text, wanted):
    people = read_population(save(tmp_path / "a.csv", text), [wanted]).population
    assert people.data.tolist() == [[100, 400]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SEXES + "MF,0-17,100\nMF,18+,400", "sexes m, f, MF are not understood"),
        (SEXES + ",0-17,1\n,18+,1", "row 6: the sex is empty"),
        ("age,population,notes\n0-17,10,500\n18+,40,500", "row 2: '10,500' may be one number"),
        ("age,population,by\n0-17,9500,UN\n18+,40,500,\nx,1,", "row 3: '40,500' may be one"),
        ("region,0-17,18+,notes\nItaly,1,500,30000\nPeru,2,3,", "'1,500' may be one number"),
        ("Gemeinde,0-17,18+\nUlm,1,2", "no region 'Italy'"),
        ("nation,age,population\nPeru,0+,1", "no region 'Italy'"),
        ("age,value,unit\n0-17,1,NR\n18+,4,PC", "mixes the units"),
    ],
)
def test_a_population_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_population(save(tmp_path / "a.csv", text), ["Italy"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PEOPLE + "Unknown,3", "'Unknown' is not understood as ages"),
        ("age,a,b,Total\n0-17,1,2,3\n18+,1,2,3", "only the total is read"),
        ("region,0-17,18+\nUK,1,2\nUnited Kingdom,1,2", "seem to be one region"),
    ],
)
def test_a_population_is_warned_of(tmp_path, text, message):
    assert message in read_population(save(tmp_path / "a.csv", text)).warnings


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (contacts("setting", home=1, work=2, all_locations=3), ""),
        (contacts("setting", urban=4, rural=2, overall=3), ""),
        (contacts("setting", home=1, total=3), "do not add up to the total"),
        (contacts("year", **{"2010": 1, "2020": 3}), ""),
        (contacts("year", **{"2006": 3}), ""),
        (",0-17,18+,All\n0-17,3,3,6\n18+,3,3,6\nAll,6,6,12", ""),
    ],
)
def test_contacts_count_once(tmp_path, table, warning):
    dataset = load_tables(tmp_path, table, PEOPLE, year=2020)
    assert (dataset.contacts == 3).all()
    assert warning in dataset.warnings if warning else "warnings" not in dataset.attrs


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (contacts("setting", urban=4, rural=2), {}, "differ in 'setting'.*urban, rural"),
        (contacts("year", **{"2010": 1, "2020": 3}), {}, "several years"),
        ("group,contact_group,contacts,note\n0+,0+,1,5", {}, "'1,5' may be one number"),
        ("1,2\n3,4", {"age_groups": [0, 20]}, "Declare them with `matrix_groups`"),
    ],
)
def test_contacts_are_refused(tmp_path, table, keys, message):
    with pytest.raises(InputError, match=message):
        load_tables(tmp_path, table, PEOPLE, **keys)


def test_r0_is_not_the_end_of_its_interval(tmp_path):
    both = save(tmp_path / "a.csv", "country,R0 (lower),R0 (mean)\nItaly,1.5,2")
    assert read_r0(both, ["ITA"]) == {"ITA": 2}
    for text, message in (
        ("country,R0 (lower 95%),best\nItaly,1.5,2", "no column 'r0'"),
        ("country,R0,source\nItaly,2,5", "'2,5' may be one number"),
        ("nation,R0\nPeru,2", "no r0 for ITA"),
    ):
        with pytest.raises(InputError, match=message):
            read_r0(save(tmp_path / "a.csv", text), ["ITA"])


def test_life_expectancy_that_would_be_too_long(tmp_path):
    people = save(tmp_path / "people.csv", "group,population\n0-59,4\n60+,1")
    short = save(tmp_path / "a.csv", "age,ex\n0,80\n60,24")
    dataset = load("table", population=people, life_expectancy=short)
    assert "ends at the exact age 60" in dataset.warnings
    at_death = save(tmp_path / "b.csv", "group,life_expectancy\n0-59,81\n60+,86")
    with pytest.raises(InputError, match="not the expected age at death"):
        load("table", population=people, life_expectancy=at_death)


def test_an_r0_that_was_a_date_is_warned_of(tmp_path, caplog):
    read_r0(save(tmp_path / "a.csv", "region,r0\nA,2\nB,45414"), ["A", "B"])
    assert "row 3: r0 is 45414" in caplog.text
