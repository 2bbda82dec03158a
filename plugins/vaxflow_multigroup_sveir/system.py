"""One region's model without disease: the coverages that can be held, and their R."""

from dataclasses import dataclass

import numpy as np

from vaxflow.numerics.path import first_enough
from vaxflow.numerics.spectral import spectral_radius
from vaxflow.plugin import CRITICAL, Array, Case, turnover
from vaxflow_multigroup_sveir.mixing import daily_rate, next_generation_matrix
from vaxflow_multigroup_sveir.parameters import SveirParameters

ROUNDING = 1e-9
"""A coverage this close to a limit is on it."""


@dataclass(frozen=True, eq=False)
class System:
    """The calibrated next-generation matrix, and values by group. Rates are per day."""

    matrix: Array
    shares: Array
    efficacy: Array
    max_coverage: Array
    loss: Array
    """The rate at which a group's coverage is lost, by waning and by the entry of new people."""
    inherited: Array
    """Ageing alone gives group i + 1 this share of group i's coverage."""

    @classmethod
    def of(cls, case: Case[SveirParameters]) -> "System":
        region, given = case.region, case.parameters
        leaving = turnover(region, given.lifespan_days, given.ageing is not False)
        loss = leaving.diagonal() + daily_rate(region, given, "vaccine_immunity_days")
        inherited = -leaving.diagonal(-1) / loss[1:]
        most = case.by_group("max_coverage", default=1)
        if inherited.any():
            most = np.minimum(most, 1 / (1 + loss))  # What a rate of 1 a day is sure to hold.
            for i in reversed(range(len(inherited))):
                most[i] = min(most[i], most[i + 1] / inherited[i])
        matrix = case.beta * next_generation_matrix(region, given)
        return cls(matrix, region.shares, case.by_group("efficacy"), most, loss, inherited)

    def reproduction_number(self, plan: Array) -> float:
        """R at a coverage, and NaN for a plan that does not exist."""
        matrix = (1 - self.efficacy * plan)[:, None] * self.matrix
        return np.nan if np.isnan(plan).any() else spectral_radius(matrix)

    def meets(self, plan: Array) -> bool:
        return self.reproduction_number(plan) <= CRITICAL

    def total(self, plan: Array) -> float:
        return float(plan @ self.shares)

    def attainable(self, plan: Array) -> Array:
        """`plan` within its limits, and with no group below what it inherits by ageing."""
        plan = np.clip(plan, 0, self.max_coverage)
        for i, share in enumerate(self.inherited):
            plan[i + 1] = max(plan[i + 1], share * plan[i])
        return plan

    def vaccination_rate(self, plan: Array) -> Array:
        """The rates that hold `plan`; NaN for a coverage of 1, which no rate holds."""
        added = plan - np.append(0, self.inherited * plan[:-1])
        unvaccinated = np.where(plan < 1 - ROUNDING, 1 - plan, np.nan)
        return np.where(added < ROUNDING, 0, added) * self.loss / unvaccinated

    def uniform(self) -> Array:
        """The least equal coverage with R ≤ 1. A group stops at its `max_coverage`."""
        levels = np.unique([0, *self.max_coverage])
        return first_enough(self.reproduction_number, np.minimum.outer(levels, self.max_coverage))

    def scaled(self, plan: Array) -> Array:
        """Reach R = 1 by scaling `plan` down, or by closing its gaps to its limits alike."""
        path = [0 * self.shares, self.attainable(plan), self.max_coverage]
        return first_enough(self.reproduction_number, path)
