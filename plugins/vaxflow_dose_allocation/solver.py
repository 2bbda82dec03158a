"""Everything that the cube holds for one case."""

from collections.abc import Callable, Sequence

import numpy as np

from vaxflow.numerics.descent import local_minima
from vaxflow.numerics.final_size import CRITICAL
from vaxflow.numerics.objective import value_at
from vaxflow.plugin import Array, Case, Values
from vaxflow_dose_allocation.campaign import Campaign
from vaxflow_dose_allocation.epidemic import PER, Epidemic
from vaxflow_dose_allocation.optima import Optima, optimise, with_transmission
from vaxflow_dose_allocation.outputs import strategies
from vaxflow_dose_allocation.parameters import DoseParameters
from vaxflow_dose_allocation.ranges import near_optimal_range
from vaxflow_dose_allocation.robust import robust_search, robust_threshold
from vaxflow_dose_allocation.rules import fixed_rules
from vaxflow_dose_allocation.search import Search

_ORDERS = 12
"""Shuffled priority orders among the starts of each search."""

_LEAST_MARGIN = 1e-4
"""The least further budget whose effect stands clear of the searches' own noise."""


def solve(case: Case[DoseParameters], draws: Sequence[Case[DoseParameters]]) -> Values:
    """Solve `case`, fitting the strategy `robust` to `draws`."""
    campaign = Campaign.of(case)
    drawn = [(draw, Campaign.of(draw)) for draw in draws]
    if not all(campaign.same_limits(other) for _, other in drawn):
        case.warn(
            "`robust` is fitted within the point estimate's uptake, earlier coverage and supply. "
            "The draws vary these, and it is judged on that, but it does not hedge against it."
        )
    modes = [_solve_mode(case, campaign, mode, drawn) for mode in case.parameters.modes]
    return {
        **{name: np.array([values[name] for values in modes]) for name in modes[0]},
        "supply_share": campaign.budgets,
        "supply_count": case.parameters.supply or campaign.budgets * campaign.doses_for_all,
        "band_population": campaign.bands.total(case.region.population),
        "earlier_coverage": campaign.lower,
    }


def _solve_mode(
    case: Case[DoseParameters],
    campaign: Campaign,
    mode: str,
    draws: Sequence[tuple[Case[DoseParameters], Campaign]],
) -> Values:
    given, budgets = case.parameters, campaign.budgets
    epidemic = Epidemic.of(case, campaign, mode)
    rules = fixed_rules(epidemic.limits, campaign.plans)
    rivals = [[rule.at(budget) for rule in rules.values()] for budget in budgets]
    thresholds = {name: rule.threshold(epidemic) for name, rule in rules.items()}

    objectives = {name: epidemic.objectives[name] for name in with_transmission(given.objectives)}
    search = Search(objectives, epidemic.limits, budgets)
    optima = optimise(epidemic, search, rivals, thresholds.values(), given.optimality_gap, _ORDERS)
    searches = {"optimal": search}
    thresholds["optimal"] = optima.threshold.coverage if optima.threshold else None
    if case.uncertain:
        worlds = [Epidemic.of(*draw, mode) for draw in draws] or [epidemic]
        robust = robust_search(worlds, search, rivals)
        search.reconcile([[*others, *robust.at(level)] for level, others in enumerate(rivals)])
        searches |= {"robust": robust, "perfect_information": search}
        thresholds["robust"] = robust_threshold(robust, epidemic, thresholds["optimal"])
        thresholds["perfect_information"] = thresholds["optimal"]

    def allocations(more: float) -> Array:
        """By objective, level, strategy and band, with `more` added to each budget."""
        columns = [
            _with_more(searches[name], given.objectives, more)
            if name in searches
            else [[rules[name].at(budget + more) for budget in budgets]] * len(given.objectives)
            for name in strategies(case)
        ]
        return np.stack(columns, axis=2)

    coverage = allocations(0.0)
    values: dict[str, Array] = {"coverage": coverage, **epidemic.outcomes(coverage)}
    if given.stress:
        stressed = [Epidemic.of(case, campaign, mode, f).outcomes(coverage) for f in given.stress]
        for name in stressed[0]:
            values[f"{name}_under_stress"] = np.stack([each[name] for each in stressed], axis=-1)
    if given.near_optimal is not None:
        ranges = [
            [
                near_optimal_range(search, name, level, given.near_optimal)
                for level in range(len(budgets))
            ]
            for name in given.objectives
        ]
        values["coverage_min"], values["coverage_max"] = np.moveaxis(np.array(ranges), 2, 0)
    return {
        **values,
        "controlled": values["reproduction_number"] <= CRITICAL,
        **_counts(campaign, coverage),
        **_deaths_averted(campaign, epidemic, values["deaths"], allocations),
        **_thresholds(campaign, [thresholds[name] for name in strategies(case)]),
        **_bounds(case, search, optima),
    }


