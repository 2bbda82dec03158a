"""From one case to its values."""

import numpy as np

from vaxflow.plugin import Array, Case, Values, percent
from vaxflow_waning_sirv import bounds, curves, strategies
from vaxflow_waning_sirv.equilibrium import equilibrium
from vaxflow_waning_sirv.outputs import OPTIMALITY_GAP as GAP
from vaxflow_waning_sirv.outputs import STRATEGIES, days
from vaxflow_waning_sirv.parameters import WaningParameters
from vaxflow_waning_sirv.system import MET, System


def solve(case: Case[WaningParameters]) -> Values:
    system, parameters = System.of(case), case.parameters
    critical = strategies.uniform_rate(system, 1.0)
    supply = critical if parameters.supply is None else parameters.supply
    lowest_r = strategies.min_r(system, supply)
    fewest = strategies.min_supply(system, parameters.target_r)
    uniform = np.full(len(fewest), supply)
    plans = [uniform, strategies.max_coverage(system, supply), lowest_r, fewest]
    rates = np.array([*plans, fewest] if case.uncertain else plans)
    programmes = [np.zeros(len(fewest)), *plans]

    r, doses = float(system.reproduction_number(lowest_r)), float(fewest @ system.shares)
    r_bound = bounds.reproduction_number_bound(system, lowest_r)
    doses_bound = bounds.mean_rate_bound(system, fewest, parameters.target_r)
    if r_bound < r * (1 - GAP) or doses_bound < doses * (1 - GAP):
        case.warn(
            f"min_r or min_supply is not proven within {percent(GAP)} of the best: see its bound."
        )
    if (rates > 1).any():
        case.warn("A plan gives some group more than one dose per person per week.")

    values = {
        **_outcomes(system, critical, rates),
        "rate": rates,
        "reproduction_number_bound": r_bound,
        "mean_rate_bound": doses_bound,
        "target_reproduction_number": parameters.target_r,
        "reproduction_number_floor": system.floor,
        "endemic_equilibrium": np.array([equilibrium(system, plan) for plan in programmes]),
    }
    if parameters.curves:
        values |= curves.rate_curve(system, critical, supply)
    if parameters.curves and len(fewest) == 3:
        values |= curves.surface(system, supply)
    if parameters.trajectories:
        values["trajectory"] = _trajectories(case, system, programmes)
    return values


def evaluate(draw: Case[WaningParameters], solution: Values) -> Values:
    """The recommended rates in another world, and the least supply had that world been known."""
    system = System.of(draw)
    foresight = strategies.min_supply(system, draw.parameters.target_r)
    rates = np.vstack([solution["rate"][: len(STRATEGIES)], foresight])
    if (supply := draw.parameters.supply) is not None:
        # The strategies that share out the supply keep their proportions, whatever arrives.
        planned, sharing = rates[0, 0], slice(STRATEGIES.index("min_supply"))
        rates[sharing] = rates[sharing] * (supply / planned) if planned > 0 else supply
    return _outcomes(system, strategies.uniform_rate(system, 1.0), rates)


def _outcomes(system: System, critical: float, rates: Array) -> Values:
    """`rates` has a row for each strategy, and the last is this system's own least supply."""
    r = system.reproduction_number(rates)
    return {
        "critical_rate": critical,
        "feasible": not np.isnan(critical),
        "target_feasible": not np.isnan(r[-1]),
        "mean_rate": rates @ system.shares,
        "coverage": system.coverage(rates),
        "reproduction_number": r,
        "herd_immunity": r <= 1 + MET,
    }


def _trajectories(case: Case[WaningParameters], system: System, programmes: list[Array]) -> Array:
    from vaxflow_waning_sirv.trajectories import trajectory

    times = np.array(days(case.parameters))
    paths = np.full((len(programmes), 4, len(system.shares), len(times)), np.nan)
    for k, rates in enumerate(programmes):
        if np.isnan(rates).any():
            continue
        if (path := trajectory(system, rates, times)) is None:
            case.warn("A trajectory is left empty: its rates are too fast for so many `days`.")
        else:
            paths[k] = path
    return paths
