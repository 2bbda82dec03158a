"""Downloads, against a local server that replays Zenodo's recorded replies."""

import logging
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
import xarray as xr
from numpy.testing import assert_allclose

from tests.support import reference
from tests.survey.helpers import PLAIN, RAW, load, matrix, write_survey
from tests.survey.zenodo_server import contents, recorded
from vaxflow.errors import InputError
from vaxflow.tables.limits import LIMITS
from vaxflow_survey import SurveySource, download

CONCEPT, VERSION = "10.5281/zenodo.1", "10.5281/zenodo.7"
CONTACTS = "small_contact_common.csv"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXFLOW_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda _: None))
    return tmp_path / "cache" / "surveys"


@pytest.fixture
def files(tmp_path):
    return contents(write_survey(tmp_path / "survey"))


@pytest.fixture
def record(zenodo, files):
    return zenodo.deposit(7, files)


def fetch(doi=VERSION, **keys):
    return load(doi=doi, age_groups=[0, 18], **PLAIN, **keys)


def test_a_versions_doi_gives_the_survey_with_its_licence_and_citation(zenodo, caplog):
    zenodo.serve_reference_surveys()
    with caplog.at_level(logging.INFO, "vaxflow"):
        dataset = load(doi="https://doi.org/10.5281/zenodo.3874557", regions=["GBR"])
    xr.testing.assert_equal(dataset, load(reference("surveys", "polymod"), regions=["GBR"]))
    assert dataset.doi == "10.5281/zenodo.3874557"
    assert "Non Commercial 4.0 International (CC-BY-NC-4.0)" in dataset.licence
    assert dataset.citation.startswith("Joël Mossong; Niel Hens;")
    assert "(2020). POLYMOD social contact data (version 2)" in dataset.citation
    assert "Downloading 2008_Mossong_POLYMOD_sday.csv" in caplog.text


def test_the_recorded_checksums_accept_original_files_and_refuse_an_export(zenodo, cache):
    zenodo.serve_reference_surveys()
    (zenodo.hits["3874557"],) = recorded("doi_3874557")
    entries = zenodo.hits["3874557"]["files"]["entries"]
    export = "2008_Mossong_POLYMOD_contact_common.csv"
    with pytest.raises(InputError, match=f"{export}.*checksum differs"):
        fetch("10.5281/zenodo.3874557")
    shutil.rmtree(cache)
    entries[export] = zenodo.deposit(9, contents(reference("surveys", "polymod")))["files"][
        "entries"
    ][export]
    assert fetch("10.5281/zenodo.3874557").sizes["region"] == 8


def test_zimbabwes_record_is_read_for_all_its_twin_files(zenodo):
    zenodo.serve_reference_surveys()
    keys = {"age_groups": [0, 18, 60], "filter": {"studyDay": 1}}
    dataset = load(doi="10.5281/zenodo.3886638", **keys)
    xr.testing.assert_equal(dataset, load(reference("surveys", "zimbabwe"), regions=["ZW"], **keys))
    assert not any("time_use" in path for path, _ in zenodo.requests)


def test_belgiums_comix_record_is_read_once_its_sday_is_chosen(zenodo, files):
    """The names are those of socialmixr's issue 38, and the doubled rows of its issue 74."""
    record = {name.replace("small", "CoMix_be"): content for name, content in files.items()}
    record |= {
        "CoMix_be_contact_extra.csv": b"cont_id;cnt_mass\n1;individual\n",
        "CoMix_be_participant_extra.csv": b"part_id;panel\n1;A\n",
        "CoMix_be_hh_extra.csv": b"hh_id;rooms\nH1;2\nH1;2\n",
        "CoMix_BE_sday.csv": b"part_id,sday_id,wave,year,dayofweek\n1,2020.04.26,1,20,7\n",
    }
    zenodo.deposit(7, record)
    with pytest.raises(InputError, match=r"`tables: \{sday: CoMix_BE_sday.csv\}`"):
        fetch()
    dataset = fetch(tables={"sday": "CoMix_BE_sday.csv"})
    xr.testing.assert_equal(dataset, fetch(tables={"sday": "CoMix_be_sday.csv"}, year=2020))


def test_a_key_chooses_between_files_whose_names_differ_only_in_case(zenodo, files, cache):
    twin = "SMALL_contact_common.csv"
    zenodo.deposit(7, files | {twin: b"part_id,cnt_age_exact\n1,5\n3,30\n"})
    with pytest.raises(InputError, match=f"differ.*`tables: {{contact_common: {twin}}}`"):
        fetch()
    assert_allclose(matrix(fetch(tables={"contact_common": CONTACTS})), RAW)
    assert_allclose(matrix(fetch(tables={"contact_common": twin})), [[0.5, 0], [0, 0.5]])
    stored = [str(path).casefold() for path in cache.rglob("*.csv")]
    assert len(set(stored)) == len(stored) == 5


@pytest.mark.parametrize(
    "link",
    [
        "https://zenodo.org/records/7#.X1abc",
        "https://zenodo.org/record/7?preview=1",
        "https://zenodo.org/doi/10.5281/zenodo.7/?preview=1#files",
        "https://doi.org/10.5281/zenodo.7#",
    ],
)
def test_a_link_from_a_browser_is_its_doi(link):
    assert SurveySource.Parameters(doi=link).doi == VERSION


@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o002, 0o664), (0o077, 0o600)])
def test_the_cache_follows_the_umask_so_that_it_can_be_shared(record, cache, umask, mode):
    before = os.umask(umask)
    try:
        fetch()
    finally:
        os.umask(before)
    assert {path.stat().st_mode & 0o777 for path in cache.rglob("*") if path.is_file()} == {mode}


