"""However the tables were saved, the dataset is that of the clean ones."""

import csv
import datetime
import gzip

import openpyxl
import pytest
import xarray as xr

from tests.data.files import (
    CONTACTS,
    GROUPS,
    PEOPLE,
    as_text,
    load_tables,
    long_contacts,
    long_population,
    save,
    square,
)
from tests.support import run_workflow


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return load_tables(tmp_path_factory.mktemp("clean"))


def test_the_clean_tables(clean):
    assert clean.region.data.tolist() == list(PEOPLE)
    assert clean.group.data.tolist() == clean.contact_group.data.tolist() == GROUPS
    assert clean.population.data.tolist() == list(PEOPLE.values())
    assert clean.contacts.data.tolist() == list(CONTACTS.values())


def continental(rows):
    def written(cell):
        return cell if isinstance(cell, str) else f"{cell:,}".translate(str.maketrans(".,", ",."))

    return as_text([list(map(written, row)) for row in rows], delimiter=";")


SAVINGS = {
    "tabs": lambda rows: as_text(rows, delimiter="\t"),
    "pipes": lambda rows: as_text(rows, delimiter="|"),
    "spaces": lambda rows: as_text(rows, delimiter=" ", quoting=csv.QUOTE_NONNUMERIC),
    "decimal commas": continental,
    "declared delimiter": lambda rows: "sep=;\n" + continental(rows),
    "thousands": lambda rows: [[f"{c:,}" if type(c) is int else c for c in row] for row in rows],
    "bom": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_text(rows, delimiter="\t").encode("utf-16"),
    "utf-16 without a mark": lambda rows: as_text(rows).encode("utf-16-be"),
    "utf-16-le without a mark": lambda rows: as_text(rows).encode("utf-16-le"),
    "latin-1": lambda rows: as_text(rows).encode("latin-1"),
    "gzip": lambda rows: gzip.compress(as_text(rows).encode()),
    "crlf": lambda rows: as_text(rows, lineterminator="\r\n"),
    "cr": lambda rows: as_text(rows, lineterminator="\r"),
    "capitals": lambda rows: [[c.upper().replace("_", " ") for c in rows[0]], *rows[1:]],
    "column order": lambda rows: [row[::-1] for row in rows],
    "stray spaces": lambda rows: [[f" {cell}\u00a0" for cell in row] for row in rows],
    "trailing delimiters": lambda rows: [[*row, "", ""] for row in rows],
    "empty rows": lambda rows: [[], rows[0], ["", ""], *rows[1:3], [], *rows[3:], [" "]],
    "title": lambda rows: [["Table 2; by age"], ["Year", 2020], [], *rows],
    "footnote": lambda rows: [*rows, [], ["Source: the census", 2020]],
    "comments": lambda rows: [["# made by hand"], *rows[:2], ["# checked"], *rows[2:]],
    "row names": lambda rows: [[i or "", *row] for i, row in enumerate(rows)],
    "remarks": lambda rows: [[*row, "fine" if i else "remark"] for i, row in enumerate(rows)],
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_savings_of_long_tables(tmp_path, clean, saving):
    tables = map(SAVINGS[saving], (long_contacts(), long_population()))
    xr.testing.assert_identical(load_tables(tmp_path, *tables), clean)


@pytest.mark.parametrize("saving", [name for name in SAVINGS if name != "row names"])
def test_savings_of_matrices_and_wide_tables(tmp_path, clean, saving):
    for region, matrix in CONTACTS.items():
        save(tmp_path / "matrices" / f"{region}.csv", SAVINGS[saving](square(matrix)))
    wide = [["country", *GROUPS], *([region, *counts] for region, counts in PEOPLE.items())]
    found = load_tables(tmp_path, tmp_path / "matrices", SAVINGS[saving](wide))
    xr.testing.assert_identical(found, clean)


@pytest.mark.parametrize(
    "labels",
    [
        "0–4|5–9|10–14|15+",
        "[0,5)|[5,10)|[10,15)|[15,Inf)",
        "0 to 4|5 to 9|10 to 14|15 and over",
        "age0|age5|age10|age15",
        "0|5|10|15",
    ],
)
def test_spellings_of_ages(tmp_path, clean, labels):
    groups = labels.split("|")
    xr.testing.assert_identical(load_tables(tmp_path, long_contacts(groups)), clean)
    xr.testing.assert_identical(load_tables(tmp_path, None, long_population(groups)), clean)
    sheets = {region: square(matrix, groups) for region, matrix in CONTACTS.items()}
    xr.testing.assert_identical(load_tables(tmp_path, save(tmp_path / "a.xlsx", sheets)), clean)


MATRICES = {
    "no labels": lambda m: m,
    "no labels, under a title": lambda m: [["Contacts", 2020], *m],
    "header only": lambda m: [GROUPS, *m],
    "numbers as a header": lambda m: [[0, 5, 10, 15], *m],
    "rows' labels only": lambda m: square(m)[1:],
    "no corner": lambda m: [GROUPS, *square(m)[1:]],
    "a word in the corner": lambda m: square(m, [0, 5, 10, 15], "age"),
    "R": lambda m: [["", "V1", "V2", "V3", "V4"], *square(m, [1, 2, 3, 4])[1:]],
    "R's repaired names": lambda m: [["", "X0.4", "X5.9", "X10.14", "X15."], *square(m)[1:]],
    "pandas": lambda m: square(m, [0, 1, 2, 3]),
    "rows in another order": lambda m: [square(m)[0], *square(m)[:0:-1]],
    "totals": lambda m: square([[*r, sum(r)] for r in [*m, [9] * 4]], [*GROUPS, "Total"]),
    "indented": lambda m: [["Contacts"], *(["", "", *row] for row in square(m))],
}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("form", MATRICES)
def test_forms_of_a_matrix(tmp_path, clean, form, suffix):
    path = save(tmp_path / f"one.{suffix}", MATRICES[form](CONTACTS["NA"]))
    found = load_tables(tmp_path, path, regions=["NA"])
    xr.testing.assert_equal(found, clean.sel(region=["NA"]))


def test_matrices_stacked_in_one_table(tmp_path, clean):
    rows = [[region, *row] for region, matrix in CONTACTS.items() for row in square(matrix)[1:]]
    xr.testing.assert_identical(load_tables(tmp_path, [["region", "age", *GROUPS], *rows]), clean)


def by_sex(counts):
    return zip(GROUPS, [n // 3 for n in counts], [n - n // 3 for n in counts], strict=True)


POPULATIONS = {
    "regions in columns": [["age", *PEOPLE], *zip(GROUPS, *PEOPLE.values(), strict=True)],
    "other names": [["iso3", *GROUPS], ["NAM", *PEOPLE["NA"]], ["CIV", *PEOPLE["Côte d'Ivoire"]]],
    "socialmixr": [
        ["country", "lower.age.limit", "population"],
        *long_population([0, 5, 10, 15])[1:],
    ],
    "sexes in columns": [["region", "age", "M", "F"]]
    + [[region, *row] for region, counts in PEOPLE.items() for row in by_sex(counts)],
    "sexes in rows": [["region", "age", "sex", "value"]]
    + [
        [region, row[0], sex, row[i]]
        for region, counts in PEOPLE.items()
        for row in by_sex(counts)
        for i, sex in ((1, "M"), (2, "F"))
    ],
    "totals": [*long_population(), *([region, "Total", sum(n)] for region, n in PEOPLE.items())],
    "a grand total": [*long_population(), ["Total", "", sum(map(sum, PEOPLE.values()))]],
    "thousands": [["region", "group", "Population (thousands)"]]
    + [[region, group, count / 1000] for region, group, count in long_population()[1:]],
}


@pytest.mark.parametrize("form", POPULATIONS)
def test_forms_of_a_population(tmp_path, clean, form):
    xr.testing.assert_identical(load_tables(tmp_path, None, POPULATIONS[form]), clean)


def test_a_broken_row_of_another_region_does_no_harm(tmp_path, clean):
    population = [*long_population(), ["Atlantis", "?", "..."]]
    xr.testing.assert_equal(load_tables(tmp_path, None, population), clean)


def test_ages_that_became_dates_are_repaired_with_a_warning(tmp_path, clean):
    groups = ["0-4", "9-May", "Oct-14", "15+"]
    sheets = {region: square(matrix, groups) for region, matrix in CONTACTS.items()}
    for contacts in (long_contacts(groups), save(tmp_path / "a.xlsx", sheets)):
        found = load_tables(tmp_path, contacts, long_population(groups))
        xr.testing.assert_equal(found, clean)
        assert found.warnings.count("'9-May' as 5-9") == 2


def test_one_workbook_with_dates_merged_cells_and_notes(tmp_path, clean):
    dated = ["0-4", datetime.date(2024, 5, 9), datetime.date(2014, 10, 1), "15+"]
    sheets = {"Notes": [["Made in", 2024]], "Contacts": long_contacts(dated)}
    path = save(tmp_path / "all.xlsx", sheets | {"Population": long_population()})
    book = openpyxl.load_workbook(path)
    book["Population"].merge_cells("A2:A5")
    book.save(path)
    xr.testing.assert_equal(load_tables(tmp_path, path, path), clean)


def test_a_folder_may_mix_forms(tmp_path, clean):
    first, second = CONTACTS.values()
    save(tmp_path / "all" / "Côte d'Ivoire_all.csv", square(first))
    save(tmp_path / "all" / "contacts_NA.xlsx", second)
    save(tmp_path / "all" / "README.txt", "Our matrices.")
    xr.testing.assert_identical(load_tables(tmp_path, tmp_path / "all"), clean)


def test_the_workflow_writes_the_same_bytes_for_messy_files(tmp_path):
    sheets = {region: square(matrix, [0, 5, 10, 15]) for region, matrix in CONTACTS.items()}
    files = {
        "clean": {"contacts.csv": long_contacts(), "population.csv": long_population()},
        "messy": {"matrices.xlsx": sheets, "people.txt": continental(POPULATIONS["other names"])},
    }
    datasets = {}
    for name, own in files.items():
        contacts, population = (
            save(tmp_path / file, content).name for file, content in own.items()
        )
        keys = {"contacts": contacts, "population": population, "rows": "participant"}
        datasets[name] = {"source": "table", **keys}
    run_workflow(tmp_path, {"datasets": datasets})
    clean, messy = (tmp_path.joinpath("results", "datasets", f"{name}.nc") for name in files)
    assert clean.read_bytes() == messy.read_bytes()
