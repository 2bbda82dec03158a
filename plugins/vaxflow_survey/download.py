"""Requests to Zenodo: time-outs, patient retries, and files that are whole or absent."""

import logging
import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pooch
import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm
from urllib3.util import Retry

from vaxflow.plugin import InputError

TIMEOUT_SECONDS = (10.0, 60.0)
"""To connect, and between two pieces of a reply."""
BACKOFF_SECONDS = 0.5
LONGEST_WAIT_SECONDS = 120
ATTEMPTS_AT_A_BODY = 3

T = TypeVar("T")
log = logging.getLogger("vaxflow")


class _BadReplyError(Exception):
    """A reply that began well and then broke off, or was not what it should be."""


def base_url() -> str:
    return (os.environ.get("VAXFLOW_ZENODO_URL") or "https://zenodo.org").rstrip("/")


def get_json(path: str, query: dict[str, str]) -> Any:
    def read() -> Any:
        accept = {"Accept": "application/vnd.inveniordm.v1+json"}
        with _session() as session, _get(session, path, params=query, headers=accept) as reply:
            try:
                return reply.json()
            except requests.RequestException:
                raise _BadReplyError("the reply was cut short, or is not JSON") from None

    return _patiently(read, "look the DOI up")


def get_file(path: str, target: Path, checksum: str, size: int) -> None:
    """Make `target` the file with this checksum. One that already is needs no network."""

    def retrieve() -> None:
        try:
            pooch.retrieve(path, checksum, target.name, target.parent, downloader=stream)
        except InputError:
            raise
        except ValueError:
            raise _BadReplyError("its checksum differs from the record's") from None

    stream = partial(_stream, name=target.name, size=size)
    pooch.get_logger().setLevel(logging.WARNING)
    _patiently(retrieve, f"download {target.name}")


def _stream(path: str, temporary: str, _: object, *, name: str, size: int) -> None:
    log.info("Downloading %s (%.1f MB).", name, size / 1e6)
    with (
        _session() as session,
        _get(session, path) as reply,
        Path(temporary).open("wb") as file,
        tqdm(desc=name, total=size, unit="B", unit_scale=True, disable=None) as progress,
    ):
        try:
            for piece in reply.iter_content(2**16):
                progress.update(file.write(piece))
                if file.tell() > size:
                    raise _BadReplyError("it is larger than the record says")
        except requests.RequestException:
            raise _BadReplyError("the connection broke off") from None


def _session() -> requests.Session:
    retry = Retry(
        total=5,
        connect=2,
        read=2,
        status_forcelist=(429, 500, 502, 503, 504),
        backoff_factor=BACKOFF_SECONDS,
        retry_after_max=LONGEST_WAIT_SECONDS,
        raise_on_status=False,
    )
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def _get(session: requests.Session, path: str, **options: Any) -> requests.Response:
    reply = session.get(base_url() + path, timeout=TIMEOUT_SECONDS, stream=True, **options)
    reply.raise_for_status()
    return reply


def _patiently(work: Callable[[], T], aim: str) -> T:
    """urllib3 retries until a reply begins. This retries a body that then goes wrong."""
    for attempt in range(ATTEMPTS_AT_A_BODY):
        time.sleep(attempt * BACKOFF_SECONDS)
        try:
            return work()
        except _BadReplyError as error:
            reason = str(error)
            log.info("Could not %s: %s.", aim, reason)
        except requests.RequestException as error:
            reply = error.response
            reason = "no answer" if reply is None else f"HTTP {reply.status_code} {reply.reason}"
            break
    raise InputError(
        f"could not {aim} at {base_url()}: {reason}. Check the network and try again, or "
        "download the survey yourself and give `files` in place of `doi`."
    )
