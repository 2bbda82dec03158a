"""Timing and reporting that every benchmark shares."""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    gib: float
    """The peak memory of the largest process."""


def cost_of(command: Sequence[str], folder: Path, **variables: str) -> Cost:
    """Run a command, which must succeed, with all the processes that it starts."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | variables, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        taken = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(output.read())
    return Cost(taken, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20)


def seconds(work: Callable[[], object], repeats: int = 3, cpu: bool = True) -> float:
    """The best of several timings: of this process's CPU, or else of the clock."""
    clock = time.process_time if cpu else time.perf_counter
    timings = []
    for _ in range(repeats):
        start = clock()
        work()
        timings.append(clock() - start)
    return min(timings)


def report(
    what: str, value: float, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print one figure, with its target where it has one."""
    target = ""
    if at_least is not None:
        target = f"  target >= {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        target = f"  target <= {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{what:<72}{value:>10.4g}{target}", flush=True)
