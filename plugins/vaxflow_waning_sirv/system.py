"""One region's model, in weeks, and its state without disease."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array, Case, Region
from vaxflow_waning_sirv.parameters import WaningParameters

# Less counts as none: beside ordinary values it would be lost in rounding.
_LEAST_PROTECTION = 1e-6

WEEK = 7.0
MET = 1e-7
"""How far above 1 rounding may leave the R of a plan that gives herd immunity."""


def unscaled_matrix(region: Region, parameters: WaningParameters) -> Array:
    """The next-generation matrix at β = 1."""
    return region.contacts * region.groups.values(parameters.infectious_days, "infectious_days")


def radius(matrix: Array) -> float:
    """The spectral radius, or 0 where there are no groups."""
    from vaxflow.numerics.spectral import spectral_radius

    return spectral_radius(matrix) if matrix.size else 0.0


@dataclass(frozen=True, eq=False)
class System:
    """The calibrated next-generation matrix, and values by group. Rates are per week."""

    matrix: Array
    shares: Array
    protection: Array
    recovery: Array
    natural_waning: Array
    vaccine_waning: Array

    @classmethod
    def of(cls, case: Case[WaningParameters]) -> "System":
        def by_group(key: str) -> Array:
            return case.region.groups.values(getattr(case.parameters, key), key)

        protection = by_group("protection")
        return cls(
            matrix=case.beta * unscaled_matrix(case.region, case.parameters),
            shares=case.region.shares,
            protection=np.where(protection < _LEAST_PROTECTION, 0.0, protection),
            recovery=WEEK / by_group("infectious_days"),
            natural_waning=WEEK / by_group("natural_immunity_days"),
            vaccine_waning=WEEK / by_group("vaccine_immunity_days"),
        )

    def only(self, groups: NDArray[np.intp]) -> "System":
        """Some groups on their own. Their shares are still of the whole population."""
        return System(
            self.matrix[np.ix_(groups, groups)],
            self.shares[groups],
            self.protection[groups],
            self.recovery[groups],
            self.natural_waning[groups],
            self.vaccine_waning[groups],
        )

    @cached_property
    def weeks_protected(self) -> Array:
        """The mean protection that one dose gives."""
        return self.protection / self.vaccine_waning

    @cached_property
    def floor(self) -> float:
        """R with unlimited doses: that of the groups that the vaccine cannot protect."""
        unprotected = self.protection == 0
        return radius(self.matrix[np.ix_(unprotected, unprotected)])

    def susceptible(self, rates: Array) -> Array:
        """The susceptible share of each group. Here and below, `rates` may hold several plans."""
        return 1 / (1 + self.weeks_protected * rates)

    def coverage(self, rates: Array) -> Array:
        return np.asarray((1 - self.susceptible(rates)) @ self.shares)

    def reproduction_number(self, rates: Array) -> Array:
        """R under each plan, and NaN for a plan that does not exist."""
        exists = ~np.isnan(rates).any(axis=-1)
        found = np.full(exists.shape, np.nan)
        found[exists] = [radius(s[:, None] * self.matrix) for s in self.susceptible(rates[exists])]
        return found
