"""Choose each strategy's order, and run it."""

from typing import Any

import numpy as np

from vaxflow.plugin import Array, Case, Values
from vaxflow_rollout.outputs import CURVES, draw_variables, objectives
from vaxflow_rollout.parameters import OUTCOMES, RolloutParameters
from vaxflow_rollout.search import Search
from vaxflow_rollout.simulation import simulate
from vaxflow_rollout.strategies import band_means, fixed_ranks, searched_names
from vaxflow_rollout.system import DOSES, INFECTIONS, UNREACHED, System

# Smaller differences between two runs could be the integrator's error.
_RESOLUTION = 1e-6


def solve(case: Case[RolloutParameters]) -> Values:
    """Every variable at the point estimate."""
    system = System(case)
    fixed, search = fixed_ranks(case, system.bands), Search(system, case.parameters.counted_days)
    starts = [ranks for name, ranks in fixed.items() if name not in ("none", "uniform")]
    priority = []
    for objective in objectives(case.parameters):
        known = objective != "life_years_lost" or system.disease.life_expectancy is not None
        best = search.best(objective, starts) if known else fixed["none"]
        priority.append([*fixed.values(), *(best for _ in searched_names(case))])
    values = _run_all(system, case.parameters, np.array(priority))
    if values["unfinished"].any():
        case.warn(
            "The epidemic is unfinished under some strategies (see `unfinished`). An order can "
            "then look best merely by delaying deaths. Leave `days` out to count to the end; "
            "where immunity wanes, compare several."
        )
    labels = np.array(system.bands.labels)
    order = [
        ", ".join(labels[k] for k in np.argsort(ranks[-1]) if served[-1, k] > 0)
        for ranks, served in zip(priority, values.pop("served"), strict=True)
    ]
    return {
        **values,
        "priority": np.array(priority),
        "order": order,
        "all_orders_tried": search.exhaustive,
    }


def evaluate(draw: Case[RolloutParameters], solution: Values) -> Values:
    """The totals in one draw, with every order but `perfect_information` as it was chosen."""
    system = System(draw)
    priority = np.array(solution["priority"], dtype=np.float64)
    if "perfect_information" in searched_names(draw):
        search = Search(system, draw.parameters.counted_days)
        for objective, ranks in zip(objectives(draw.parameters), priority, strict=True):
            if not np.isnan(ranks[-1]).any():
                ranks[-1] = search.improved(objective, ranks[-1])
    values = _run_all(system, draw.parameters, priority)
    return {name: values[name] for name in draw_variables(draw)}


def _run_all(system: System, given: RolloutParameters, priority: Array) -> dict[str, Any]:
    """The variables by objective and strategy, of which the first is `none`."""
    distinct = {ranks.tobytes(): ranks for ranks in priority.reshape(-1, priority.shape[2])}
    runs = {key: _run(system, given, ranks) for key, ranks in distinct.items()}
    table = [[runs[ranks.tobytes()] for ranks in row] for row in priority]
    values = {name: np.array([[run[name] for run in row] for row in table]) for name in table[0][0]}

    totals = np.stack([values[name] for name in OUTCOMES], axis=-1)
    without = totals[:, :1]
    values["share_averted"] = (without - totals) / np.where(without > 0, without, 1.0)
    deaths = values["deaths"]
    averted = np.where(deaths < (1 - _RESOLUTION) * deaths[:, :1], deaths[:, :1] - deaths, np.nan)
    values["doses_per_death_averted"] = 1e5 * values["doses_by_end"] / averted
    unsearched = np.isnan(priority[..., 0])
    unsearched[:, 0] = False
    for value in values.values():
        value[unsearched] = False if value.dtype == bool else np.nan
    return values


def _run(system: System, given: RolloutParameters, ranks: Array) -> dict[str, Any]:
    shown, shares, bands = given.curve_days, system.rates.shares, system.bands
    daily = np.maximum(simulate(system, ranks, days=shown), 0.0)
    so_far = system.outcomes(daily)
    last = int(min(given.counted_days, len(daily) - 1))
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
        "served": bands.total(doses * shares),
        "unfinished": end_day > last if given.counted_days == np.inf else more_to_come,
        "coverage": np.clip(band_means(bands, shares, 1 - daily[0, UNREACHED] + doses), 0.0, 1.0),
        "attack_rate": daily[last, INFECTIONS].copy(),
        "doses_given": np.add.reduceat(shares * daily[: shown + 1, DOSES], firsts, axis=1),
        **{f"daily_{name}": new[: shown + 1, k] for k, name in enumerate(CURVES)},
    }


def _end_day(system: System, daily: Array, infections: Array) -> float:
    """The first day from the last change of contacts with R < 1 and under 0.1 % still to come."""
    days = np.arange(len(daily))
    late = (days >= system.timeline.may_end_from) & (infections >= 0.999 * infections[-1])
    return next((float(d) for d in days[late] if system.reproduction_number(daily[d]) < 1), np.inf)
