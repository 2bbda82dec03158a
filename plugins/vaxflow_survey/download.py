"""Requests to Zenodo. pooch retries them, and leaves a file checked and whole, or absent."""

import io
import json
import logging
import os
import time
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

import pooch
import requests

from vaxflow.plugin import InputError

TIMEOUT_SECONDS = (10.0, 60.0)
"""To connect, and between two pieces of a reply."""
_RETRIES = 3
_LONGEST_WAIT_SECONDS = 120
_LARGEST_SEARCH_BYTES = 50_000_000


def base_url() -> str:
    return (os.environ.get("VAXFLOW_ZENODO_URL") or "https://zenodo.org").rstrip("/")


def get_json(path: str, query: dict[str, str]) -> Any:
    with TemporaryDirectory(prefix="vaxflow-") as scratch:
        reply = Path(scratch, "the DOI's record")
        get_file(f"{path}?{urlencode(query)}", reply, None, _LARGEST_SEARCH_BYTES)
        return json.loads(reply.read_bytes())


def get_file(path: str, target: Path, checksum: str | None, most_bytes: int) -> None:
    """Make `target` the file with this checksum, or with none a reply in JSON."""
    # Zenodo has blocked the default User-Agent of requests.
    headers = {"User-Agent": f"vaxflow/{version('vaxflow')}"}
    if checksum is None:
        headers["Accept"] = "application/vnd.inveniordm.v1+json"
    http = pooch.HTTPDownloader(
        chunk_size=2**16, headers=headers, timeout=TIMEOUT_SECONDS, hooks={"response": _wait}
    )

    def download(url: str, temporary: str, owner: pooch.Pooch) -> None:
        logging.getLogger("vaxflow").info("Downloading %s.", target.name)
        # pooch's temporary file has mode 0600. A new one follows the umask.
        Path(temporary).unlink()
        with _CappedFile(temporary, "x") as file:
            file.most_bytes = most_bytes
            http(url, file, owner)
        if checksum is None:
            json.loads(Path(temporary).read_bytes())

    pooch.get_logger().setLevel(logging.WARNING)
    name = target.name
    cache = pooch.Pooch(target.parent, "", {name: checksum}, {name: base_url() + path}, _RETRIES)
    try:
        cache.fetch(name, downloader=download)
        return
    except requests.HTTPError as error:
        reason = f"HTTP {error.response.status_code} {error.response.reason}"
    except requests.RequestException:
        reason = "no answer, or the connection broke off"
    except ValueError:
        reason = "its size or checksum differs from the record's" if checksum else "it is not JSON"
    raise InputError(
        f"could not download {name} at {base_url()}: {reason}. Check the network and try again, "
        "or download the survey yourself and give `files` in place of `doi`."
    )


class _CappedFile(io.FileIO):
    most_bytes: int

    def write(self, piece: Any) -> int:
        if self.tell() + len(piece) > self.most_bytes:
            raise ValueError("the reply is too large")
        return super().write(piece)


def _wait(reply: requests.Response, **_: Any) -> None:
    """Zenodo limits requests by the minute, which is longer than pooch waits to retry."""
    if not reply.ok and (seconds := reply.headers.get("Retry-After", "")).isdecimal():
        time.sleep(min(float(seconds), _LONGEST_WAIT_SECONDS))
