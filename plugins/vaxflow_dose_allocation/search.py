"""The best allocations found for several objectives at several budgets."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import pairwise, product

import numpy as np

from vaxflow.numerics.budget import Limits, fill, project
from vaxflow.numerics.descent import local_minima
from vaxflow.numerics.objective import RADIUS, Objective, value_at
from vaxflow.plugin import Array

_NOISE = 1e-10
"""A search must gain this share to replace an allocation, so that ties stay where they are."""

_MOST_ROUNDS = 20


class Search:
    """The best coverage so far for each objective and level, a position in `budgets`."""

    def __init__(self, objectives: Mapping[str, Objective], limits: Limits, budgets: Array) -> None:
        """`objectives` must begin with `transmission`."""
        self.objectives, self.limits, self.budgets = objectives, limits, budgets
        self.levels: list[int] = np.argsort(budgets).tolist()
        self.best: dict[tuple[str, int], Array] = {}
        self.value: dict[tuple[str, int], float] = {}
        self.minima: dict[tuple[str, int], list[tuple[float, Array]]] = {}
        """Every local minimum that was met."""

    def coverage(self, names: Sequence[str]) -> Array:
        """The best allocations, by objective, level and band."""
        levels = range(len(self.budgets))
        return np.array([[self.best[name, level] for level in levels] for name in names])

    def at(self, level: int) -> list[Array]:
        """The best allocations so far at one level."""
        return [self.best[name, level] for name in self.objectives if (name, level) in self.best]

    def offer(self, name: str, level: int, coverage: Array, margin: float = 0.0) -> bool:
        """Keep `coverage`, topped up to the budget, if it is better. Says whether it was."""
        budget = float(self.budgets[level])
        if abs(self.limits.spent(coverage) - budget) > 1e-13:
            coverage = project(coverage, *self.limits, self.limits.total(budget))
        value = value_at(self.objectives[name], coverage)
        if not value < self.value.get((name, level), np.inf) * (1 - margin):
            return False
        self.best[name, level], self.value[name, level] = coverage, value
        return True

    def descend(self, name: str, level: int, starts: Iterable[Array]) -> None:
        """Search from each start, and keep the best."""
        if self.value.get((name, level)) == 0:
            return
        distinct = {start.tobytes(): start for start in starts}.values()
        budget = float(self.budgets[level])
        found = local_minima(self.objectives[name], self.limits, budget, distinct)
        self.minima.setdefault((name, level), []).extend(found)
        self.offer(name, level, found[0][1], _NOISE)

    def explore(self, name: str, rivals: Sequence[Sequence[Array]], orders: int) -> None:
        """Search every level from its `rivals`, its neighbours' answers and priority orders.

        Besides the bands at most risk first, `orders` shuffled orders are tried.
        """
        objective = self.objectives[name]
        priorities = [_by_risk(objective, self.limits), *_shuffled(len(self.limits.cost), orders)]
        previous: list[Array] = []
        for level in self.levels:
            known = self.at(level)
            starts = [*known, *rivals[level], *previous]
            budget = float(self.budgets[level])
            if 0 < budget < self.limits.spent(self.limits.upper):
                starts += [fill(order, self.limits, budget) for order in priorities]
            if known and (name, level) not in self.best:
                self.offer(name, level, known[0])
            self.descend(name, level, starts)
            previous = [self.best[name, level]]
        for above, level in pairwise(reversed(self.levels)):
            self.descend(name, level, [self.best[name, above]])

    def reconcile(self, rivals: Sequence[Sequence[Array]]) -> None:
        """Go on until no optimum loses to a rival, another objective's or that of fewer doses."""
        below = {level: [smaller] for smaller, level in pairwise(self.levels)}
        for _ in range(_MOST_ROUNDS):
            changed = False
            for level, name in product(self.levels, self.objectives):
                for other in (
                    *rivals[level],
                    *(self.best[other, level] for other in self.objectives if other != name),
                    *(self.best[name, smaller] for smaller in below.get(level, [])),
                ):
                    if self.offer(name, level, other):
                        self.descend(name, level, [self.best[name, level]])
                        changed = True
            if not changed:
                break
        # Of all the allocations that leave no burden, that with the least R has most to spare.
        for (name, level), value in self.value.items():
            safest = self.best["transmission", level]
            if value == 0 and value_at(self.objectives[name], safest) == 0:
                self.best[name, level] = safest


def _by_risk(objective: Objective, limits: Limits) -> list[int]:
    """The bands by the burden, or the transmission, that a dose removes directly."""
    if objective.kind == RADIUS:
        gain = objective.matrix[0].sum(axis=0) * objective.efficacy[0]
    else:
        gain = objective.weight[0] * objective.protection[0]
    by_band = np.bincount(objective.band, gain, len(limits.cost))
    order: list[int] = np.argsort(-by_band / np.maximum(limits.cost, 1e-30), kind="stable").tolist()
    return order


@cache
def _shuffled(bands: int, count: int) -> list[list[int]]:
    """Seeded orders, in pairs of an order and its reverse."""
    generator = np.random.default_rng(0)
    orders = [generator.permutation(bands).tolist() for _ in range(count // 2)]
    return [*orders, *(order[::-1] for order in orders)]
