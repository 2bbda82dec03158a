"""A case's parameters as arrays, checked against its region."""

from collections.abc import Sequence

import numpy as np

from vaxflow.disease import Bands, Disease
from vaxflow.plugin import Array, ByGroup, Case, InputError
from vaxflow_dose_allocation.parameters import DoseParameters

_MOST_GROUPS = 200


class Campaign:
    """Who can be vaccinated, with what, and with how many doses. Raises InputError."""

    def __init__(self, case: Case[DoseParameters]) -> None:
        self.case, region, given = case, case.region, case.parameters
        if len(region.groups) > _MOST_GROUPS:
            raise InputError(
                f"{len(region.groups)} groups are more than the {_MOST_GROUPS} that this model "
                "takes. Merge some of them."
            )
        self.disease = Disease.of(region, given)
        self.bands = bands = Bands.of(region.groups, given.bands)
        if "life_years_lost" in given.objectives:
            self.disease.require_life_expectancy("objectives")
        self.efficacy = region.groups.values(given.efficacy, "efficacy")
        self.severe_efficacy = _severe_efficacy(case, self.efficacy)
        self.susceptible = 1 - region.groups.values(given.prior_immunity, "prior_immunity")
        self.shares = bands.total(region.shares)
        self.susceptible_shares = bands.total(region.shares * self.susceptible)
        self.cost = self.susceptible_shares if given.test_first else self.shares
        """By band, the courses that full coverage takes, as a share of the population."""
        uptake = bands.values(given.max_uptake, "max_uptake", default=1.0)
        self.lower = _coverage(given.already_vaccinated, "already_vaccinated", uptake, bands)
        self.upper = np.where(self.cost > 0, uptake, self.lower)
        self.plans = {
            name: _coverage(plan, f"allocations.{name}", uptake, bands).clip(self.lower, self.upper)
            for name, plan in given.allocations.items()
        }
        self.people = float(region.population.sum())
        self.doses_for_all = self.people * given.doses_per_course / (1 - given.wastage)
        self.budgets = np.array(given.levels) / (self.doses_for_all if given.supply else 1.0)
        """The supplies, as courses for a share of the population."""

    def courses(self, coverage: Array) -> Array:
        """The new courses that each coverage takes, as a share of the population."""
        return (coverage - self.lower) @ self.cost

    def warn(self, draws: Sequence["Campaign"] = ()) -> None:
        """Say what a reader of the results must know about the inputs."""
        given, warn = self.case.parameters, self.case.warn
        for warning in self.disease.warnings:
            warn(warning)
        if given.final_size == "published":
            warn(
                "`final_size: published` reproduces an error of the paper: infections, "
                "hospitalisations and deaths are wrong wherever coverage differs by group."
            )
        if given.supply and self.people < 1000:
            warn(
                "`supply` counts doses, but the population is under 1,000. If it is given in "
                "shares or thousands, give it in people."
            )
        if not given.supply and (given.wastage or given.doses_per_course != 1):
            warn(
                "`doses` is in courses given, so `wastage` and `doses_per_course` change only the "
                "counts of doses. To allocate a number of doses, give `supply`."
            )
        for name, plan in self.plans.items():
            if self.courses(plan) > self.budgets.max() + 1e-12:
                warn(f"The allocation '{name}' needs more than the largest supply.")
        limits = [np.hstack([c.cost, c.lower, c.upper, c.budgets]) for c in (self, *draws)]
        if not np.allclose(limits, limits[0], rtol=1e-9, atol=0):
            warn(
                "`robust` is fitted within the point estimate's uptake, earlier coverage and "
                "supply. The draws vary these, and it does not hedge against that."
            )


def _coverage(given: ByGroup[float], key: str, uptake: Array, bands: Bands) -> Array:
    coverage = bands.values(given, key, default=0.0)
    for label, value, most in zip(bands.labels, coverage, uptake, strict=True):
        if value > most:
            raise InputError(
                f"{key}: {value:g} for {label} is above its max_uptake of {most:g}. "
                "Lower it, or raise max_uptake."
            )
    return coverage


def _severe_efficacy(case: Case[DoseParameters], efficacy: Array) -> Array:
    groups = case.region.groups
    if case.parameters.severe_efficacy is None:
        return efficacy
    severe = groups.values(case.parameters.severe_efficacy, "severe_efficacy")
    for label, value, least in zip(groups.labels, severe, efficacy, strict=True):
        if value < least and case.uncertain:  # two uncertain efficacies can cross in a draw
            case.warn("Where `severe_efficacy` is below `efficacy`, it is raised to it.")
        elif value < least:
            raise InputError(
                f"severe_efficacy: {value:g} for {label} is below its efficacy of {least:g}. It is "
                "the whole protection against severe outcomes, so give at least that."
            )
    return np.maximum(severe, efficacy)
