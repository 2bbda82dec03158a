"""Survey files as people save them, and broken ones."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from pydantic import ValidationError

from tests.survey.helpers import RAW, TABLES, edited, lines, load, matrix, small, write_survey
from vaxflow.errors import InputError
from vaxflow_survey import SurveySource

KEYS = {"age_groups": [0, 18], "bootstrap": 5}


def reversed_rows(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


SAVED = {
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "tabs in UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "BOM and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "capitals": lambda text: text.upper().encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
    "title and empty rows": lambda text: ("Survey\n\n" + text.replace("\n", "\n\n")).encode(),
    "blanks": lambda text: text.replace("NA", "").encode(),
    "0 and 1": lambda text: text.replace("TRUE", "1").replace("FALSE", "0").encode(),
    "German": lambda text: text.replace("TRUE", "WAHR").replace("FALSE", "FALSCH").encode(),
    "other order": lambda text: reversed_rows(text).encode(),
    "every row twice": lambda text: (text + text.partition("\n")[2]).encode(),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_changes_nothing(tmp_path, way):
    clean = load(write_survey(tmp_path), **KEYS)
    for path in tmp_path.iterdir():
        path.write_bytes(SAVED[way](path.read_text()))
    xr.testing.assert_equal(found := load(tmp_path, **KEYS), clean)
    assert found.warnings.endswith(clean.warnings)
    assert (found.warnings == clean.warnings) == (way != "every row twice")


def test_workbooks_with_other_names_in_a_subfolder(tmp_path):
    clean = load(write_survey(tmp_path / "csv"), **KEYS)
    (inner := tmp_path / "excel" / "data").mkdir(parents=True)
    for path in (tmp_path / "csv").iterdir():
        name = path.stem.replace("_", " ").replace("participant", "Participants")
        pd.read_csv(path).to_excel(inner / f"{name} (1).xlsx", index=False)
        (inner / f"~${name}.xlsx").write_text("locked")
    xr.testing.assert_equal(load(tmp_path / "excel", **KEYS), clean)


def test_ids_match_where_one_file_has_them_as_text(tmp_path):
    people = TABLES["participant_common"].replace(" 1,", " 001,") + "\nX9,H2,NA,F"
    assert_allclose(matrix(small(tmp_path, {"participant_common": people})), RAW)


@pytest.mark.parametrize("age", ["10-14", "10 to 17", "Under 1", "18 months", "17.9", "<18"])
def test_participants_ages_in_words(tmp_path, age):
    assert_allclose(matrix(small(tmp_path, edited("participant_common", ",10,", f",{age},"))), RAW)


@pytest.mark.parametrize("age", ["999", "-1", "Prefer not to say"])
def test_codes_for_an_unknown_age_are_not_ages(tmp_path, age):
    dataset = small(tmp_path, edited("participant_common", ",70,", f",{age},"))
    assert_allclose(matrix(dataset), [RAW[0], [1, 2]])
    assert "part_age is no age, and counts as missing, in 1 row: 5." in dataset.warnings


@pytest.mark.parametrize("day", ["Saturday", "sun", "0", "7", "６"])
def test_spellings_of_a_weekend_day(tmp_path, day):
    keys = {"weights": ["day_of_week"]}
    found = small(tmp_path, edited("sday", "2010,6", f"2010,{day}"), **keys)
    assert_allclose(matrix(found), matrix(small(tmp_path, **keys)))


def test_contacts_of_nobody_and_a_cut_file_are_warned_of(tmp_path):
    cut = "\n".join([*lines(TABLES["contact_common"])[:5], "9,77,5,NA,NA,TRUE,FALSE,FALSE"])
    warnings = small(tmp_path, {"contact_common": cut}).warnings
    assert "is no participant's, and is left out, in 1 row: 6." in warnings
    assert "2 of 4 diary days hold no contact" in warnings


def added(role, row):
    return {role: f"{TABLES[role]}\n{row}"}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (added("hh_common", "H1,DE,3"), "hh_common.csv: rows 2 and 4 both have hh_id H1.*country"),
        (added("participant_common", "2,H1,11,M"), "part_id 2, but differ in part_age"),
        (added("sday", "1,20100104,2010,2"), "sday.csv: rows 2 and 6.*dayofweek"),
        (added("contact_common", "8,4,66,NA,NA,NA,NA,NA"), "cont_id 8.*cnt_age_exact"),
        ({"contact_extra": "cont_id,studyDay\n1,1\n1,2"}, "contact_extra.csv: rows 2 and 3"),
        (added("participant_common", ",H1,11,M"), "row 6: there is no part_id"),
        (edited("participant_common", ",10,", ",Oct-14,"), "row 3: part_age is not.*spreadsheet"),
        (edited("participant_common", "part_age", "years"), "no column part_age"),
        (edited("contact_common", "part_id", "who"), "contact_common.csv.*no column part_id"),
        ({"contact_common": "part_id,cnt_age_exact\n77,5"}, "no part_id matches"),
        ({"hh_common": "hh_id,country\nX,IT"}, "no hh_id matches"),
        ({"contact_common": "part_id,cnt_age_exact"}, "contact_common.csv: there are no rows"),
        ({"contact_extra": "cont_id,studyDay"}, "contact_extra.csv: there are no rows"),
        ({"contact_common": ""}, "contact_common.csv"),
        ({"contact_common": None}, r"no file is named like \*contact_common.csv"),
        ({"old_sday": TABLES["sday"][:-1]}, "small_old_sday.csv and small_sday.csv.*`tables: "),
    ],
)
def test_broken_tables_get_a_message(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        small(tmp_path, tables)


def test_a_folder_that_is_absent_or_holds_two_surveys_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        load(tmp_path / "absent")
    write_survey(tmp_path / "a")
    write_survey(tmp_path / "b", **edited("participant_common", ",10,", ",11,"))
    with pytest.raises(InputError, match=r"a/small_part.* and b/small_part.*differ"):
        load(tmp_path)


def test_credit_for_an_unknown_survey_is_the_users_to_give(tmp_path):
    assert "Contact survey: not stated" in small(tmp_path).licence
    dataset = small(tmp_path, citation="Our survey (2024).", licence="CC0")
    assert dataset.citation.startswith("Our survey (2024).\nUnited Nations")
    assert dataset.licence.startswith("Contact survey: CC0\n")


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"files": "a", "doi": "10.5281/zenodo.1"},
        {"doi": "10.1371/journal.pmed.0050074"},
        {"files": "a", "max_weight": 0.5},
        {"files": "a", "bootstrap": True},
        {"files": "a", "bootstrap": 10_001},
        {"files": "a", "weights": ["sex"]},
        {"files": "a", "filter": {"cnt_home": []}},
    ],
)
def test_bad_keys_are_refused(keys):
    with pytest.raises(ValidationError):
        SurveySource.Parameters(**keys)


def test_importing_the_plugin_loads_nothing_heavy():
    code = "import sys, vaxflow_survey; print({'pandas', 'xarray', 'requests'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("ids", [("1.1", "1.10"), ("90071992547409931", "90071992547409932")])
def test_ids_that_are_one_as_floats_stay_apart(tmp_path, ids):
    child, adult = ids
    tables = {
        "participant_common": f"part_id,hh_id,part_age\n{child},H1,5\n{adult},H1,30",
        "contact_common": f"part_id,cnt_age_exact\n{child},5\n,5\n{adult},30\n{adult},40",
        "sday": None,
    }
    assert matrix(small(tmp_path, tables, year=2010)).tolist() == [[1, 0], [0, 2]]


def test_an_age_may_be_an_interval(tmp_path):
    people = TABLES["participant_common"].replace("H1,10", 'H1,"[16,18)"')
    assert matrix(small(tmp_path, {"participant_common": people})).tolist() == RAW


def test_contacts_with_half_a_range_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"no row has an age.*cnt_age_est_max"):
        small(tmp_path, {"contact_common": "part_id,cnt_age_est_min\n1,10\n3,30"})


def test_cnt_id_is_cont_id(tmp_path):
    contacts = TABLES["contact_common"].replace("cont_id", "cnt_id") + "\n8,4,65,NA,NA,NA,NA,NA"
    changed = {"contact_common": contacts, "contact_extra": "cnt_id,indoors\n1,1\n8,1"}
    assert_allclose(matrix(small(tmp_path, changed, filter={"indoors": 1})), np.eye(2) / 2)


def test_tables_names_a_file_or_leaves_a_table_out(tmp_path):
    changed = {"contact_common": None, "met": TABLES["contact_common"], "contact_extra": "x"}
    tables = {"contact_common": "small_met.csv", "contact_extra": None}
    assert_allclose(matrix(small(tmp_path, changed, tables=tables)), RAW)
    with pytest.raises(InputError, match=r"no file 'smal_met.csv'. Did you mean 'small_met.csv'"):
        small(tmp_path, changed, tables={"contact_common": "smal_met.csv"})


def test_twin_files_that_disagree_on_a_column_in_use_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"`tables: \{hh_common: small_hh_common.csv\}`"):
        small(tmp_path, {"household_common": "hh_id,country\nH1,DE\nH2,IT"})


def test_the_notes_say_how_each_file_was_understood(tmp_path):
    notes = small(tmp_path).notes
    assert (
        "small_hh_common.csv: the table hh_common, 2 rows; known columns: hh_id, country" in notes
    )
    assert "ITA: 4 participants with 8 contacts." in notes
