"""The vaccine statuses that a campaign needs, and how people move between them."""

from dataclasses import dataclass

import numpy as np

from vaxflow.plugin import Array, Groups
from vaxflow_rollout.parameters import SHORTEST_DAYS, RolloutParameters


@dataclass(frozen=True, eq=False)
class Statuses:
    """Arrays by status and group. The first status is `unvaccinated`."""

    names: tuple[str, ...]
    susceptibility: Array
    infectiousness: Array
    severity: Array
    protected: Array
    """Where people end up when the wait is over."""
    dosed: Array
    """Where a dose puts them."""
    leaving_rate: Array
    """By status alone."""

    def find(self, name: str) -> int:
        """The position of a status, or -1 where the campaign has no need of it."""
        return self.names.index(name) if name in self.names else -1


def statuses(groups: Groups, parameters: RolloutParameters) -> Statuses:
    """Only the statuses in use, since each adds to the cost of every step."""
    leaky = parameters.vaccine_action == "leaky"
    delay, lasts = parameters.protection_delay_days, parameters.vaccine_immunity_days
    needed = {
        "unvaccinated": True,
        "waiting": delay >= SHORTEST_DAYS,
        "vaccinated": True,
        "immune": not leaky,
        "waned": lasts is not None,
        "passed_over": parameters.test_first,
    }
    names = tuple(name for name, used in needed.items() if used)

    def table(rest: float, **given: Array | float) -> Array:
        rows = np.empty((len(names), len(groups)))
        for row, name in zip(rows, names, strict=True):
            row[:] = given.get(name, rest)
        return rows

    def left_by(key: str) -> Array:
        return 1 - groups.values(getattr(parameters, key), key)

    missed = left_by("efficacy")
    protected = table(0, vaccinated=1 if leaky else missed, immune=1 - missed)
    waning = 0.0 if lasts is None else 1 / lasts
    rates = {"waiting": 1 / max(delay, SHORTEST_DAYS), "vaccinated": waning, "immune": waning}
    return Statuses(
        names,
        susceptibility=table(1, vaccinated=missed if leaky else 1, immune=0),
        infectiousness=table(1, vaccinated=left_by("further_efficacy_transmission")),
        severity=table(1, vaccinated=left_by("further_efficacy_severe")),
        protected=protected,
        dosed=table(0, waiting=1) if needed["waiting"] else protected,
        leaving_rate=np.array([rates.get(name, 0.0) for name in names]),
    )
