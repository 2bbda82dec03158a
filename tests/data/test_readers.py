"""Raw tables, R0 tables, numbers and limits."""

import gzip
import io
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.data.files import as_text, long_contacts, long_population, save
from tests.support import ROOT, reference
from vaxflow.data import read_contacts, read_population, read_table
from vaxflow.data.r0 import read_r0
from vaxflow.errors import InputError
from vaxflow.tables.limits import LIMITS

ROWS = [
    ["Part ID", "country", "age", "home", "weight"],
    [1, "NA", 30, "TRUE", 0.5],
    [2, "Côte d'Ivoire", "NA", "FALSE", 1.25],
]


@pytest.mark.parametrize(
    ("name", "content", "rows"),
    [
        ("a.csv", ROWS, [2, 3]),
        ("a.xlsx", ROWS, [2, 3]),
        ("a.csv", as_text(ROWS, delimiter=";").replace(".", ",").encode("latin-1"), [2, 3]),
        ("a.txt", as_text(ROWS, delimiter="\t", lineterminator="\r\n").encode("utf-16"), [2, 3]),
        ("a.csv", as_text(ROWS).replace(",", " , "), [2, 3]),
        ("a.csv", [["Survey, 2008"], [], *ROWS[:2], [], ROWS[2], [], ["Source: us"]], [4, 6]),
        ("a.csv", [*ROWS, ["Total", "", "", "", 1.75]], [2, 3]),
    ],
)
def test_raw_tables(tmp_path, name, content, rows):
    expected = {
        "part_id": [1, 2],
        "country": ["NA", "Côte d'Ivoire"],
        "age": [30, np.nan],
        "home": [1, 0],
        "weight": [0.5, 1.25],
    }
    found = read_table(save(tmp_path / name, content))
    pd.testing.assert_frame_equal(found, pd.DataFrame(expected, rows))


def test_a_column_is_read_in_one_way_however_long(tmp_path):
    path = save(tmp_path / "a.csv", "id,n\n" + "007,1\n" * 600_000 + "x7,1\n")
    assert set(read_table(path).id) == {"007", "x7"}


def test_columns_can_stay_text(tmp_path):
    assert read_table(save(tmp_path / "a.csv", "id,n\n007,1\n"), text=["id"]).id.item() == "007"


@pytest.mark.parametrize("before", [1, 200])
@pytest.mark.parametrize("read", [read_table, read_population])
def test_an_unquoted_comma_is_caught_in_any_row(tmp_path, read, before):
    rows = [["group", "population"], *([f"g{i}", 1] for i in range(before)), ["x", 1, 234, 567]]
    with pytest.raises(InputError, match=f"row {before + 2} has more cells than the header"):
        read(save(tmp_path / "a.csv", rows))


@given(st.lists(st.floats(1e-300, 1e300), min_size=1, max_size=20))
def test_floats_round_trip(tmp_path_factory, values):
    rows = [["region", "r0"], *([f"r{i}", value] for i, value in enumerate(values))]
    path = save(tmp_path_factory.mktemp("floats") / "a.csv", rows)
    assert read_table(path).r0.tolist() == values
    assert list(read_r0(path, [row[0] for row in rows[1:]]).values()) == values


def population_of(tmp_path, cells, delimiter, **keys):
    rows = [["group", "population"], *zip("ab", cells, strict=True)]
    path = save(tmp_path / "a.csv", as_text(rows, delimiter=delimiter))
    return read_population(path, **keys).population.data[0].tolist()


@pytest.mark.parametrize(
    ("cells", "delimiter", "values"),
    [
        (["1,234", "1,234,567"], ",", [1234, 1234567]),
        (["1,234", "12.5"], ",", [1234, 12.5]),
        (["1.234", "1.234.567"], ";", [1234, 1234567]),
        (["1.234", "12,5"], ";", [1234, 12.5]),
        (["1,234", "0,123"], ";", [1.234, 0.123]),
        (["1\u202f234", "1'234'567"], ";", [1234, 1234567]),
        (["12,34,567", "1E+03"], "\t", [1234567, 1000]),
        (["1.234", "5"], ",", [1.234, 5]),
    ],
)
def test_the_numbers_show_their_decimal_mark(tmp_path, cells, delimiter, values):
    assert population_of(tmp_path, cells, delimiter) == values


@pytest.mark.parametrize(
    ("cell", "delimiter"), [("1,234", ","), ("1,234", ";"), ("1.234", ";"), ("1.234", "\t")]
)
def test_an_ambiguous_number_is_refused_until_declared(tmp_path, cell, delimiter):
    with pytest.raises(InputError, match=f"row 2: '{cell}' is ambiguous.*thousands separator"):
        population_of(tmp_path, [cell, "5"], delimiter)
    found = {population_of(tmp_path, [cell, "5"], delimiter, decimal=mark)[0] for mark in ".,"}
    assert found == {1.234, 1234}