def _with_more(search: Search, names: Sequence[str], more: float) -> Array:
    """The search's allocations, moved to the optimum of a slightly larger budget."""
    coverage = search.coverage(names)
    if more == 0:
        return coverage
    for level, budget in enumerate(search.budgets + more):
        # In a small population the margin is wide enough to reach another local minimum.
        nearest = int(np.argmin(np.where(search.budgets >= budget, search.budgets, np.inf)))
        distant = [*search.at(level), *search.at(nearest)] if more > 1e-3 else []
        for row, name in enumerate(names):
            starts = [search.best[name, level], *distant]
            found = local_minima(search.objectives[name], search.limits, budget, starts)
            coverage[row, level] = found[0][1]
    return coverage


def _counts(campaign: Campaign, coverage: Array) -> Values:
    new = coverage - campaign.lower
    unused = campaign.budgets[:, None] - (new * campaign.cost).sum(axis=-1)
    unused[unused < 1e-12] = 0.0
    return {
        "people_to_vaccinate": new * campaign.cost * campaign.people,
        "unused_doses": unused,
        "unused_supply": unused * campaign.doses_for_all,
        "doses_with_testing": (new * campaign.susceptible_shares).sum(axis=-1),
        "doses_without_testing": (new * campaign.shares).sum(axis=-1),
    }


def _deaths_averted(
    campaign: Campaign, epidemic: Epidemic, deaths: Array, allocations: Callable[[float], Array]
) -> Values:
    thousand = 1000 / campaign.doses_for_all
    margin = max(thousand, _LEAST_MARGIN)
    gain = deaths - epidemic.outcome("deaths", allocations(margin))
    without = value_at(epidemic.objectives["deaths"], campaign.lower)
    return {
        "deaths_averted": (without - deaths) * campaign.people / PER,
        "deaths_averted_by_next_thousand_doses": gain * campaign.people / PER * thousand / margin,
    }


def _thresholds(campaign: Campaign, found: Sequence[Array | None]) -> Values:
    missing = np.full(len(campaign.bands), np.nan)
    coverage = np.array([missing if each is None else each for each in found])
    new = coverage - campaign.lower
    threshold = (new * campaign.cost).sum(axis=-1)
    return {
        "threshold": threshold,
        "feasible": np.isfinite(threshold),
        "threshold_coverage": coverage,
        "threshold_supply": threshold * campaign.doses_for_all,
        "threshold_with_testing": (new * campaign.susceptible_shares).sum(axis=-1),
        "threshold_without_testing": (new * campaign.shares).sum(axis=-1),
    }


def _bounds(case: Case[DoseParameters], search: Search, optima: Optima) -> Values:
    proofs = [*optima.transmission, *([optima.threshold] if optima.threshold else [])]
    if case.parameters.optimality_gap is not None and not all(proof.proven for proof in proofs):
        case.warn(
            "The node limit stopped a proof short of `optimality_gap`. Its bound still holds: "
            "`proven_gap` and `threshold_proven_gap` show how wide the gap is. Fewer `bands` are "
            "quicker to prove."
        )
    bounds = [proof.bound for proof in optima.transmission]
    values = [search.value["transmission", level] for level in range(len(bounds))]
    threshold = optima.threshold
    return {
        "lower_bound": bounds,
        "proven_gap": list(map(_gap, values, bounds)),
        "threshold_lower_bound": threshold.bound if threshold else np.nan,
        "threshold_proven_gap": _gap(threshold.value, threshold.bound) if threshold else np.nan,
    }


def _gap(value: float, bound: float) -> float:
    return (value - bound) / max(value, 1e-9)
