"""Choose each strategy's order, and run it."""

from typing import Any

import numpy as np

from vaxflow.plugin import Array, Case, Values
from vaxflow_rollout.outputs import CURVES, draw_variables, objectives
from vaxflow_rollout.parameters import OUTCOMES, RolloutParameters
from vaxflow_rollout.search import Search
from vaxflow_rollout.simulation import trajectory
from vaxflow_rollout.strategies import band_means, fixed_ranks, searched_names
from vaxflow_rollout.system import DOSES, INFECTIONS, UNREACHED, System

_STILL_TO_COME = 0.01
# Smaller differences between two runs could be the integrator's error.
_RESOLUTION = 1e-6


def solve(case: Case[RolloutParameters]) -> Values:
    """Every variable at the point estimate."""
    system = System.of(case)
    fixed, search = fixed_ranks(case, system.bands), Search(system)
    starts = [ranks for name, ranks in fixed.items() if name not in ("none", "uniform")]
    priority = []
    for objective in objectives(case.parameters):
        known = objective != "life_years_lost" or system.disease.life_expectancy is not None
        best = search.best(objective, starts) if known else fixed["none"]
        priority.append([*fixed.values(), *(best for _ in searched_names(case))])
    values = _run_all(system, np.array(priority), in_full=True)
    if values["unfinished"].any():
        case.warn(
            "The epidemic is unfinished at `days` under some strategies (see `unfinished`). An "
            "order can then look best merely by delaying deaths. Raise `days`; where immunity "
            "wanes, compare several."
        )
    return {**values, "priority": np.array(priority), "all_orders_tried": search.exhaustive}


def evaluate(draw: Case[RolloutParameters], solution: Values) -> Values:
    """The totals in one draw, with every order but `perfect_information` as it was chosen."""
    system = System.of(draw)
    priority = np.array(solution["priority"], dtype=np.float64)
    if "perfect_information" in searched_names(draw):
        search = Search(system)
        for objective, ranks in zip(objectives(draw.parameters), priority, strict=True):
            if not np.isnan(ranks[-1]).any():
                ranks[-1] = search.improved(objective, ranks[-1])
    values = _run_all(system, priority, in_full=False)
    return {name: values[name] for name in draw_variables(draw)}


def _run_all(system: System, priority: Array, in_full: bool) -> dict[str, Any]:
    """The variables by objective and strategy, of which the first is `none`."""
    plans = priority.shape[:2]
    distinct = {ranks.tobytes(): ranks for ranks in priority.reshape(-1, priority.shape[2])}
    runs = {key: _run(system, ranks, in_full) for key, ranks in distinct.items()}
    table = [[runs[ranks.tobytes()] for ranks in row] for row in priority]
    values = {name: np.array([[run[name] for run in row] for row in table]) for name in table[0][0]}

    totals = np.stack([values[name] for name in OUTCOMES], axis=-1)
    without = totals[:, :1]
    averted = without - totals
    values["share_averted"] = averted / np.where(without > 0, without, 1.0)
    deaths = OUTCOMES.index("deaths")
    values["doses_per_death_averted"] = np.divide(
        1e5 * values["doses_used"],
        averted[..., deaths],
        out=np.full(plans, np.nan),
        where=values["share_averted"][..., deaths] > _RESOLUTION,
    )
    unsearched = np.isnan(priority[..., 0])
    unsearched[:, 0] = False
    for value in values.values():
        value[unsearched] = False if value.dtype == bool else np.nan
    return values


def _run(system: System, ranks: Array, in_full: bool) -> dict[str, Any]:
    daily, last = trajectory(system, ranks)
    np.maximum(daily, 0.0, out=daily)
    end, shares, bands = daily[-1], system.rates.shares, system.bands
    totals = system.outcomes(end)
    so_far = system.outcomes(daily, len(CURVES) if in_full else 1)
    new = np.maximum(0.0, np.diff(so_far, axis=0, prepend=0.0))
    values = {
        **dict(zip(OUTCOMES, totals, strict=True)),
        "peak_infections": new[:, 0].max(),
        "peak_day": float(new[:, 0].argmax()),
        "doses_used": (shares * end[DOSES]).sum(),
        "unfinished": (system.outcomes(last) > (1 + _STILL_TO_COME) * totals).any(),
    }
    if in_full:
        firsts = np.searchsorted(bands.index, np.arange(len(bands)))
        vaccinated = 1 - system.initial[UNREACHED] + end[DOSES]
        values |= {
            "coverage": np.clip(band_means(bands, shares, vaccinated), 0.0, 1.0),
            "attack_rate": end[INFECTIONS].copy(),
            "doses_given": np.add.reduceat(shares * daily[:, DOSES], firsts, axis=1),
            **{f"daily_{name}": new[:, k] for k, name in enumerate(CURVES)},
        }
    return values
