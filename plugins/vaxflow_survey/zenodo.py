"""From a DOI to a Zenodo record and its files, kept in a cache that serves reruns offline."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote
from uuid import uuid4

from platformdirs import user_cache_path
from pydantic import BaseModel, Field, ValidationError

from vaxflow.data import check_limit
from vaxflow.plugin import InputError
from vaxflow_survey import download

_PAGE_SIZE = 10
_MOST_PAGES = 50


class RemoteFile(BaseModel):
    size: int
    checksum: Annotated[str, Field(pattern=r"^(md5|sha1|sha256):[0-9a-f]+$")]


class Record(BaseModel):
    """One version of a deposit."""

    id: Annotated[str, Field(pattern=r"^[0-9]+$")]
    doi: str
    citation: str
    licence: str
    files: dict[str, RemoteFile]


@contextmanager
def _writing_the_cache() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"the cache {_cache()} cannot be used ({error.strerror}). "
            "Set VAXFLOW_CACHE_DIR to a folder that you can write to."
        ) from None


@_writing_the_cache()
def record_of(doi: str) -> Record:
    """The version that `doi` names. A concept's is its newest when first asked for, and stays."""
    pin = _cache() / f"{doi.rpartition('/')[2]}.json"
    with suppress(FileNotFoundError, ValidationError):
        return Record.model_validate_json(pin.read_bytes())
    record = _look_up(doi)
    pin.parent.mkdir(parents=True, exist_ok=True)
    # The version's own DOI then works offline too.
    for path in (pin.with_name(f"zenodo.{record.id}.json"), pin):
        temporary = pin.with_suffix(f".{uuid4().hex}.partial")
        temporary.write_text(record.model_dump_json(indent=1), encoding="utf-8")
        temporary.replace(path)
    return record


@_writing_the_cache()
def fetch(record: Record, name: str) -> Path:
    """The record's file of this name, checked against its checksum."""
    file, folder = record.files[name], _cache() / record.id
    check_limit("bytes in a file", file.size)
    if "/" in name or "\\" in name:
        raise InputError(
            f"the record's file {name!r} has a folder in its name. "
            "Download the survey yourself, and give `files`."
        )
    # Names that differ only in case are one file on macOS and Windows.
    if sum(other.casefold() == name.casefold() for other in record.files) > 1:
        folder /= file.checksum.partition(":")[2]
    path = f"/api/records/{record.id}/files/{quote(name)}/content"
    download.get_file(path, folder / name, file.checksum, file.size)
    return folder / name


def _cache() -> Path:
    return Path(os.environ.get("VAXFLOW_CACHE_DIR") or user_cache_path("vaxflow")) / "surveys"


def _look_up(doi: str) -> Record:
    try:
        hit = _search("doi", doi) or _search("conceptdoi", doi)
        record = None if hit is None else _record(hit)
    except (KeyError, TypeError, AttributeError, ValidationError):
        raise InputError(
            f"{download.base_url()} answered in a form that vaxflow does not know. "
            "Download the survey yourself, and give `files` in place of `doi`."
        ) from None
    if record is None:
        raise InputError("Zenodo has no record with this DOI. Check its digits.")
    if not record.files:
        raise InputError("the record's files are not public. Ask for them, and give `files`.")
    return record


def _search(field: str, doi: str) -> Any:
    """The version with this DOI, or the newest of this concept. Versions come in no order."""
    query = {"q": f'{field}:"{doi}"', "size": str(_PAGE_SIZE), "allversions": "1"}
    for page in range(1, _MOST_PAGES + 1):
        found = download.get_json("/api/records", query | {"page": str(page)})["hits"]
        for hit in found["hits"]:
            newest = field == "conceptdoi" and hit["versions"]["is_latest"]
            if _doi_of(hit["parent"] if newest else hit) == doi:
                return hit
        if page * _PAGE_SIZE >= found["total"]:
            break
    return None


def _doi_of(entry: Any) -> str:
    return str(entry["pids"]["doi"]["identifier"]).lower()


def _record(hit: Any) -> Record:
    about = hit["metadata"]
    authors = "; ".join(creator["person_or_org"]["name"] for creator in about["creators"])
    version = f" (version {about['version']})" if about.get("version") else ""
    return Record(
        id=str(hit["id"]),
        doi=_doi_of(hit),
        citation=f"{authors} ({about['publication_date'][:4]}). {about['title']}{version}. "
        f"Zenodo. https://doi.org/{_doi_of(hit)}",
        licence="; ".join(_licence(right) for right in about.get("rights", [])),
        files=hit["files"].get("entries", {}),
    )


def _licence(right: Any) -> str:
    title, code = right.get("title", {}).get("en", ""), right.get("id", "").upper()
    return f"{title} ({code})" if title and code else str(title or code)
