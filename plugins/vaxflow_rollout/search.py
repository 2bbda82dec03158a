"""The search over the orders of the bands. It proves nothing unless it tries them all."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations

import numpy as np

from vaxflow.plugin import Array
from vaxflow_rollout.parameters import OUTCOMES
from vaxflow_rollout.simulation import simulate
from vaxflow_rollout.strategies import band_means, ranks_of
from vaxflow_rollout.system import DOSES, UNREACHED, System

Order = tuple[int, ...]

_ALL_ORDERS_UP_TO = 5
# A smaller gain could be the integrator's error.
_LEAST_GAIN = 1e-6


class Search:
    """Searches of one system. Each simulation gives every outcome, so the objectives share them."""

    def __init__(self, system: System, until: float) -> None:
        self._system, self._until = system, until
        rates, bands = system.rates, system.bands
        room = bands.total(rates.shares * (system.initial[UNREACHED] - rates.unwilling)) > 0
        self._open: Order = tuple(np.flatnonzero(room).tolist())
        self._closed: Order = tuple(np.flatnonzero(~room).tolist())
        # Keyed by the bands that got doses in time to matter: the order of the rest is immaterial.
        self._known: dict[Order, list[float]] = {}
        self._by_risk = [self._order_of(-self._risk(outcome)) for outcome in OUTCOMES]

    @property
    def exhaustive(self) -> bool:
        """Whether `best` tries every order."""
        return len(self._open) <= _ALL_ORDERS_UP_TO

    @property
    def simulations(self) -> int:
        return len(self._known)

    def best(self, objective: str, starts: Iterable[Array]) -> Array:
        """The best ranks found from the ranks in `starts`, and from starts of its own."""
        goal = OUTCOMES.index(objective)
        orders = [self._by_risk[goal], *(self._order_of(ranks) for ranks in starts)]
        if self.exhaustive:
            orders += permutations(self._open)
        else:
            orders += [self._order_of(-self._spread())]
            orders = [self._descend(order, goal) for order in dict.fromkeys(orders)]
        return self._ranks(self._descend(min(orders, key=lambda o: self._value(o, goal)), goal))

    def improved(self, objective: str, ranks: Array) -> Array:
        """The ranks that a descent from `ranks` ends at."""
        return self._ranks(self._descend(self._order_of(ranks), OUTCOMES.index(objective)))

    def _descend(self, order: Order, goal: int) -> Order:
        """Take the best move of the smallest kind that gains, until none does."""
        while True:
            served = self._served(order)
            order = (*served, *(band for band in self._by_risk[goal] if band not in served))
            needed = self._value(order, goal) * (1 - _LEAST_GAIN)
            for moves in (_neighbours_swapped, _one_moved, _two_swapped):
                best = min(moves(order), key=lambda o: self._value(o, goal), default=order)
                if self._value(best, goal) < needed:
                    order = best
                    break
            else:
                return order

    def _value(self, order: Order, goal: int) -> float:
        return self._known[self._served(order)][goal]

    def _served(self, order: Order) -> Order:
        """The start of `order` that decides its outcomes, simulated if it is new."""
        for count in range(len(order) + 1):
            if order[:count] in self._known:
                return order[:count]
        state = simulate(self._system, self._ranks(order), self._until)[-1]
        doses = self._system.bands.total(state[DOSES])
        count = max((k + 1 for k, band in enumerate(order) if doses[band] > 0), default=0)
        self._known[order[:count]] = self._system.outcomes(state).tolist()
        return order[:count]

    def _ranks(self, order: Order) -> Array:
        return ranks_of(order + self._closed)

    def _order_of(self, ranks: Array) -> Order:
        return tuple(sorted(self._open, key=lambda band: (ranks[band], -band)))

    def _risk(self, outcome: str) -> Array:
        """What an infection costs in each band, times the hazard of one."""
        system = self._system
        cost = np.nan_to_num(system.disease.burden(outcome))
        hazard = system.timeline.transmission[-1].sum(axis=1)
        return band_means(system.bands, system.rates.shares, cost * hazard)

    def _spread(self) -> Array:
        """How much one person of each band catches and passes on."""
        system = self._system
        matrix, shares = system.timeline.transmission[-1], system.rates.shares
        through = system.bands.total(matrix.sum(axis=1) * (matrix.T * shares).sum(axis=1))
        return through / np.maximum(system.bands.total(shares), 1e-300)


def _swapped(order: Sequence[int], pairs: Iterable[tuple[int, int]]) -> Iterator[Order]:
    for a, b in pairs:
        changed = list(order)
        changed[a], changed[b] = order[b], order[a]
        yield tuple(changed)


def _neighbours_swapped(order: Order) -> Iterator[Order]:
    return _swapped(order, ((k, k + 1) for k in range(len(order) - 1)))


def _two_swapped(order: Order) -> Iterator[Order]:
    return _swapped(order, combinations(range(len(order)), 2))


def _one_moved(order: Order) -> Iterator[Order]:
    for source, target in permutations(range(len(order)), 2):
        rest = order[:source] + order[source + 1 :]
        yield (*rest[:target], order[source], *rest[target:])
