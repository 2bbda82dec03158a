import subprocess
import sys

import pycountry
import pytest

from tests.support import reference
from vaxflow.data import country_code, country_name, match_regions, read_table
from vaxflow.errors import InputError
from vaxflow.labels.countries import country_number, find_regions
from vaxflow.labels.country_aliases import ALIASES

NAMES = {
    "GBR": ["UK", "U.K.", "GB", "gbr", "United Kingdom of Great Britain"],
    "NAM": ["NA"],
    "CIV": ["Cote dIvoire", "Côte d’Ivoire", "Ivory Coast"],
    "KOR": ["South Korea", "Republic of Korea", "Korea, Rep."],
    "COG": ["Congo - Brazzaville", "Republic of the Congo"],
    "COD": ["Democratic Republic of Congo"],
    "VEN": ["Venezuela (Bolivarian Republic "],
    "LCA": ["St. Lucia"],
    "VCT": ["St. Vincent & the Grenadines"],
    "USA": ["U.S.A.", "the United States"],
}


@pytest.mark.parametrize("names", [NAMES, ALIASES])
def test_names(names):
    for code, spellings in names.items():
        assert {country_code(name) for name in spellings} == {code}


def test_every_country_is_found_by_its_own_name_and_codes():
    for country in pycountry.countries:
        for name in (country.alpha_2, country.alpha_3, country_name(country.alpha_3)):
            assert country_code(name) == country.alpha_3


def test_names_match_the_codes_of_a_published_table():
    table = read_table(reference("world_2020", "as_published", "poptotal_summarized.csv"))
    table = table[table.iso3c != "NA"]
    pairs = zip(table.country, table.iso3c, strict=True)
    # The authors put South Korea's name on North Korea's row.
    assert [(a, b) for a, b in pairs if country_code(a) != b] == [("South Korea", "PRK")]


def test_both_sides_may_use_any_name():
    labels = ["Niger", "GB", "north", "Namibia"]
    assert match_regions(["NA", "UK", "North", "NER"], labels) == [
        "Namibia",
        "GB",
        "north",
        "Niger",
    ]


@pytest.mark.parametrize(
    ("wanted", "labels", "message"),
    [
        (["Congo"], ["COG"], r"ambiguous.*\(COD\).*\(COG\)"),
        (["Korea"], ["KOR", "PRK"], r"South Korea \(KOR\) or North Korea \(PRK\)"),
        (["KOR"], ["Korea"], "In the data, 'Korea' is ambiguous"),
        (["Itlay"], ["ITA", "PER"], r"no region 'Itlay'. Did you mean 'Italy' \(ITA\)"),
        (
            ["Nigeria"],
            ["Niger"],
            "no region 'Nigeria'. The data lack Nigeria .NGA.. Choose from: Niger",
        ),
        (["England"], ["IRL"], "no region 'England'. Choose from"),
        (["UK", "GB"], ["GBR"], "'UK' and 'GB' are both"),
        (["GBR"], ["UK", "Britain"], "any of the regions 'UK', 'Britain'"),
    ],
)
def test_nothing_is_guessed(wanted, labels, message):
    with pytest.raises(InputError, match=message):
        match_regions(wanted, labels)


def test_congo_beside_the_democratic_republic_is_the_other():
    assert match_regions(["COG"], ["Congo", "Democratic Republic of the Congo"]) == ["Congo"]


@pytest.mark.parametrize("name", ["Guinea", "Sudan", "Samoa", "Dominica", "Mexico", "Ireland"])
def test_part_of_a_name_is_no_match(name):
    others = ["GNB", "GNQ", "PNG", "SSD", "ASM", "DOM", "New Mexico", "Northern Ireland"]
    assert find_regions([name], others) == [None]


def test_numbers_for_maps():
    assert [country_number(a) for a in ("Italy", "AFG", "Congo", "north")] == [380, 4, None, None]


def test_exact_labels_import_no_heavy_library():
    code = (
        "import sys, vaxflow.data as d; d.match_regions(['a'], ['a']);"
        "print({'pandas', 'xarray', 'pycountry'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
