"""One region's model, and its state without disease."""

from dataclasses import dataclass

import numpy as np

from vaxflow.plugin import Array, Case
from vaxflow_multigroup_sveir.mixing import days_transmitting, unscaled_matrix
from vaxflow_multigroup_sveir.parameters import SveirParameters

ROUNDING = 1e-9
"""An R this close to its target has met it, and a coverage this close to 1 is 1."""


@dataclass(frozen=True, eq=False)
class System:
    """The calibrated next-generation matrix, and values by group. Rates are per day."""

    matrix: Array
    shares: Array
    efficacy: Array
    max_coverage: Array
    onset: Array
    recovery: Array
    death: Array
    waning: Array
    days_transmitting: Array

    @classmethod
    def of(cls, case: Case[SveirParameters]) -> "System":
        groups, parameters = case.region.groups, case.parameters

        def rate(key: str) -> Array:
            days = getattr(parameters, key)
            return np.zeros(len(groups)) if days is None else 1 / groups.values(days, key)

        return cls(
            matrix=case.beta * unscaled_matrix(case.region, parameters),
            shares=case.region.shares,
            efficacy=groups.values(parameters.efficacy, "efficacy"),
            max_coverage=groups.values(parameters.max_coverage, "max_coverage", default=1),
            onset=rate("latent_days"),
            recovery=rate("infectious_days"),
            death=rate("lifespan_days"),
            waning=rate("vaccine_immunity_days"),
            days_transmitting=days_transmitting(groups, parameters),
        )

    def reproduction_number(self, coverage: Array) -> float:
        """R with vaccination, and NaN for a plan that does not exist."""
        from vaxflow.numerics.spectral import spectral_radius

        if np.isnan(coverage).any():
            return np.nan
        return spectral_radius((1 - self.efficacy * coverage)[:, None] * self.matrix)

    def meets(self, coverage: Array, target: float = 1.0) -> bool:
        return self.reproduction_number(coverage) <= target + ROUNDING

    def vaccination_rate(self, coverage: Array) -> Array:
        """The rates that hold `coverage`; NaN for a coverage of 1, which no rate holds."""
        unvaccinated = np.where(coverage < 1 - ROUNDING, 1 - coverage, np.nan)
        return coverage * (self.waning + self.death) / unvaccinated
