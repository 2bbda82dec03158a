"""Many stochastic runs, on several threads, in memory that does not grow with their number."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import numpy as np

from vaxflow.dynamics.equations import Arrays, Trajectory
from vaxflow.dynamics.process import Stepping, run
from vaxflow.numerics.arrays import Floats

_MOST_BANDED = 1000
_MOST_KEPT_NUMBERS = 2**25


@dataclass(frozen=True)
class Replicates:
    """Stochastic runs. All but `mean` are of sums over the groups."""

    method: str
    """`exact` or `stepped`."""
    total: Floats
    """[flow, replicate]."""
    peak: Floats
    """[compartment, replicate]: the most people at the start of a day."""
    peak_day: Floats
    mean: Trajectory
    people_bands: Floats
    """[quantile, compartment, day]."""
    incidence_bands: Floats
    """[quantile, flow, day]."""
    banded: int
    """The bands are those of this many replicates, the first."""


def replicate(
    arrays: Arrays,
    stepping: Stepping,
    initial: Floats,
    replicates: int,
    seed: int | Sequence[int],
    threads: int,
    quantiles: Sequence[float],
) -> Replicates:
    """Each replicate has a random stream of its own, so that no other affects it."""
    compartments, flows = len(initial), len(arrays.edges) // arrays.groups
    days, rows = int(arrays.starts[-1]) + 1, compartments + flows
    banded = min(replicates, _MOST_BANDED, max(_MOST_KEPT_NUMBERS // (days * rows), 40))
    kept = np.empty((rows, days, banded))
    total, (peak, peak_day) = np.empty((flows, replicates)), np.empty((2, compartments, replicates))
    stopped, states = Event(), arrays.outside + 1 + len(arrays.edges)
    # Each thread has sums of its own.
    threads = min(threads, max(_MOST_KEPT_NUMBERS // (days * states), 1))

    def work(first: int) -> Floats:
        own, curves = arrays.private(), np.empty((days, rows))
        sums = np.zeros((days, states))
        for n in range(first, replicates, threads):
            if stopped.is_set():
                break
            rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(n,)))
            run(own, stepping, initial.ravel(), rng, sums, curves)
            by_row = curves.T.copy()
            total[:, n] = by_row[compartments:].sum(axis=1)
            peak[:, n] = by_row[:compartments].max(axis=1)
            peak_day[:, n] = by_row[:compartments].argmax(axis=1)
            if n < banded:
                kept[:, :, n] = by_row
        return sums

    with ThreadPoolExecutor(threads) as pool:
        try:
            # Sums of whole numbers are exact, so their order does not matter.
            sums = sum(pool.map(work, range(min(threads, replicates))), np.zeros(1))
        finally:
            stopped.set()
    bands = np.quantile(kept, quantiles, axis=-1, overwrite_input=True)
    return Replicates(
        method="stepped" if stepping.step else "exact",
        total=total,
        peak=peak,
        peak_day=peak_day,
        mean=Trajectory.of_states(sums / replicates, arrays),
        people_bands=bands[:, :compartments],
        incidence_bands=bands[:, compartments:],
        banded=banded,
    )
