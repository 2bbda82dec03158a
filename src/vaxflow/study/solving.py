"""Solves the cases that a cache lacks. One that fails does not stop the others."""

import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.errors import SolveError, listing
from vaxflow.plugin import Case, Values
from vaxflow.study.packs import Cache
from vaxflow.study.prepared import CaseGrid, Study, overrides
from vaxflow.study.progress import Progress
from vaxflow.study.records import RecordFormat
from vaxflow.study.shapes import case_bytes

log = logging.getLogger("vaxflow")

_BATCH_SECONDS = 0.25
_BATCH_BYTES = 16 * 2**20
_BATCH_CASES = 1024
_LOGGED_FAILURES = 5


def solve_cases(
    study: Study, grid: CaseGrid, positions: NDArray[np.intp], cache: Cache, task: str
) -> NDArray[np.intp]:
    """Put the results of `positions` in the cache, and return those that were not there yet."""
    missing = positions[~cache.holds(grid.keys[positions])]
    solver = _Solver(study, grid, cache)
    progress = Progress(task, len(missing))
    largest = max(1, min(_BATCH_CASES, _BATCH_BYTES // max(case_bytes(grid.outputs), 1)))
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

    def add(self, grid: CaseGrid, position: int, error: Exception) -> None:
        at = grid.address(position)
        self.count += 1
        self.regions[self.study.region_names[at.region]] = None
        if self.count <= _LOGGED_FAILURES:
            case = self.study.case(grid, position)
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
    def __init__(self, study: Study, grid: CaseGrid, cache: Cache) -> None:
        self._study, self._grid, self._cache = study, grid, cache
        self._format = RecordFormat(grid.outputs)
        self._solution = lru_cache(maxsize=1)(self._read_solution)
        self.failures = _Failures(study)

    def solve(self, positions: list[int]) -> None:
        cases = [self._study.case(self._grid, position) for position in positions]
        try:
            records = [
                self._format.encode(values, case.warnings)
                for case, values in zip(cases, self._values(positions, cases), strict=True)
            ]
        except Exception as error:
            if len(positions) == 1:
                self.failures.add(self._grid, positions[0], error)
            else:
                for position in positions:
                    self.solve([position])
            return
        for position, record in zip(positions, records, strict=True):
            self._cache.put(bytes(self._grid.keys[position]), record)

    def _values(self, positions: list[int], cases: list[Case[Any]]) -> Sequence[Values]:
        study, model, draws = self._study, self._study.model, self._grid.draws
        pairs = zip(positions, cases, strict=True)
        if draws:
            return [
                model.evaluate(case, self._solution(position // draws)) for position, case in pairs
            ]
        if study.draws and overrides(model, "solve_across"):
            return [
                model.solve_across(case, self._fitting_draws(position)) for position, case in pairs
            ]
        return model.solve_batch(cases)

    def _fitting_draws(self, position: int) -> list[Case[Any]]:
        cases = self._study.cases
        return [cases.case(at) for at in cases.fitting_addresses(self._grid.address(position))]

    def _read_solution(self, position: int) -> Values:
        estimates = self._study.estimates
        (record,) = self._cache.read(estimates.keys[position : position + 1])
        return RecordFormat(estimates.outputs).decode_one(record)
