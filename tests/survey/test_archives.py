"""Surveys in zip and tar archives."""

import io
import shutil
import tarfile
import tempfile
import zipfile

import pytest
import xarray as xr

from tests.survey.helpers import TABLES, load, write_survey
from vaxflow.errors import InputError
from vaxflow.tables.limits import LIMITS

KEYS = {"age_groups": [0, 18]}


def packed(folder, form, **tables):
    write_survey(folder / "source" / "survey", **tables)
    return shutil.make_archive(folder / "packed", form, folder / "source")


def add(archive, name, content=b"x"):
    if archive.endswith(".zip"):
        with zipfile.ZipFile(archive, "a", zipfile.ZIP_DEFLATED) as zipped:
            zipped.writestr(name, content)
    else:
        with tarfile.open(archive, "a") as tar:
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))


@pytest.mark.parametrize("form", ["zip", "tar", "gztar", "bztar", "xztar"])
def test_an_archive_gives_the_folders_dataset_and_leaves_nothing(tmp_path, monkeypatch, form):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    archive = packed(tmp_path, form)
    if form in ("zip", "tar"):
        add(archive, "__MACOSX/survey/._small_participant_common.csv")
    xr.testing.assert_identical(load(archive, **KEYS), load(tmp_path / "source", **KEYS))
    assert not list(scratch.iterdir())


@pytest.mark.parametrize("form", ["zip", "tar"])
@pytest.mark.parametrize("name", ["../out_sday.csv", "..\\out_sday.csv", "{}/out_sday.csv"])
def test_an_archive_cannot_write_outside_its_folder(tmp_path, monkeypatch, form, name):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    archive = packed(tmp_path, form)
    add(archive, name.format(tmp_path))
    with pytest.raises(InputError, match="points outside"):
        load(archive, **KEYS)
    assert not list(tmp_path.rglob("*out_sday.csv"))


def test_links_in_an_archive_are_not_followed(tmp_path):
    archive = packed(tmp_path, "tar", contact_common=None)
    with tarfile.open(archive, "a") as tar:
        link = tarfile.TarInfo("survey/small_contact_common.csv")
        link.type = tarfile.SYMTYPE
        link.linkname = str(write_survey(tmp_path / "other") / "small_contact_common.csv")
        tar.addfile(link)
    with pytest.raises(InputError, match="no file is named like"):
        load(archive, **KEYS)


def test_a_link_that_would_be_unpacked_with_a_table_is_refused(tmp_path):
    with tarfile.open(archive := packed(tmp_path, "tar"), "a") as tar:
        link = tarfile.TarInfo("survey/small_sday.csv.old")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
        tar.addfile(link)
    with pytest.raises(InputError, match="a link is named like"):
        load(archive, **KEYS)


def test_an_archive_too_large_when_unpacked_is_refused_from_its_header(tmp_path):
    member = tarfile.TarInfo("big_contact_common.csv")
    member.size = LIMITS["unpacked bytes"] + 1
    (archive := tmp_path / "big.tar").write_bytes(member.tobuf() + bytes(1024))
    with pytest.raises(InputError, match=r"big\.tar: too many unpacked bytes"):
        load(archive)


def test_an_archive_of_too_many_files_is_refused(tmp_path):
    with zipfile.ZipFile(archive := tmp_path / "many.zip", "w") as zipped:
        for number in range(LIMITS["files or sheets"] + 1):
            zipped.writestr(str(number), "")
    with pytest.raises(InputError, match="too many files"):
        load(archive)


@pytest.mark.parametrize("form", ["zip", "gztar", "xztar"])
def test_a_cut_archive_is_refused(tmp_path, form):
    with open(archive := packed(tmp_path, form), "r+b") as file:  # noqa: PTH123
        file.truncate(file.seek(0, 2) * 2 // 3)
    with pytest.raises(InputError, match=r"packed\..*archive"):
        load(archive, **KEYS)


@pytest.mark.parametrize("hh_common", ["", TABLES["hh_common"] + "\nH1,DE,3"])
def test_messages_name_the_archive_and_not_a_temporary_copy(tmp_path, hh_common):
    with pytest.raises(InputError, match=r"packed\.zip: survey/small_hh_common\.csv"):
        load(packed(tmp_path, "zip", hh_common=hh_common), **KEYS)
