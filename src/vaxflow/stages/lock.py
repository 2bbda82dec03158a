"""One run at a time in a results folder. The system drops the lock however the run ends."""

import errno
import logging
import os
import socket
import time
from contextlib import suppress

from filelock import Timeout, UnixFileLock

from vaxflow.errors import VaxflowError
from vaxflow.stages.folder import Folder

log = logging.getLogger("vaxflow")


def lock(folder: Folder) -> UnixFileLock:
    """Hold the folder for as long as the returned lock is kept."""
    folder.private.mkdir(parents=True, exist_ok=True)
    holder = folder.private / "lock_holder"
    held = UnixFileLock(folder.private / "lock", thread_local=False, fallback_to_soft=False)
    try:
        held.acquire(blocking=False)
    except Timeout:
        who = holder.read_text(errors="replace") if holder.exists() else "just started"
        raise VaxflowError(
            f"Another run is using {folder.root} ({who}). "
            "Wait for it, or give this one another `results` folder."
        ) from None
    except OSError as error:
        if error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP):
            raise
        log.warning(f"{folder.root} has no file locks. Start one run at a time.")
    with suppress(OSError):
        holder.write_text(f"process {os.getpid()} on {socket.gethostname()}, since {time.ctime()}")
    return held
