"""The best coverages found for R, and for burdens, at many budgets."""

from collections.abc import Collection
from functools import cache
from itertools import permutations

import numpy as np

from vaxflow.numerics.arrays import Floats
from vaxflow.numerics.budget import Limits, fill
from vaxflow.numerics.descent import JUMP, sweep
from vaxflow.numerics.kinks import descend_along_kinks
from vaxflow.numerics.objective import RADIUS, Objective, value_at, values_at

_NOISE = 1e-10
"""A search must gain this share to replace a coverage, so that ties stay where they are."""
_ROUNDING = 1e-13
_MOST_ROUNDS = 20
_MOST_STARTS = 60
_DISTINCT = 1e-5
"""Local minima whose values differ by less than this share count as one."""
_RADIUS_SPACING, _BURDEN_SPACING = 0.1, 0.001
"""Budgets closer than this share of the whole cost share their starts. R seldom has a second
local minimum, and a burden often has."""
_EASING_IMPORTS = (1e-6, 1e-9)


class Minima:
    """One objective's best coverage so far at each budget, or `level`."""

    def __init__(self, objective: Objective, limits: Limits, budgets: Floats) -> None:
        self.objective, self.limits, self.budgets = objective, limits, budgets
        self.best = np.tile(limits.lower, (len(budgets), 1))
        self.values = np.full(len(budgets), np.inf)
        self.met = np.empty((len(budgets), 0, len(limits.cost)))
        """The local minima that the starts led to, by level, start and band; NaN for none."""
        self.met_values = np.empty((len(budgets), 0))
        self._stationary = np.ones(len(budgets), dtype=bool)
        self._rising = np.argsort(budgets, kind="stable")

    def explore(self, rivals: list[Floats], orders: int, guess: Floats | None = None) -> None:
        """Search from the `rivals`, the bands at most risk first, and `orders` shuffled orders.

        Each rival has a coverage for each level. So has `guess`, which stays unless it is beaten.
        """
        objective, limits, budgets = self.objective, self.limits, self.budgets
        if guess is not None:
            self.best, self.values = guess.copy(), values_at(objective, guess)[0].copy()
        spacing = _RADIUS_SPACING if objective.kind == RADIUS else _BURDEN_SPACING
        bins = np.round(budgets[self._rising] / (spacing * limits.cost.sum() + 1e-300))
        seeded = self._rising[np.unique(bins, return_index=True)[1]]
        priorities = [_by_risk(objective, limits), *_shuffled(len(limits.cost), orders)]
        some = [rival[seeded] for rival in rivals]
        some += [fill(order, limits, budgets[seeded]) for order in priorities]
        if objective.kind != RADIUS and (enough := _just_enough(objective, limits)):
            many = _shuffled(len(limits.cost), _MOST_STARTS)
            some += [fill(order, enough, budgets[seeded]) for order in many]
        starts = np.full((len(budgets), len(some), len(limits.cost)), np.nan)
        starts[seeded] = _without_repeats(np.stack(some, axis=1))
        starts = self._with_eased(starts)
        self.improve(starts if guess is None else np.hstack([guess[:, None], starts]))
        if objective.kind != RADIUS:
            self._exchange()
        elif len(objective.matrix) == 1:
            for level in np.flatnonzero(~self._stationary):
                total = limits.total(budgets[level])
                found = descend_along_kinks(objective, limits, total, self.best[level])
                if (value := value_at(objective, found)) < self.values[level]:
                    self.best[level], self.values[level] = found, value

    def improve(self, starts: Floats, margin: float = _NOISE) -> None:
        """Descend from `starts`, by level, start and band, and pass gains to nearby budgets."""
        before, rising = self.values.copy(), self._rising
        ends, reached = self._sweep(starts, margin)
        self.met = np.hstack([self.met, ends])
        self.met_values = np.hstack([self.met_values, reached])
        # A level that gained can have reached a minimum that is also better with less to spend.
        below, above = rising[:-1], rising[1:]
        moved = np.abs(self.best[above] - self.best[below]) @ self.limits.cost
        jumped = moved > JUMP * (self.budgets[above] - self.budgets[below])
        seeded = ~np.isnan(starts[above]).all(axis=(1, 2))
        wanted = (self.values < before)[above] & (jumped | seeded)
        from_above = np.full((len(rising), 1, len(self.limits.cost)), np.nan)
        from_above[below[wanted], 0] = self.best[above[wanted]]
        self._sweep(from_above, margin, rising=False)

    def offer(self, rivals: list[Floats]) -> bool:
        """Go on from any rival, or smaller budget's best, that is better. Says whether one was."""
        below = np.empty_like(self._rising)
        below[self._rising] = np.append(self._rising[0], self._rising[:-1])
        offers = np.array([*rivals, self.best[below]])
        values = np.vstack([values_at(self.objective, offers[:-1])[0], self.values[below]])
        better = values < self.values * (1 - _ROUNDING)
        if not better.any():
            return False
        before = self.values.copy()
        self.improve(np.where(better[..., None], offers, np.nan).swapaxes(0, 1), 0.0)
        return bool((self.values < before).any())

    def _sweep(self, starts: Floats, margin: float, rising: bool = True) -> tuple[Floats, Floats]:
        from_neighbour = np.full((len(starts), 1, starts.shape[2]), np.nan)
        ends = np.ascontiguousarray(np.hstack([from_neighbour, starts]))
        order = self._rising if rising else self._rising[::-1].copy()
        totals = self.limits.total(0.0) + self.budgets
        state = self.best, self.values, self._stationary
        reached = np.full(ends.shape[:2], np.nan)
        sweep(self.objective, self.limits, totals, order, ends, reached, margin, *state)
        return ends, reached

    def _exchange(self) -> None:
        """Where the starts met many local minima, search on with one band's doses given to another.

        Groups that hardly mix pose a knapsack problem, of which groups to bring to herd immunity.
        """
        cost, lower, upper = self.limits
        met = np.sort(self.met_values)
        levels = np.flatnonzero((np.diff(met) > _DISTINCT * met[:, 1:]).sum(axis=1) >= 2)
        generator, paid = np.random.default_rng(0), np.flatnonzero(cost > 0)
        for _ in range(_MOST_ROUNDS):
            if not len(levels):
                return
            pairs = generator.permutation(list(permutations(paid, 2)))[:_MOST_STARTS]
            starts = np.full((len(met), len(pairs), len(cost)), np.nan)
            best = self.best[levels]
            for k, (giver, taker) in enumerate(pairs):
                moved = np.minimum(
                    ((best - lower) * cost)[:, giver], ((upper - best) * cost)[:, taker]
                )
                starts[levels, k] = np.where(moved[:, None] > 0, best, np.nan)
                starts[levels, k, giver] -= moved / cost[giver]
                starts[levels, k, taker] += moved / cost[taker]
            # Bands that are alike would otherwise share doses evenly, at a saddle point.
            starts += generator.uniform(0, 0.05, starts.shape[1:])
            before = self.values[levels]
            self.improve(self._with_eased(starts))
            levels = levels[self.values[levels] < before * (1 - _DISTINCT)]

    def _with_eased(self, starts: Floats) -> Floats:
        """The starts, and where they lead as imports dwindle to the objective's own.

        With no imports a burden has a kink wherever an isolated group's R passes 1, and a descent
        sticks there. Imports round the kinks off.
        """
        objective, eased = self.objective, starts
        for share in _EASING_IMPORTS if objective.kind != RADIUS else ():
            imports = share * objective.matrix.sum(axis=2)[:, None]
            if imports.max() > objective.imports.max(initial=0.0):
                stage = Minima(objective._replace(imports=imports), self.limits, self.budgets)
                eased = _without_repeats(stage._sweep(eased, _NOISE)[0][:, 1:])
        return starts if eased is starts else np.hstack([starts, eased])