@pytest.mark.parametrize("cell", ["1_000", "12 5", "1,23,4", "5%", "1e999", "inf", "0x10", "TRUE"])
def test_what_is_no_number_is_refused(tmp_path, cell):
    with pytest.raises(InputError, match=r"row 2, column 'population'.*is not a number"):
        population_of(tmp_path, [cell, "5"], ";")


def test_r0_by_any_name_and_despite_other_rows(tmp_path):
    path = save(tmp_path / "r0.csv", "Country;R₀\nAtlantis;?\nUK;2,5\nNA;1,25\nCongo;2\n")
    assert read_r0(path, ["Namibia", "GBR"]) == {"Namibia": 1.25, "GBR": 2.5}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("ITA,2", "no r0 for COG"),
        ("Congo,2", "'Congo' is ambiguous"),
        ("COG,2\nCOG,3", "row 3: region 'COG' is repeated from row 2"),
        ("COG,0", "row 2: r0 is 0"),
        ("COG,-1", "is negative"),
        ("COG,2,5", "row 2 has more cells"),
        ('COG,"1,234"', "ambiguous"),
    ],
)
def test_bad_r0(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_r0(save(tmp_path / "r0.csv", f"region,r0\n{rows}\n"), ["COG"])


def test_published_r0_by_name_equal_those_by_code():
    clean = pd.read_csv(reference("world_2020", "r0.csv"), index_col=0).r0
    published = reference("world_2020", "as_published", "combined_R0_estimates.csv")
    assert read_r0(published, list(clean.index)) == clean.to_dict()


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("read", [read_table, read_contacts, read_population])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "has a password"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 99)), "neither text nor"),
        (b"<!DOCTYPE html><html>", "web page"),
        (gzip.compress(b"a,b\n1,2\n" * 50, mtime=0)[:-12], "cut short"),
        (zipped("a.csv", "a,b"), "an archive"),
        (zipped("xl/workbook.xml", "<"), "damaged"),
        (b'a,b\n1,2\n"3,4\n', "quotation mark in row 3"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_tables(tmp_path, read, content, message):
    with pytest.raises(InputError, match=f"a.csv: .*{message}"):
        read(save(tmp_path / "a.csv", content))


@given(
    st.text('01.,;\t"\n -+ab#[)', max_size=40),
    st.sampled_from(["", "group,population\n", ",0,5\n"]),
)
def test_any_text_gives_a_table_or_a_message(tmp_path_factory, text, header):
    path = save(tmp_path_factory.mktemp("any") / "a.csv", header + text)
    for read in (read_table, read_contacts, read_population):
        try:
            read(path)
        except InputError as error:
            assert str(error).startswith(str(path))


@pytest.mark.parametrize(
    ("what", "name"),
    [
        *(
            (what, "a.csv")
            for what in LIMITS
            if what.split()[-1] not in ("bytes", "sheets", "workbook")
        ),
        ("unpacked bytes", "a.csv.gz"),
        ("unpacked bytes", "a.xlsx"),
        ("files or sheets", "a.xlsx"),
        ("cells in a workbook", "a.xlsx"),
    ],
)
def test_limits_are_enforced(tmp_path, monkeypatch, what, name):
    content = {
        "a.csv": long_contacts(),
        "a.csv.gz": gzip.compress(as_text(long_contacts()).encode()),
        "a.xlsx": {"contacts": long_contacts(), "population": long_population()},
    }
    path = save(tmp_path / name, content[name])
    assert read_contacts(path).sizes["region"] == 2
    monkeypatch.setitem(LIMITS, what, 1)
    with pytest.raises(InputError, match=f"{name}.*too many {what}"):
        read_contacts(path)


def test_a_small_gzip_of_too_many_rows_is_refused_in_little_memory(tmp_path):
    path = save(tmp_path / "a.csv.gz", gzip.compress(b"0-4,1\n" * 1_000_000) * 160)
    assert path.stat().st_size < 1.5e6
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="too many rows"):
            read_population(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_a_stray_cell_in_a_far_corner_is_refused_before_the_sheet_is_loaded(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["ZZ1000000"] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="too many cells in a workbook"):
        read_population(tmp_path / "a.xlsx")


def test_an_opendocument_workbook(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = [["age", "population"], ["0-17", 1], ["18+", 3]]
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, r))}</table:table-row>" for r in rows
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        file.writestr("content.xml", f'<table:table table:name="A">{body}</table:table>')
    assert read_population(tmp_path / "a.ods").population.data.tolist() == [[1, 3]]


def test_the_sources_keys_load_no_table_library():
    code = "import sys, vaxflow_table, vaxflow_prem; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pandas", "xarray", "clevercsv", "python_calamine"}.isdisjoint(loaded)


def test_the_manual_states_every_limit():
    manual = (ROOT / "docs/data/tables.md").read_text().lower()
    assert [what for what, most in LIMITS.items() if f"| {what} | {most:,} |" not in manual] == []
