"""What the point estimate's plans lead to in one draw, and what foresight would have done."""

import numpy as np

from vaxflow.numerics.final_size import CRITICAL
from vaxflow.plugin import Array, Case, Values
from vaxflow_dose_allocation.campaign import Campaign
from vaxflow_dose_allocation.epidemic import Epidemic
from vaxflow_dose_allocation.optima import optimise, with_transmission
from vaxflow_dose_allocation.outputs import OUTCOME_OF, strategies
from vaxflow_dose_allocation.parameters import DoseParameters
from vaxflow_dose_allocation.rules import Rule, fixed_rules
from vaxflow_dose_allocation.search import Search

_ORDERS = 2
"""Few further starts are needed: the point estimate's optima are among the rivals."""


def evaluate(draw: Case[DoseParameters], solution: Values) -> Values:
    """Judge every strategy of `solution` in `draw`."""
    campaign = Campaign.of(draw)
    earlier = np.asarray(solution["earlier_coverage"])
    modes = []
    for row, mode in enumerate(draw.parameters.modes):
        plans, anchors = (
            _carried_over(np.asarray(solution[name][row]), earlier, campaign)
            for name in ("coverage", "threshold_coverage")
        )
        modes.append(_evaluate_mode(draw, campaign, mode, plans, anchors))
    return {name: np.array([values[name] for values in modes]) for name in modes[0]}


def _carried_over(coverage: Array, earlier: Array, campaign: Campaign) -> Array:
    """The same new courses, as far as the draw's own earlier coverage and uptake allow."""
    return np.clip(coverage + (campaign.lower - earlier), campaign.lower, campaign.upper)


def _evaluate_mode(
    draw: Case[DoseParameters], campaign: Campaign, mode: str, plans: Array, anchors: Array
) -> Values:
    """`plans` and `anchors` are one mode's `coverage` and `threshold_coverage`."""
    names, labels = draw.parameters.objectives, strategies(draw)
    optimal, foresight = labels.index("optimal"), labels.index("perfect_information")
    epidemic = Epidemic.of(draw, campaign, mode)
    limits, budgets = epidemic.limits, campaign.budgets

    # Where the supply itself is uncertain, a plan is scaled down to what the draw has.
    new = plans - limits.lower
    spent, supply = (new * limits.cost).sum(axis=-1, keepdims=True), budgets[:, None, None]
    plans = np.where(
        spent > supply + 1e-12, limits.lower + new * supply / np.maximum(spent, 1e-12), plans
    )

    rules = fixed_rules(limits, campaign.plans)
    for name in ("optimal", "robust"):
        anchor = anchors[labels.index(name)]
        rules[name] = Rule(
            limits, [limits.upper] if np.isnan(anchor).any() else [anchor, limits.upper]
        )
    thresholds = {name: rule.threshold(epidemic) for name, rule in rules.items()}

    objectives = {name: epidemic.objectives[name] for name in with_transmission(names)}
    search = Search(objectives, limits, budgets)
    rivals = []
    for level in range(len(budgets)):
        for row, name in enumerate(names):
            search.offer(name, level, plans[row, level, optimal].copy())
        rows = plans[:, level].reshape(-1, len(limits.cost))
        rivals.append(list({row.tobytes(): row for row in rows}.values()))
    best = optimise(epidemic, search, rivals, thresholds.values(), None, _ORDERS).threshold
    thresholds["perfect_information"] = best.coverage if best else None
    plans[:, :, foresight] = search.coverage(names)

    outcomes = epidemic.outcomes(plans)
    own = np.array([outcomes[OUTCOME_OF[name]][row] for row, name in enumerate(names)])
    found = [thresholds[name] for name in labels]
    holds = [not np.isnan(anchor).any() and epidemic.controlled_by(anchor) for anchor in anchors]
    holds[foresight] = best is not None
    return {
        **outcomes,
        "controlled": outcomes["reproduction_number"] <= CRITICAL,
        "regret": np.maximum(own - own[..., [foresight]], 0.0),
        "threshold": [np.nan if each is None else limits.spent(each) for each in found],
        "feasible": [each is not None for each in found],
        "threshold_holds": holds,
    }