def test_a_concept_resolves_to_its_newest_version(zenodo):
    zenodo.serve_reference_surveys()
    dataset = fetch("10.5281/zenodo.1095664")
    assert dataset.doi == "10.5281/zenodo.3874805"
    assert "pinned to its version 10.5281/zenodo.3874805" in dataset.notes


def test_the_newest_version_is_found_on_a_later_page(zenodo, files):
    for number in range(10, 35):
        zenodo.deposit(number, files, latest=number == 32)
    assert fetch(CONCEPT).doi == "10.5281/zenodo.32"


def test_a_concept_stays_pinned_until_the_user_moves_on(zenodo, record, files, cache):
    first = fetch(CONCEPT)
    record["versions"]["is_latest"] = False
    zenodo.deposit(8, files)
    xr.testing.assert_identical(fetch(CONCEPT), first)
    assert fetch("10.5281/zenodo.8").doi == "10.5281/zenodo.8"
    assert fetch(CONCEPT).doi == VERSION
    (cache / "zenodo.1.json").unlink()
    assert fetch(CONCEPT).doi == "10.5281/zenodo.8"


def test_reruns_need_no_network(zenodo, record):
    first = fetch(CONCEPT)
    zenodo.requests.clear()
    xr.testing.assert_identical(fetch(CONCEPT), first)
    xr.testing.assert_equal(fetch(VERSION), first)
    assert not zenodo.requests


def test_listing_inputs_needs_no_network(zenodo):
    parameters = SurveySource.Parameters(doi=VERSION, population="people.csv")
    assert SurveySource().files(parameters) == [Path("people.csv")]
    assert not zenodo.requests


@pytest.mark.parametrize("address", ["/api/records?", CONTACTS])
def test_too_many_requests_waits_as_long_as_it_is_told(zenodo, record, address):
    zenodo.faults[address] = [429]
    assert_allclose(matrix(fetch()), RAW)
    refused, retried = (time for path, time in zenodo.requests if address in path)
    assert retried - refused >= 1


@pytest.mark.parametrize("address", ["/api/records?", CONTACTS])
@pytest.mark.parametrize("fault", [503, "cut", "stall", b"<html>Busy</html>", b"x" * 999])
def test_a_passing_fault_is_retried(zenodo, record, monkeypatch, address, fault):
    if fault == "stall":
        monkeypatch.setattr(download, "TIMEOUT_SECONDS", (5, 0.5))
    zenodo.faults[address] = [fault]
    assert_allclose(matrix(fetch()), RAW)


@pytest.mark.parametrize(
    ("fault", "reason"),
    [(503, "HTTP 503"), (404, "HTTP 404"), ("cut", "broke off"), (b"other", "checksum differs")],
)
def test_a_lasting_fault_leaves_no_partial_file(zenodo, record, cache, fault, reason):
    zenodo.faults[CONTACTS] = [fault] * 20
    with pytest.raises(InputError, match=f"could not download {CONTACTS}.*{reason}"):
        fetch()
    assert [path.name for path in (cache / "7").iterdir()] == ["small_participant_common.csv"]
    zenodo.faults.clear()
    assert_allclose(matrix(fetch()), RAW)


def test_a_damaged_cache_is_repaired_and_never_used(zenodo, record, cache):
    fetch()
    damaged = cache / "7" / CONTACTS
    damaged.write_bytes(damaged.read_bytes()[:-30])
    zenodo.down = True
    with pytest.raises(InputError, match=r"no answer.*give `files`"):
        fetch()
    zenodo.down = False
    (cache / "zenodo.7.json").write_text("{")
    assert_allclose(matrix(fetch()), RAW)


def test_a_cache_that_cannot_be_written_is_named(record, cache):
    cache.parent.write_text("a file in the folder's place")
    with pytest.raises(InputError, match="VAXFLOW_CACHE_DIR"):
        fetch()


def test_jobs_can_download_one_survey_at_once(record):
    with ThreadPoolExecutor(3) as pool:
        for dataset in pool.map(fetch, [VERSION, CONCEPT, VERSION]):
            assert_allclose(matrix(dataset), RAW)


def test_a_record_may_hold_the_survey_in_an_archive(zenodo, files, tmp_path):
    archive = Path(shutil.make_archive(tmp_path / "all", "zip", tmp_path / "survey"))
    zenodo.deposit(7, {"the survey.zip": archive.read_bytes()})
    assert_allclose(matrix(fetch()), RAW)


def test_records_that_cannot_be_used_get_a_message(zenodo, files):
    def refused(number, message):
        with pytest.raises(InputError, match=f"doi 10.5281/zenodo.{number}: .*{message}"):
            fetch(f"10.5281/zenodo.{number}")

    refused(2, "no record with this DOI")
    zenodo.deposit(3, files)["files"] = {"enabled": True}
    refused(3, "not public")
    zenodo.deposit(4, {"paper.pdf": b""})
    refused(4, "no file is named like")
    zenodo.deposit(5, {f"../{name}": content for name, content in files.items()})
    refused(5, "has a folder in its name")
    zenodo.deposit(6, files)["files"]["entries"][CONTACTS]["size"] = LIMITS["bytes in a file"] + 1
    refused(6, "too many bytes")
    del zenodo.deposit(7, files)["metadata"]
    refused(7, "a form that vaxflow does not know")
    assert not any(CONTACTS in path for path, _ in zenodo.requests)
