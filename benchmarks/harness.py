"""Timing and reporting that every benchmark shares."""

import time
from collections.abc import Callable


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
