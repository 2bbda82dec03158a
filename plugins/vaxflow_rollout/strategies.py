"""The strategies that need no search, as ranks by band: 1 goes first, and ties go together."""

from collections.abc import Sequence

import numpy as np

from vaxflow.disease import Bands
from vaxflow.plugin import Array, Case, InputError
from vaxflow_rollout.parameters import RolloutParameters


def fixed_ranks(case: Case[RolloutParameters], bands: Bands) -> dict[str, Array]:
    """Each such strategy's ranks. Groups that are not ages have no `oldest_first`."""
    region, count = case.region, len(bands)
    ranks = {"none": np.full(count, np.nan), "uniform": np.ones(count)}
    if bands.groups.ages is not None:
        ranks["oldest_first"] = np.arange(count, 0.0, -1)
    contacts = bands.mean(region.contacts.sum(axis=1), region.shares)
    ranks["most_contacts_first"] = ranks_of(np.argsort(-contacts, kind="stable").tolist())
    for name, steps in case.parameters.priority_lists.items():
        ranks[name] = _listed(bands, steps, f"priority_lists.{name}")
    return ranks


def searched_names(case: Case[RolloutParameters]) -> tuple[str, ...]:
    """The strategies that follow the fixed ones."""
    foresight = case.uncertain and case.parameters.perfect_information
    return ("best_order", "perfect_information") if foresight else ("best_order",)


def ranks_of(order: Sequence[int]) -> Array:
    """The ranks of the bands, from their positions listed first to last."""
    return np.argsort(order).astype(np.float64) + 1


def _listed(bands: Bands, steps: Sequence[str | list[str]], key: str) -> Array:
    ranks: dict[str, float] = {}
    for rank, step in enumerate(steps, start=1):
        for label in [step] if isinstance(step, str) else step:
            if label in ranks:
                raise InputError(f"{key}: repeats the band {label}. Name each band once.")
            ranks[label] = rank
    return bands.values(ranks, key, default=len(steps) + 1)
