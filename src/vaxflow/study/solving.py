"""Solves the cases that a cache lacks. One that fails does not stop the others."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.cache import Cache
from vaxflow.errors import SolveError, listing
from vaxflow.plugin import Case, Values
from vaxflow.progress import Progress
from vaxflow.study.prepared import Phase, Study, overrides
from vaxflow.study.records import RecordFormat
from vaxflow.study.shapes import case_bytes

log = logging.getLogger("vaxflow")

_BATCH_SECONDS = 0.25
_BATCH_BYTES = 16 * 2**20
_BATCH_CASES = 1024
_LOGGED_FAILURES = 5


def solve_units(
    study: Study, phase: Phase, units: NDArray[np.intp], cache: Cache, task: str
) -> NDArray[np.intp]:
    """Put the results of `units` in the cache, and return those that were not there yet."""
    missing = units[~cache.holds(phase.keys[units])]
    solver = _Solver(study, phase, cache)
    progress = Progress(task, len(missing))
    largest = max(1, min(_BATCH_CASES, _BATCH_BYTES // max(case_bytes(phase.outputs), 1)))
    start, size = 0, 1
    try:
        while start < len(missing):
            batch = missing[start : start + size].tolist()
            began = time.monotonic()
            solver.solve(batch)
            # Batches grow while they are quick, so that an interruption loses little.
            quick = time.monotonic() - began < _BATCH_SECONDS
            start, size = start + len(batch), min(2 * size, largest) if quick else (size + 1) // 2
            progress.advance(len(batch))
    finally:
        cache.flush()
    solver.failures.raise_any()
    return missing


@dataclass
class _Failures:
    study: Study
    count: int = 0
    regions: dict[str, None] = field(default_factory=dict)
    first: tuple[str, Exception] | None = None

    def add(self, phase: Phase, unit: int, error: Exception) -> None:
        at = phase.address(unit)
        self.count += 1
        self.regions[self.study.regions[at.site]] = None
        if self.count <= _LOGGED_FAILURES:
            case = self.study.case(phase, unit)
            message = (
                f"solving {self.study.cases.describe(at)} failed with "
                f"{type(error).__name__}: {error}\n"
                f"Parameters: r0 = {case.r0:g}, {case.parameters.model_dump_json()}"
            )
            log.debug(message, exc_info=error)
            self.first = self.first or (message, error)

    def raise_any(self) -> None:
        if self.first is not None:
            message, cause = self.first
            if self.count > 1:
                message += f"\n{self.count:,} cases failed, in {listing(self.regions)}."
            raise SolveError(f"studies.{self.study.cases.config.name}: {message}") from cause


class _Solver:
    def __init__(self, study: Study, phase: Phase, cache: Cache) -> None:
        self._study, self._phase, self._cache = study, phase, cache
        self._format = RecordFormat(phase.outputs)
        self._solution = lru_cache(maxsize=1)(self._read_solution)
        self.failures = _Failures(study)

    def solve(self, units: list[int]) -> None:
        cases = [self._study.case(self._phase, unit) for unit in units]
        try:
            records = [
                self._format.encode(values, case.warnings)
                for case, values in zip(cases, self._values(units, cases), strict=True)
            ]
        except Exception as error:
            if len(units) == 1:
                self.failures.add(self._phase, units[0], error)
            else:
                for unit in units:
                    self.solve([unit])
            return
        for unit, record in zip(units, records, strict=True):
            self._cache.put(bytes(self._phase.keys[unit]), record)

    def _values(self, units: list[int], cases: list[Case[Any]]) -> Sequence[Values]:
        study, model, draws = self._study, self._study.model, self._phase.draws
        pairs = zip(units, cases, strict=True)
        if draws:
            return [model.evaluate(case, self._solution(unit // draws)) for unit, case in pairs]
        if study.draws and overrides(model, "solve_across"):
            return [model.solve_across(case, self._fitting_draws(unit)) for unit, case in pairs]
        return model.solve_batch(cases)

    def _fitting_draws(self, unit: int) -> list[Case[Any]]:
        cases = self._study.cases
        return [cases.case(at) for at in cases.fitting_addresses(self._phase.address(unit))]

    def _read_solution(self, unit: int) -> Values:
        estimates = self._study.estimates
        (record,) = self._cache.read(estimates.keys[unit : unit + 1])
        return RecordFormat(estimates.outputs).decode_one(record)
