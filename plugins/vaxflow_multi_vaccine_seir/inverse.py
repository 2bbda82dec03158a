"""The inverse questions: the rate that reaches a coverage, and the ρ behind an observed share."""

from abc import ABC, abstractmethod
from math import isnan, nan
from typing import Any, ClassVar

import numpy as np
from scipy.optimize import brentq

from vaxflow.plugin import Case, Values
from vaxflow_multi_vaccine_seir.outbreak import Outbreak, target_groups
from vaxflow_multi_vaccine_seir.parameters import FASTEST_RATE, OutbreakParameters
from vaxflow_multi_vaccine_seir.results import final_totals


def answers(
    case: Case[OutbreakParameters], outbreak: Outbreak, held: Values | None
) -> dict[str, Any]:
    """Answer the case's questions. In a draw, outcomes are those of the answers in `held`."""
    parameters = case.parameters
    questions: list[_Question] = []
    if parameters.target_coverage is not None:
        questions.append(_RateQuestion(case, outbreak, parameters.target_coverage))
    if parameters.target_uninfected_share is not None:
        questions.append(_BreakthroughQuestion(outbreak, parameters.target_uninfected_share))

    values: dict[str, Any] = {"feasible": True}
    for question in questions:
        name, found = f"required_{question.unknown}", question.answer()
        chosen = found if held is None else float(held[name])
        reached, attack_rate = (nan, nan) if isnan(chosen) else question.outcome(chosen)
        values["feasible"] &= not isnan(found)
        values |= {
            name: chosen,
            f"perfect_information_{question.unknown}": found,
            f"{question.measure}_at_{name}": reached,
            f"attack_rate_at_{name}": attack_rate,
            question.limit_name: question.limit,
        }
    return values


class _Question(ABC):
    """Which value of `unknown`, from 0 to `highest`, gives `measure` its target?"""

    unknown: ClassVar[str]
    measure: ClassVar[str]
    highest: ClassVar[float]
    limit_name: ClassVar[str]

    def __init__(self, outbreak: Outbreak, target: float) -> None:
        self.outbreak, self.target = outbreak, target
        self.limit = self.outcome(self.highest)[0]

    @abstractmethod
    def outcome(self, value: float) -> tuple[float, float]:
        """The measure and the overall attack rate, with the unknown at `value`."""

    @abstractmethod
    def answer(self) -> float:
        """NaN where there is none."""

    def _root(self) -> float:
        def gap(value: float) -> float:
            return self.outcome(value)[0] - self.target

        return float(brentq(gap, 0, self.highest, xtol=1e-15, rtol=1e-8, maxiter=500))


class _RateQuestion(_Question):
    unknown, measure, limit_name = "rate", "coverage", "highest_coverage"
    highest = FASTEST_RATE

    def __init__(self, case: Case[OutbreakParameters], outbreak: Outbreak, target: float) -> None:
        named = case.parameters.target_vaccine
        self.vaccine = 0 if named is None else list(case.parameters.vaccines).index(named)
        self.groups = target_groups(case)
        super().__init__(outbreak, target)

    def outcome(self, value: float) -> tuple[float, float]:
        rate = self.outbreak.rate.copy()
        rate[self.vaccine, self.groups] = value
        totals = final_totals(self.outbreak._replace(rate=rate))
        vaccinated = totals["ever_vaccinated"][:, self.groups].sum()
        coverage = min(vaccinated / self.outbreak.population[self.groups].sum(), 1.0)
        return coverage, totals["overall_attack_rate"]

    def answer(self) -> float:
        if self.outcome(0)[0] >= self.target - 1e-12:
            return 0.0
        # Full coverage is only ever approached, though rounding can make it seem reached.
        return self._root() if self.target <= self.limit and self.target < 1 else nan


class _BreakthroughQuestion(_Question):
    unknown, measure, limit_name = "breakthrough", "uninfected_share", "placebo_uninfected_share"
    highest = 1.0

    def outcome(self, value: float) -> tuple[float, float]:
        breakthrough = np.full_like(self.outbreak.breakthrough, value)
        totals = final_totals(self.outbreak._replace(breakthrough=breakthrough))
        return totals["vaccinated_uninfected_share"], totals["overall_attack_rate"]

    def answer(self) -> float:
        # Where even a placebo leaves everyone uninfected, no share tells one ρ from another.
        return self._root() if self.limit <= self.target and self.limit < 1 else nan
