"""The optimal allocations and the optimal threshold of one epidemic."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from vaxflow.numerics.allocation import Optimum, least_budget, least_radius
from vaxflow.numerics.final_size import CRITICAL
from vaxflow.plugin import Array
from vaxflow_dose_allocation.epidemic import Epidemic
from vaxflow_dose_allocation.search import Search


class Optima(NamedTuple):
    """What the proofs add to a search."""

    transmission: list[Optimum]
    """By level."""
    threshold: Optimum | None


def with_transmission(objectives: Sequence[str]) -> list[str]:
    """The objectives to search: the others start from `transmission`, and end there at 0."""
    return list(dict.fromkeys(["transmission", *objectives]))


def optimise(
    epidemic: Epidemic,
    search: Search,
    rivals: Sequence[Sequence[Array]],
    thresholds: Iterable[Array | None],
    gap: float | None,
    orders: int,
) -> Optima:
    """Fill `search`, never losing to the `rivals` at each level or to the other `thresholds`."""
    radius, limits = epidemic.radius, epidemic.limits
    problem = (radius.matrix[0], radius.efficacy[0], limits.cost)
    options: dict[str, Any] = {
        "band": radius.band,
        "lower": limits.lower,
        "upper": limits.upper,
        "gap": gap,
    }
    search.explore("transmission", rivals, orders)
    proofs = []
    for level, budget in enumerate(search.budgets.tolist()):
        start = search.best["transmission", level]
        proofs.append(least_radius(*problem, budget, starts=[start], **options))
        search.offer("transmission", level, proofs[-1].coverage, margin=1e-10)

    enough = [level for level in search.levels if search.value["transmission", level] <= CRITICAL]
    known = [coverage for coverage in thresholds if coverage is not None]
    known += [search.best["transmission", level] for level in enough[:1]]
    threshold = least_budget(*problem, starts=sorted(known, key=limits.spent)[:2], **options)
    if threshold is not None:
        cheapest = min([threshold.coverage, *known], key=limits.spent)
        threshold = threshold._replace(coverage=cheapest, value=limits.spent(cheapest))
        rivals = [
            [*others, cheapest] if budget >= threshold.value else others
            for others, budget in zip(rivals, search.budgets, strict=True)
        ]

    for name in list(search.objectives)[1:]:
        search.explore(name, rivals, orders)
    search.reconcile(rivals)
    return Optima(proofs, threshold)
