"""One region's model, in weeks, and its R under any rates."""

import numpy as np
from numpy.typing import NDArray

from vaxflow.plugin import Array, Case, Values, next_generation_matrix, turnover
from vaxflow_waning_sirv.parameters import WaningParameters

_LEAST_PROTECTION = 1e-6  # Less counts as none: it would be lost in rounding.
WEEK = 7.0
_LIFESPAN_DAYS = 80 * 365.25
MET = 1e-7
"""How far above 1 rounding may leave the R of a plan that gives herd immunity."""
CURVE_POINTS = np.arange(51) / 50
SURFACE_SHARES = np.arange(41) / 40


def blocks(matrix: Array) -> list[NDArray[np.intp]]:
    """The sets of groups that can all infect each other, directly or not."""
    if (matrix > 0).all():  # The usual case need not pay for importing SciPy's graphs.
        return [np.arange(len(matrix))]
    from scipy.sparse.csgraph import connected_components

    count, block_of = connected_components(matrix > 0, connection="strong")
    return [np.flatnonzero(block_of == block) for block in range(count)]


def radius(matrix: Array) -> float:
    """The spectral radius, or 0 where there are no groups."""
    from vaxflow.numerics.spectral import spectral_radius

    return spectral_radius(matrix) if matrix.size else 0.0


class System:
    """The calibrated next-generation matrix, and values by group. Rates are per week.

    It may keep `only` some groups. Their shares are then still of the whole population.
    """

    def __init__(self, case: Case[WaningParameters], only: NDArray[np.intp] | slice = np.s_[:]):
        whole = next_generation_matrix(case.region, infectious_days=case.parameters.infectious_days)
        self.case, self.matrix = case, case.beta * whole[only][:, only]
        self.shares = case.region.shares[only]
        self.protection = case.by_group("protection")[only]
        self.protection[self.protection < _LEAST_PROTECTION] = 0
        self.recovery = WEEK / case.by_group("infectious_days")[only]
        self.natural_waning = WEEK / case.by_group("natural_immunity_days")[only]
        self.vaccine_waning = WEEK / case.by_group("vaccine_immunity_days")[only]
        self.weeks_protected = self.protection / self.vaccine_waning  # by one dose, on average

    def floor(self) -> float:
        """R with unlimited doses: that of the groups that the vaccine cannot protect."""
        return radius(self.matrix[np.ix_(self.protection == 0, self.protection == 0)])

    def susceptible(self, rates: Array) -> Array:
        """The susceptible share of each group. Here and below, `rates` may hold several plans."""
        return 1 / (1 + self.weeks_protected * rates)

    def reproduction_number(self, rates: Array) -> Array:
        """R under each plan, and NaN for a plan that does not exist."""
        exists = ~np.isnan(rates).any(axis=-1)
        found = np.full(exists.shape, np.nan)
        found[exists] = [radius(s[:, None] * self.matrix) for s in self.susceptible(rates[exists])]
        return found

    def curves(self, critical_rate: float, supply: float) -> Values:
        """R from a uniform rate of 0 to twice those given, and as three groups share `supply`."""
        end = 2 * max((rate for rate in (critical_rate, supply) if rate > 0), default=0.0)
        rates = CURVE_POINTS * (end or 10 * self.vaccine_waning.max())
        curve = {"curve_rate": rates, "rate_curve": self.reproduction_number(rates[:, None])}
        if len(self.shares) != 3:
            return curve
        first, second = np.meshgrid(SURFACE_SHARES, SURFACE_SHARES, indexing="ij")
        rest: Array = np.where(first + second < 1 + 1e-9, np.abs(1 - first - second), np.nan)
        plans = np.stack([first, second, rest], axis=-1) * supply / self.shares
        edges = {"surface_first_rate": plans[:, 0, 0], "surface_second_rate": plans[0, :, 1]}
        return curve | edges | {"r_surface": self.reproduction_number(plans)}

    def with_ageing(self, rates: Array) -> float:
        """R under one plan if newborns were susceptible, and people aged or lived for 80 years."""
        gain, leaving = self.protection * rates, WEEK * turnover(self.case.region, _LIFESPAN_DAYS)
        flows = np.diag(gain + self.vaccine_waning) + leaving
        susceptible = (1 - np.linalg.solve(flows, gain)).clip(0)
        return np.nan if np.isnan(rates).any() else radius(susceptible[:, None] * self.matrix)
