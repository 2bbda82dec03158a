"""Hands jobs to worker processes, and says which case one had in hand when it died or stalled."""

import logging
import os
import signal
import subprocess
import sys
import time
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from vaxflow.stages.logs import case_in_hand

log = logging.getLogger("vaxflow")

_SECONDS_TO_SAVE = 5
_SECONDS_TO_STALL = 60
_ENVIRONMENT = {
    # Jobs fill the cores, and sums must not depend on the number of threads.
    **{f"{library}_NUM_THREADS": "1" for library in ("OPENBLAS", "OMP", "MKL", "NUMBA")},
    # Files are written under names of their own, and HDF5's locks fail on some shared disks.
    "HDF5_USE_FILE_LOCKING": "FALSE",
}


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "vaxflow.stages.worker", str(theirs.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                env=os.environ | _ENVIRONMENT,
            )


class Workers:
    """As many processes as there are jobs at once. Each of Snakemake's threads calls `run`."""

    def __init__(self) -> None:
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self.stopped_at: float | None = None

    def start(self, count: int) -> None:
        """Start some early, so that they do their imports while the first jobs run."""
        started = [_Worker() for _ in range(count)]
        self._all += started
        self._idle += started

    def run(self, function: str, title: str, file: Path, arguments: dict[str, Any]) -> str | None:
        """Returns the message of the job's failure, if it failed."""
        try:
            # The latest to finish has the most imported already.
            worker = self._idle.pop()
        except IndexError:
            self._all.append(worker := _Worker())
        try:
            worker.connection.send((function, title, file, arguments))
            self._wait_for(worker, title, file)
            failure: str | None = worker.connection.recv()
        except (EOFError, OSError):
            return self._death(worker.process.wait(), title, file)
        self._idle.append(worker)
        return failure

    def stop(self) -> None:
        """Have the jobs save their work and end."""
        self.stopped_at = self.stopped_at or time.monotonic()
        for worker in self._all:
            worker.process.terminate()

    def close(self) -> None:
        for worker in self._all:
            worker.process.kill()
            worker.process.wait()

    def _wait_for(self, worker: _Worker, title: str, file: Path) -> None:
        case, since, patience = "", time.monotonic(), _SECONDS_TO_STALL
        while not worker.connection.poll(1):
            now = time.monotonic()
            # Compiled code takes no notice of a signal, and a plugin's child may hold the pipe.
            if self.stopped_at and now > self.stopped_at + _SECONDS_TO_SAVE:
                worker.process.kill()
            if worker.process.poll() is not None:
                raise EOFError
            if (latest := case_in_hand(file)) != case:
                case, since, patience = latest, now, _SECONDS_TO_STALL
            elif case and now - since > patience:
                log.info(f"{title}: still {case}, after {patience // 60} min")
                patience *= 2

    def _death(self, status: int, title: str, file: Path) -> str:
        during = f" while {case}" if (case := case_in_hand(file)) else ""
        if self.stopped_at or status == 0:
            return f"{title} was stopped{during}."
        how = f"ended with status {status}"
        if status == -signal.SIGKILL:
            how = "was killed, as the system does when memory runs out,"
        elif status < 0:
            how = f"crashed ({signal.strsignal(-status)})"
        return f"{title} {how.rstrip('' if during else ',')}{during}. Finished work is kept."
