"""Where the epidemic settles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.numerics.endemic import endemic_force
from vaxflow.plugin import Array
from vaxflow_waning_sirv.system import MET, System


def equilibrium(system: System, rates: Array) -> Array:
    """Shares by state and group: the endemic equilibrium, or the disease-free one if R ≤ 1."""
    if np.isnan(rates).any():
        return np.full((4, len(rates)), np.nan)
    odds = system.weeks_protected * rates
    weeks_recovered = 1 / (system.natural_waning + system.protection * rates)
    weeks_away = 1 / system.recovery + (1 + odds) * weeks_recovered

    def incidence(force: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(force / (1 + odds + force * weeks_away))

    force = np.zeros(len(rates))
    if system.reproduction_number(rates) > 1 + MET:
        force = endemic_force(system.matrix, incidence, 1 / weeks_away)
    s = 1 / (1 + odds + force * weeks_away)
    r = force * s * weeks_recovered
    return np.array([s, force * s / system.recovery, r, odds * (s + r)])
