"""A case's parameters as arrays, checked against its region."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxflow.disease import Bands, Disease
from vaxflow.plugin import Array, Case, InputError
from vaxflow_dose_allocation.parameters import DoseParameters

_MOST_GROUPS = 200


@dataclass(frozen=True, eq=False)
class Campaign:
    """Who can be vaccinated, with what, and with how many doses."""

    case: Case[DoseParameters]
    disease: Disease
    bands: Bands
    efficacy: Array
    severe_efficacy: Array
    susceptible: Array
    """By group, the share without prior immunity."""
    shares: Array
    """By band, its people as a share of the population."""
    susceptible_shares: Array
    """By band, its people without prior immunity as a share of the population."""
    cost: Array
    """By band, the courses that full coverage takes: one of those two."""
    lower: Array
    upper: Array
    plans: dict[str, Array]
    budgets: Array
    """The supplies, as courses for a share of the population."""
    people: float
    doses_for_all: float
    """The number of doses in a budget of 1, wastage included."""

    @classmethod
    def of(cls, case: Case[DoseParameters]) -> "Campaign":
        """Resolve the parameters, or raise InputError."""
        region, given = case.region, case.parameters
        if len(region.groups) > _MOST_GROUPS:
            raise InputError(
                f"{len(region.groups)} groups are more than the {_MOST_GROUPS} that this model "
                "takes. Merge some of them."
            )
        disease, bands = Disease.of(region, given), Bands.of(region.groups, given.bands)
        if "life_years_lost" in given.objectives:
            disease.require_life_expectancy("objectives")
        efficacy = region.groups.values(given.efficacy, "efficacy")
        susceptible = 1 - region.groups.values(given.prior_immunity, "prior_immunity")
        shares = bands.total(region.shares)
        susceptible_shares = bands.total(region.shares * susceptible)
        cost = susceptible_shares if given.test_first else shares
        lower = bands.values(given.already_vaccinated, "already_vaccinated", default=0.0)
        uptake = bands.values(given.max_uptake, "max_uptake", default=1.0)
        _within_uptake("already_vaccinated", lower, uptake, bands)
        upper = np.where(cost > 0, uptake, lower)
        plans = {}
        for name, plan in given.allocations.items():
            coverage = bands.values(plan, f"allocations.{name}", default=0.0)
            _within_uptake(f"allocations.{name}", coverage, uptake, bands)
            plans[name] = np.clip(coverage, lower, upper)
        people = float(region.population.sum())
        doses_for_all = people * given.doses_per_course / (1 - given.wastage)
        return cls(
            case=case,
            disease=disease,
            bands=bands,
            efficacy=efficacy,
            severe_efficacy=_severe_efficacy(case, efficacy),
            susceptible=susceptible,
            shares=shares,
            susceptible_shares=susceptible_shares,
            cost=cost,
            lower=lower,
            upper=upper,
            plans=plans,
            budgets=np.array(given.levels) / (doses_for_all if given.supply else 1.0),
            people=people,
            doses_for_all=doses_for_all,
        )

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


def _within_uptake(key: str, coverage: Array, uptake: Array, bands: Bands) -> None:
    for label, value, most in zip(bands.labels, coverage, uptake, strict=True):
        if value > most:
            raise InputError(
                f"{key}: {value:g} for {label} is above its max_uptake of {most:g}. "
                "Lower it, or raise max_uptake."
            )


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
