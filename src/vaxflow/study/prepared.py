"""A study that is checked and calibrated, and so ready to be solved."""

from dataclasses import dataclass
from math import lcm, prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.cache import KEY, Keys
from vaxflow.plugin import Array, Case, Dimension, Model, Outputs, Variable
from vaxflow.study.cases import Address, Calibration, Cases
from vaxflow.study.warnings import Warnings

CALIBRATION_OUTPUTS: Outputs = {
    "transmission_scale": Variable("β, the factor on the model's next-generation matrix", "1"),
    "basic_reproduction_number": Variable(
        "reproduction number on the study's contacts, with no immunity or vaccination",
        "1",
        comment="The study's r0, unless it is calibrated on another dataset or gives no r0.",
    ),
}


@dataclass
class Phase:
    """The point estimates, or their draws. A unit is a case's position in the cube's order."""

    dimensions: tuple[Dimension, ...]
    """The region, the swept dimensions and, for draws, the draw."""
    outputs: Outputs
    draws: int
    points: int
    keys: Keys
    """For each unit, a hash of everything that its result depends on."""
    beta: Array
    r0: Array

    @classmethod
    def empty(
        cls, dimensions: tuple[Dimension, ...], outputs: Outputs, draws: int, points: int
    ) -> "Phase":
        size = prod(len(dimension.labels) for dimension in dimensions)
        return cls(dimensions, outputs, draws, points, np.zeros(size, KEY), *np.zeros((2, size)))

    def address(self, unit: int) -> Address:
        estimate, draw = divmod(unit, self.draws) if self.draws else (unit, None)
        return Address(*divmod(estimate, self.points), draw)

    def shard(self, index: int, count: int) -> NDArray[np.intp]:
        """The units of one shard. They are dealt out in turn, so that shards are equally large."""
        units = np.arange(len(self.keys))
        # Where the deal would repeat it moves on by one, so that each gets some of the dear points.
        repeat = lcm(self.points * max(self.draws, 1), count)
        return np.flatnonzero((units + units // repeat) % count == index)


@dataclass
class Study:
    cases: Cases
    estimates: Phase
    draws: Phase | None
    region_details: dict[str, tuple[list[Any], dict[str, Any]]]
    """The dataset's further coordinates along `region`: their values and attributes."""
    attributes: dict[str, Any]
    warnings: Warnings
    headline_variable: str | None
    """The one of the draws' variables that the inputs are correlated with."""

    @property
    def model(self) -> Model[Any]:
        return self.cases.config.model

    @property
    def regions(self) -> list[str]:
        return [site.own.region.name for site in self.cases.sites]

    @property
    def phases(self) -> list[Phase]:
        return [self.estimates, self.draws] if self.draws else [self.estimates]

    def case(self, phase: Phase, unit: int) -> Case[Any]:
        calibration = Calibration(float(phase.beta[unit]), float(phase.r0[unit]))
        return self.cases.case(phase.address(unit), calibration)


def overrides(model: Model[Any], method: str) -> bool:
    return getattr(type(model), method) is not getattr(Model, method)