def reconcile(found: Collection[Minima], rivals: list[Floats]) -> None:
    """Go on until no optimum loses to a rival, another objective's, or that of a smaller budget.

    The first objective must be R. It settles the ties where a burden is 0: of all the coverages
    that leave none, that with the least R has the most to spare.
    """
    for _ in range(_MOST_ROUNDS):
        gains = [
            minima.offer([*rivals, *(each.best for each in found if each is not minima)])
            for minima in found
        ]
        if not any(gains):
            break
    radius, *burdens = found
    for burden in burdens:
        tied = np.flatnonzero(burden.values == 0)
        tied = tied[values_at(burden.objective, radius.best[tied])[0] == 0]
        burden.best[tied] = radius.best[tied]


def _without_repeats(starts: Floats) -> Floats:
    same = np.abs(starts[:, :, None] - starts[:, None]).max(axis=-1) < 1e-6
    return np.where(np.tril(same, -1).any(axis=-1)[..., None], np.nan, starts)


def _by_risk(objective: Objective, limits: Limits) -> list[int]:
    """The bands by the burden, or the transmission, that a dose removes directly."""
    if objective.kind == RADIUS:
        gain = objective.matrix[0].sum(axis=0) * objective.efficacy[0]
    else:
        gain = objective.weight[0] * objective.outcome_efficacy[0]
    by_band = np.bincount(objective.band, gain, len(limits.cost))
    order: list[int] = np.argsort(-by_band / np.maximum(limits.cost, 1e-30), kind="stable").tolist()
    return order


def _just_enough(burden: Objective, limits: Limits) -> Limits | None:
    """Limits that stop each band at its own herd immunity, or None if all bands mix well."""
    matrix, upper = burden.matrix[0], limits.upper.copy()
    own = np.where(burden.band[:, None] == burden.band, matrix, 0.0).sum(axis=1)
    isolated = (own > 1) & (own > 0.9 * matrix.sum(axis=1))
    if not isolated.any():
        return None
    upper[burden.band[isolated]] = 0.0
    needed = (1 - 1 / own[isolated]) / np.maximum(burden.efficacy[0, isolated], 1e-30)
    np.maximum.at(upper, burden.band[isolated], needed)
    return limits._replace(upper=np.clip(upper, limits.lower, limits.upper))


@cache
def _shuffled(bands: int, count: int) -> list[list[int]]:
    """Seeded orders, in pairs of an order and its reverse."""
    generator = np.random.default_rng(0)
    orders = [generator.permutation(bands).tolist() for _ in range(count // 2)]
    return [*orders, *(order[::-1] for order in orders)]
