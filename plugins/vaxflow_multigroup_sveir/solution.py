"""From one case to its values."""

import numpy as np

from vaxflow.plugin import Array, Case, Values
from vaxflow_multigroup_sveir import routes, two_groups
from vaxflow_multigroup_sveir.outputs import CURVE_POINTS, days
from vaxflow_multigroup_sveir.parameters import SveirParameters
from vaxflow_multigroup_sveir.system import ROUNDING, System

_NEARLY_ALL = 0.99
_MOST_PROVEN_IN_DRAWS = 6


def solve(case: Case[SveirParameters]) -> Values:
    system = System.of(case)
    uniform = routes.uniform(system)
    optimal, bound, proven = _optimum(system, uniform, case.parameters.gap)
    if not proven:
        case.warn(
            "The optimal threshold is the best found, not proven within `gap`: see `lower_bound`."
        )
    plans = np.array([optimal, uniform, optimal] if case.uncertain else [optimal, uniform])
    rates = system.vaccination_rate(plans)
    values = {
        **_outcomes(system, plans, plans),
        "coverage": plans,
        "lower_bound": bound,
        "proven": proven,
        "vaccination_rate": rates,
        "attainable": np.isfinite(rates).all(axis=1),
    }
    if len(optimal) == 2:
        values["solution_case"] = two_groups.solution_case(system, optimal)
        values["mixing_kind"] = two_groups.mixing(system)
        values["threshold_curve"] = two_groups.threshold_curve(system, CURVE_POINTS)
    if case.parameters.trajectories:
        values |= _trajectories(case, system, optimal, uniform)
    return values


def evaluate(draw: Case[SveirParameters], solution: Values) -> Values:
    """The recommended plans in another world, and the coverage that they would need there."""
    system = System.of(draw)
    recommended = np.minimum(solution["coverage"][:2], system.max_coverage)
    uniform = scaled = routes.uniform(system)
    # Where the point estimate needs no plan or has none, there are no priorities to keep.
    if recommended[0].sum() > 0:
        scaled = routes.through(system, recommended[0], system.max_coverage)
    known = min(scaled, uniform, key=lambda plan: plan @ system.shares)
    gap = draw.parameters.gap if len(known) <= _MOST_PROVEN_IN_DRAWS else None
    foresight, _, _ = _optimum(system, known, gap)
    return _outcomes(
        system, np.array([scaled, uniform, foresight]), np.vstack([recommended, foresight])
    )


def _optimum(system: System, known: Array, gap: float | None) -> tuple[Array, float, bool]:
    """The best plan, its bound and whether it is proven, given a plan that just meets R = 1."""
    if len(known) == 1 or not known.sum() > 0:
        return known, float(known @ system.shares), True
    if len(known) == 2:
        plan = two_groups.optimum(system)
        return plan, float(plan @ system.shares), True

    from vaxflow_multigroup_sveir import many_groups

    found = many_groups.optimum(system, known, gap)
    return found.coverage, found.bound, found.proven


def _outcomes(system: System, needed: Array, given: Array) -> Values:
    r = np.array([system.reproduction_number(plan) for plan in given])
    r0 = system.reproduction_number(np.zeros(len(system.shares)))
    life_protected = system.death / (system.death + system.waning)
    return {
        "threshold": needed @ system.shares,
        "feasible": system.meets(system.max_coverage),
        "reproduction_number": r,
        "herd_immunity": r <= 1 + ROUNDING,
        "reproduction_number_floor": system.reproduction_number(system.max_coverage),
        "homogeneous_threshold": _textbook(r0, system.efficacy, system.shares),
        "cohort_threshold": _textbook(r0, system.efficacy * life_protected, system.shares),
    }


def _textbook(r0: float, efficacies: Array, shares: Array) -> float:
    efficacy = float(efficacies @ shares)
    if r0 <= 1 + ROUNDING:
        return 0.0
    return min((1 - 1 / r0) / efficacy, 1.0) if r0 * (1 - efficacy) <= 1 + ROUNDING else np.nan


def _trajectories(
    case: Case[SveirParameters], system: System, optimal: Array, uniform: Array
) -> Values:
    from vaxflow_multigroup_sveir import dynamics

    above, below = plans = _either_side(system, optimal, uniform, case.parameters.margin)
    times = days(case.parameters)
    endemic = not np.isnan(below).any()
    start = dynamics.disturbed_equilibrium(system, below) if endemic else dynamics.seeded(system)
    paths = np.full((2, 5, len(above), len(times)), np.nan)
    for side, plan in enumerate(plans):
        if np.isnan(plan).any():
            continue
        if (path := dynamics.trajectory(system, plan, start, times)) is None:
            case.warn("A trajectory is left empty: its rates are too fast for so many `days`.")
        else:
            paths[side] = path
    return {
        "trajectory": paths,
        "trajectory_coverage": plans,
        "trajectory_reproduction_number": np.array([system.reproduction_number(p) for p in plans]),
    }


def _either_side(system: System, optimal: Array, uniform: Array, margin: float) -> Array:
    """Attainable plans near the optimum, with R as near to 1 − margin and 1 + margin as can be."""
    ceiling = _NEARLY_ALL
    if uniform.max() < 1 - 2 * ROUNDING:
        ceiling = max(ceiling, (1 + uniform.max()) / 2)
    most = np.minimum(system.max_coverage, ceiling)
    plan = most if np.isnan(optimal).any() else optimal
    floor, r0 = system.reproduction_number(most), system.reproduction_number(0 * most)
    plans = np.full((2, len(plan)), np.nan)
    if floor < 1 or r0 <= 1 + ROUNDING:
        plans[0] = routes.through(system, plan, most, max(1 - margin, floor))
    if r0 > 1 + ROUNDING:
        plans[1] = routes.through(system, plan, most, max(1 + margin, floor))
    return plans
