"""The inverse questions: the rate that reaches a coverage, and the ρ behind an observed share."""

from collections.abc import Callable
from math import isnan, nan
from typing import Any

import numpy as np

from vaxflow.plugin import Case, Values
from vaxflow_multi_vaccine_seir.equations import simulate
from vaxflow_multi_vaccine_seir.outbreak import Outbreak, target_groups
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE, OutbreakParameters

_Outcome = Callable[[float], tuple[float, float]]
"""From the unknown to the measure that has a target, and the overall attack rate."""


def answers(case: Case[OutbreakParameters], outbreak: Outbreak, plan: Values, held: bool) -> Values:
    """Answer the questions by the last day of `plan`, whose answers are `held` in a draw."""
    given, values = case.parameters, dict[str, Any](feasible=True)

    def record(unknown: str, measure: str, outcome: _Outcome, found: float) -> None:
        name = f"required_{unknown}"
        values[name] = chosen = float(plan[name]) if held else found
        reached = (nan, nan) if isnan(chosen) else outcome(chosen)
        values[f"{measure}_at_{name}"], values[f"attack_rate_at_{name}"] = reached
        values[f"perfect_information_{unknown}"] = found
        values["feasible"] &= not isnan(found)

    def at_rate(value: float) -> tuple[float, float]:
        rate, groups, named = outbreak.rate.copy(), target_groups(case), given.target_vaccine
        rate[list(given.vaccines).index(named) if named else 0, groups] = value
        whole, deadline = outbreak._replace(rate=rate), float(plan["last_day"])
        by_then = simulate(whole._replace(days=deadline, stops_when_over=False))[0]
        coverage = np.average(by_then["coverage"][groups], weights=outbreak.population[groups])
        return coverage, (by_then if given.days else simulate(whole)[0])["overall_attack_rate"]

    def at_breakthrough(value: float) -> tuple[float, float]:
        final = simulate(outbreak._replace(breakthrough=np.full_like(outbreak.rate, value)))[0]
        return final["vaccinated_uninfected_share"], final["overall_attack_rate"]

    if (target := given.target_coverage) is not None:
        values["highest_coverage"] = highest = at_rate(FASTEST_RATE)[0]
        found = 0.0 if at_rate(0)[0] >= target - 1e-12 else nan
        # Full coverage is only ever approached, though rounding can make it seem reached.
        if isnan(found) and highest >= target < 1:
            found = _root(at_rate, target, FASTEST_RATE)
        record("rate", "coverage", at_rate, found)
    if (target := given.target_uninfected_share) is not None:
        values["placebo_uninfected_share"] = placebo = at_breakthrough(1)[0]
        # Where even a placebo leaves everyone uninfected, no share tells one ρ from another.
        found = _root(at_breakthrough, target, 1) if target >= placebo < 1 else nan
        record("breakthrough", "uninfected_share", at_breakthrough, found)
    return values


def _root(outcome: _Outcome, target: float, highest: float) -> float:
    from scipy.optimize import brentq  # It is slow to import, and most studies ask no question.

    return float(brentq(lambda x: outcome(x)[0] - target, 0, highest, xtol=1e-15, rtol=1e-8))
