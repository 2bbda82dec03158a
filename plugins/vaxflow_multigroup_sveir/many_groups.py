"""The optimum for more than two groups."""

from vaxflow.numerics.allocation import Optimum, least_budget
from vaxflow.plugin import Array
from vaxflow_multigroup_sveir.system import System

# With more groups than this, branch and bound takes seconds and does not get this close.
_MOST_FOR_BRANCHING = 12
_CLOSE = 0.02


def optimum(system: System, known: Array, gap: float | None) -> Optimum:
    """The best plan, given one that meets R = 1. With no `gap`, a local search without a proof."""

    def search(start: Array, node_limit: int | None) -> Optimum:
        problem = (system.matrix, system.efficacy, system.shares)
        found = least_budget(
            *problem, upper=system.max_coverage, gap=gap, starts=[start], node_limit=node_limit
        )
        # None: only rounding lets the highest coverage meet the target.
        return found or Optimum(known, float(known @ system.shares), 0.0, False)

    if gap is None or len(known) <= _MOST_FOR_BRANCHING:
        return search(known, None)
    best = search(known, 1)
    if best.proven or best.value <= best.bound * (1 + _CLOSE):
        return best
    return search(best.coverage, None)
