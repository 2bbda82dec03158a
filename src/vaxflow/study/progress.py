"""Progress as occasional log lines, which read well from parallel jobs and in a cluster's logs."""

import logging
import time

log = logging.getLogger("vaxflow")

_FIRST_AFTER = 5.0
_THEN_EVERY = 15.0


class Progress:
    def __init__(self, task: str, total: int) -> None:
        self._task, self._total, self._done = task, total, 0
        self._start = time.monotonic()
        self._due = self._start + _FIRST_AFTER

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        now = time.monotonic()
        if now >= self._due and self._done < self._total:
            elapsed = now - self._start
            self._due = now + max(_THEN_EVERY, elapsed / 10)
            left = elapsed * (self._total / self._done - 1)
            remaining = f"{left:.0f} s" if left < 120 else f"{left / 60:.0f} min"
            log.info(f"{self._task}: {self._done:,} of {self._total:,}, about {remaining} left")
