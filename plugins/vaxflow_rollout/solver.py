"""Choose each strategy's order, and run it."""

from typing import Any

import numpy as np

from vaxflow.plugin import CRITICAL, OUTCOMES, PER, Array, Case, Values
from vaxflow_rollout.model import Rollout
from vaxflow_rollout.parameters import RolloutParameters
from vaxflow_rollout.search import Search
from vaxflow_rollout.simulation import RESOLUTION, simulate
from vaxflow_rollout.strategies import fixed_ranks, searched_names
from vaxflow_rollout.system import DOSES, INFECTIONS, UNREACHED, System


def solve(case: Case[RolloutParameters]) -> Values:
    """Every variable at the point estimate."""
    system = System(case)
    fixed, search = fixed_ranks(case, system.bands), Search(system)
    starts = [ranks for name, ranks in fixed.items() if name not in ("none", "uniform")]
    priority = []
    for objective in case.parameters.goals:
        known = objective != "life_years_lost" or system.disease.life_expectancy is not None
        best = search.best(objective, starts) if known else fixed["none"]
        priority.append([*fixed.values(), *(best for _ in searched_names(case))])
    values = _run_all(system, np.array(priority))
    for warning in system.disease.warnings:
        case.warn(warning)
    if values["unfinished"].any():
        case.warn(
            "The epidemic is `unfinished` under some strategies, so an order can look best by "
            "delaying deaths. Leave `days` out to count to the end; with waning, compare several."
        )
    served = values["coverage"][:, -1] > values["coverage"][:, 0]
    values["order"] = [
        ", ".join(system.bands.labels[k] for k in np.argsort(ranks[-1]) if got_doses[k])
        for ranks, got_doses in zip(priority, served, strict=True)
    ]
    return values | {"priority": np.array(priority), "all_orders_tried": search.exhaustive}


def evaluate(draw: Case[RolloutParameters], solution: Values) -> Values:
    """The totals in one draw, with every order but `perfect_information` as it was chosen."""
    system, priority = System(draw), np.array(solution["priority"], dtype=np.float64)
    if "perfect_information" in searched_names(draw):
        search = Search(system)
        for objective, ranks in zip(draw.parameters.goals, priority, strict=True):
            if not np.isnan(ranks[-1]).any():
                ranks[-1] = search.improved(objective, ranks[-1])
    values = _run_all(system, priority)
    return {name: values[name] for name in Rollout().draw_outputs(draw)}


def _run_all(system: System, priority: Array) -> dict[str, Any]:
    """The variables by objective and strategy, of which the first is `none`."""
    distinct = {ranks.tobytes(): ranks for ranks in priority.reshape(-1, priority.shape[2])}
    runs = {key: _run(system, ranks) for key, ranks in distinct.items()}
    table = [[runs[ranks.tobytes()] for ranks in row] for row in priority]
    values = {name: np.array([[run[name] for run in row] for row in table]) for name in table[0][0]}

    totals = np.stack([values[name] for name in OUTCOMES], axis=-1)
    without = totals[:, :1]
    values["share_averted"] = (without - totals) / np.where(without > 0, without, 1.0)
    deaths = values["deaths"]
    averted = np.where(deaths < (1 - RESOLUTION) * deaths[:, :1], deaths[:, :1] - deaths, np.nan)
    values["doses_per_death_averted"] = PER * values["doses_by_end"] / averted
    unsearched = np.isnan(priority[..., 0])
    unsearched[:, 0] = False
    for value in values.values():
        value[unsearched] = False if value.dtype == bool else np.nan
    return values


def _run(system: System, ranks: Array) -> dict[str, Any]:
    shown, shares, bands = system.timeline.curve_days, system.rates.shares, system.bands
    daily = simulate(system, ranks, daily=True)
    np.maximum(daily, 0.0, out=daily)
    so_far, last = system.outcomes(daily), len(daily) - 2
    end_day = _end_day(system, daily, so_far[:, 0])
    new = np.maximum(0.0, np.diff(so_far[: last + 1], axis=0, prepend=0.0))
    doses_by_end = daily[int(min(end_day, last)), DOSES]
    doses = daily[int(min(max(shown, end_day), last)), DOSES]
    more_to_come = (so_far[-1] > 1.01 * so_far[last]).any()
    firsts = np.searchsorted(bands.index, np.arange(len(bands)))
    return {
        **dict(zip(OUTCOMES, so_far[last], strict=True)),
        "peak_infections": new[:, 0].max(),
        "peak_day": float(new[:, 0].argmax()),
        "end_day": end_day if end_day <= last else np.nan,
        "doses_used": (shares * doses).sum(),
        "doses_by_end": (shares * doses_by_end).sum(),
        "unfinished": end_day > last if system.timeline.counted_days == np.inf else more_to_come,
        "coverage": np.clip(bands.mean(1 - daily[0, UNREACHED] + doses, shares), 0.0, 1.0),
        "attack_rate": daily[last, INFECTIONS].copy(),
        "doses_given": np.add.reduceat(shares * daily[: shown + 1, DOSES], firsts, axis=1),
        **{f"daily_{name}": new[: shown + 1, k] for k, name in enumerate(OUTCOMES[:3])},
    }


def _end_day(system: System, daily: Array, infections: Array) -> float:
    """The first day from the last change of contacts with R ≤ 1 and under 0.1 % still to come."""
    days = np.arange(len(daily) - 1)
    late = (days >= system.timeline.may_end_from) & (infections[:-1] >= 0.999 * infections[-1])
    ended = (day for day in days[late] if system.reproduction_number(daily[day]) <= CRITICAL)
    return float(next(ended, np.inf))
