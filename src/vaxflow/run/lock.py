"""One run at a time in a results folder. The system drops the lock however the run ends."""

import fcntl
import os
import socket
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from vaxflow.errors import VaxflowError
from vaxflow.run.folder import Folder

RUN_VARIABLE = "VAXFLOW_RUN"
"""How a job knows which run it belongs to."""


class Superseded(VaxflowError):
    """The job has outlived its run, and a later one has the folder."""


def lock(folder: Folder) -> None:
    """Hold the folder until this process ends."""
    folder.private.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder.lock, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        holder = os.read(descriptor, 200).decode(errors="replace").strip() or "just started"
        os.close(descriptor)
        raise VaxflowError(
            f"Another run is using {folder.root} ({holder}). "
            "Wait for it, or give this one another `results` folder."
        ) from None
    except OSError:
        print(
            f"Warning: {folder.root} has no file locks. Start one run at a time.", file=sys.stderr
        )
    with suppress(OSError):
        os.ftruncate(descriptor, 0)
        holder = f"process {os.getpid()} on {socket.gethostname()}, since {time.ctime()}"
        os.write(descriptor, holder.encode())
    _disown_earlier_jobs(folder)


def _disown_earlier_jobs(folder: Folder) -> None:
    """Jobs go on when Snakemake alone is killed. From here on they can write nothing."""
    os.environ[RUN_VARIABLE] = run = uuid.uuid4().hex
    with _latest_run(folder, fcntl.LOCK_EX) as descriptor:
        # In place, since the file is also a lock, and so that a full disk can still be cleaned.
        os.write(descriptor, run.encode())


@contextmanager
def as_latest_run(folder: Folder) -> Iterator[None]:
    """No later run can begin inside this. Raises Superseded where one has begun already."""
    with _latest_run(folder, fcntl.LOCK_SH) as descriptor:
        latest = os.read(descriptor, 32).decode(errors="replace")
        if os.environ.get(RUN_VARIABLE, latest) != latest:
            raise Superseded(f"A later run has taken over {folder.root}.")
        yield


@contextmanager
def _latest_run(folder: Folder, kind: int) -> Iterator[int]:
    descriptor = os.open(folder.run_name, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        with suppress(OSError):
            fcntl.flock(descriptor, kind)
        yield descriptor
    finally:
        os.close(descriptor)
