"""The search over the orders of the bands. It proves nothing unless it tries them all."""

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations

import numpy as np

from vaxflow.plugin import OUTCOMES, Array
from vaxflow_rollout.simulation import RESOLUTION, simulate
from vaxflow_rollout.strategies import ranks_of
from vaxflow_rollout.system import DOSES, UNREACHED, System

Order = tuple[int, ...]


class Search:
    """Searches of one system. Each simulation gives every outcome, so the objectives share them."""

    def __init__(self, system: System) -> None:
        self._system = system
        shares, bands, matrix = system.rates.shares, system.bands, system.timeline.transmission[-1]
        room = bands.total(shares * (system.initial[UNREACHED] - system.rates.unwilling)) > 1e-13
        self._open: Order = tuple(np.flatnonzero(room).tolist())
        self._closed: Order = tuple(np.flatnonzero(~room).tolist())
        self.exhaustive = len(self._open) <= 5
        # Keyed by the bands that got doses in time to matter: the order of the rest is immaterial.
        self.simulated: dict[Order, list[float]] = {}
        hazard = matrix.sum(axis=1)
        risks = (hazard * np.nan_to_num(system.disease.burden(name)) for name in OUTCOMES)
        self._by_risk = [self._order_of(-bands.mean(risk, shares)) for risk in risks]
        passed_on = (matrix.T * shares).sum(axis=1) / np.maximum(shares, 1e-300)
        self._by_spread = self._order_of(-bands.mean(hazard * passed_on, shares))

    def best(self, objective: str, starts: Iterable[Array]) -> Array:
        """The best ranks found from the ranks in `starts`, and from starts of its own."""
        goal = OUTCOMES.index(objective)
        orders = [self._by_risk[goal], *map(self._order_of, starts)]
        if self.exhaustive:
            orders += permutations(self._open)
        else:
            orders = [self._descend(o, goal) for o in dict.fromkeys([*orders, self._by_spread])]
        best = min(orders, key=lambda order: self._value(order, goal))
        return ranks_of(self._descend(best, goal) + self._closed)

    def improved(self, objective: str, ranks: Array) -> Array:
        """The ranks that a descent from `ranks` ends at."""
        order = self._descend(self._order_of(ranks), OUTCOMES.index(objective))
        return ranks_of(order + self._closed)

    def _descend(self, order: Order, goal: int) -> Order:
        """Take the best move of the smallest kind that gains, until none does."""
        served, places = self._served(order), range(len(order))
        order = (*served, *(band for band in self._by_risk[goal] if band not in served))
        for moves in (
            _swapped(order, pairwise(places)),
            _one_moved(order),
            _swapped(order, combinations(places, 2)),
        ):
            best = min(moves, key=lambda moved: self._value(moved, goal), default=order)
            if self._value(best, goal) < self._value(order, goal) * (1 - RESOLUTION):
                return self._descend(best, goal)
        return order

    def _value(self, order: Order, goal: int) -> float:
        return self.simulated[self._served(order)][goal]

    def _served(self, order: Order) -> Order:
        """The start of `order` that decides its outcomes, simulated if it is new."""
        for count in range(len(order) + 1):
            if order[:count] in self.simulated:
                return order[:count]
        state = simulate(self._system, ranks_of(order + self._closed))[-1]
        doses = self._system.bands.total(state[DOSES])
        count = max((k + 1 for k, band in enumerate(order) if doses[band] > 0), default=0)
        self.simulated[order[:count]] = self._system.outcomes(state).tolist()
        return order[:count]

    def _order_of(self, ranks: Array) -> Order:
        return tuple(sorted(self._open, key=lambda band: (ranks[band], -band)))


def _swapped(order: Order, pairs: Iterable[tuple[int, int]]) -> Iterator[Order]:
    return ((*order[:a], order[b], *order[a + 1 : b], order[a], *order[b + 1 :]) for a, b in pairs)


def _one_moved(order: Order) -> Iterator[Order]:
    for source, target in permutations(range(len(order)), 2):
        rest = order[:source] + order[source + 1 :]
        yield (*rest[:target], order[source], *rest[target:])
