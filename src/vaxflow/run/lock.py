"""One run at a time in a results folder. The system drops the lock however the run ends."""

import fcntl
import os
import socket
import sys
import time
from contextlib import suppress

from vaxflow.errors import VaxflowError
from vaxflow.run.folder import Folder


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
