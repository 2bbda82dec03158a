"""The compiled equations, on the flattened state that `system` lays out."""

from typing import NamedTuple

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import integrator
from vaxflow.plugin import Array
from vaxflow_rollout import system as row
from vaxflow_rollout.system import IMMUNE, STATUSES, UNPROTECTED, UNVACCINATED, VACCINATED, WAITING


class Conditions(NamedTuple):
    """What holds from one event to the next."""

    rates: row.Rates
    transmission: Array
    capacity: float
    served: Array
    """1 for the groups whose turn it is, else 0."""
    fewest_cases: float
    """Recovery takes no group's infectious share below this."""


@compiled
def derivatives(t: float, y: Array, dy: Array, now: Conditions) -> None:
    # This avoids calls and array views, whose reference counting costs more than the arithmetic.
    rates, served, n = now.rates, now.served, len(now.served)
    next_stage, stages = STATUSES * n, 4 if rates.natural_waning > 0 else 1
    takers = 0.0
    for i in range(n):
        eligible = y[row.NEVER_INFECTED * n + i] if rates.test_first else 1.0
        takers += served[i] * rates.shares[i] * eligible
    reach = now.capacity / takers if now.capacity > 0 else 0.0

    for i in range(n):
        # Infection, and the way back to being susceptible
        hazard = infections = despite_vaccine = 0.0
        for j in range(n):
            hazard += now.transmission[i, j] * y[row.INFECTIOUS * n + j]
        hazard = max(0.0, hazard)
        for status in range(STATUSES):
            s = (row.PEOPLE + status) * n + i
            infected = 0.0 if status == IMMUNE else hazard * y[s]
            if status == VACCINATED:
                infected = despite_vaccine = infected * rates.susceptibility[i]
            infections += infected * (y[row.UNREACHED * n + i] if status == UNVACCINATED else 1.0)
            dy[s] = -infected
            if stages == 4:
                e, c, r = s + next_stage, s + 2 * next_stage, s + 3 * next_stage
                onset, recovery = rates.onset[i] * y[e], rates.recovery[i] * y[c]
                waning = rates.natural_waning * y[r]
                dy[s], dy[e] = waning - infected, infected - onset
                dy[c], dy[r] = onset - recovery, recovery - waning
        onset = rates.onset[i] * y[row.EXPOSED * n + i]
        exposed = infections - despite_vaccine * (1 - rates.infectiousness[i])
        dy[row.EXPOSED * n + i] = exposed - onset
        recovering = max(0.0, y[row.INFECTIOUS * n + i] - now.fewest_cases)
        dy[row.INFECTIOUS * n + i] = onset - rates.recovery[i] * recovering
        dy[row.INFECTIONS * n + i] = infections
        dy[row.SEVERE * n + i] = infections - despite_vaccine * (1 - rates.severity[i])
        dy[row.NEVER_INFECTED * n + i] = -hazard * y[row.NEVER_INFECTED * n + i]

        # Doses, the wait for protection, and its waning
        reaching = reach * served[i]
        dosing = reaching * (y[row.NEVER_INFECTED * n + i] if rates.test_first else 1.0)
        dy[row.DOSES * n + i], dy[row.UNREACHED * n + i] = dosing, -reaching
        for stage in range(stages):
            at = row.PEOPLE * n + stage * next_stage + i
            doses = reached = reaching * y[at]
            if rates.test_first:
                doses = dosing if stage == 0 else 0.0
            protected = rates.end_of_wait * y[at + WAITING * n] if rates.end_of_wait else doses
            waned = rates.vaccine_waning * y[at + VACCINATED * n]
            immunity_waned = rates.vaccine_waning * y[at + IMMUNE * n]
            dy[at + WAITING * n] += doses - protected
            dy[at + VACCINATED * n] += protected * (1 - rates.made_immune[i]) - waned
            dy[at + IMMUNE * n] += protected * rates.made_immune[i] - immunity_waned
            dy[at + UNPROTECTED * n] += reached - doses + waned + immunity_waned


@compiled
def room_left(t: float, y: Array, now: Conditions) -> float:
    """The least share of a served group that is willing and not yet reached."""
    n, room = len(now.served), 1.0
    for i in range(n):
        if now.served[i] > 0:
            room = min(room, y[row.UNREACHED * n + i] - now.rates.unwilling[i])
    return room


integrate = integrator(derivatives, stop=room_left)
