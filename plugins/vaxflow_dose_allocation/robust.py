"""The strategy `robust`: the one allocation with the best mean outcome over the draws."""

from collections.abc import Sequence

from vaxflow.numerics.descent import local_minima
from vaxflow.numerics.objective import Objective, value_at
from vaxflow.plugin import Array
from vaxflow_dose_allocation.epidemic import Epidemic
from vaxflow_dose_allocation.rules import Rule
from vaxflow_dose_allocation.search import Search

_ORDERS = 2


def robust_search(
    worlds: Sequence[Epidemic], optimal: Search, rivals: Sequence[Sequence[Array]]
) -> Search:
    """Minimise each objective's mean over `worlds`, within the point estimate's limits."""
    means = {
        name: Objective.mean_of([world.objectives[name] for world in worlds])
        for name in optimal.objectives
    }
    search = Search(means, optimal.limits, optimal.budgets)
    for (name, level), coverage in optimal.best.items():
        search.offer(name, level, coverage)
    for name in means:
        search.explore(name, rivals, _ORDERS)
    search.reconcile(rivals)
    return search


def robust_threshold(robust: Search, epidemic: Epidemic, optimal: Array | None) -> Array | None:
    """Spend the optimal threshold on the least mean R, and scale that until R is 1."""
    if optimal is None:
        return None
    mean, limits = robust.objectives["transmission"], robust.limits
    value, coverage = local_minima(mean, limits, limits.spent(optimal), [optimal, limits.lower])[0]
    if value >= value_at(mean, optimal) * (1 - 1e-10):
        return optimal
    return Rule(limits, [coverage, limits.upper]).threshold(epidemic)
