"""One case as plain arrays, and the layout of its state.

The state has one column for each group, and holds shares of that group. Its first rows are named
below. The rest are people, by vaccine status and then stage of infection: S, E, I and R, or just S
and "has been infected" where natural immunity lasts.

The unvaccinated rows are shares *of the unreached*, those whom the campaign has not come to yet.
Doses take a random sample of these people, which leaves the shares alone. So nothing is divided by
a pool that runs empty, and no dose can overdraw a compartment.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vaxflow.disease import Bands, Disease
from vaxflow.plugin import Array, Case, InputError
from vaxflow_rollout.parameters import OUTCOMES, RolloutParameters
from vaxflow_rollout.statuses import Statuses, statuses
from vaxflow_rollout.timeline import Timeline, timeline

# The exposed and the infectious, each weighted by how infectious the vaccine leaves them.
EXPOSED, INFECTIOUS = 0, 1
# Running totals. The second weights infections by how severe the vaccine leaves them.
INFECTIONS, SEVERE, DOSES = 2, 3, 4
# The unreached, and the never infected as a share of them.
UNREACHED, NEVER_INFECTED = 5, 6
PEOPLE = 7

_COUNTED_IN = np.array([INFECTIONS, SEVERE, SEVERE, SEVERE])
_MOST_BANDS = 32
_FASTEST_HAZARD = 500.0


class Rates(NamedTuple):
    """What the equations need. Tables are by status and group; an absent status is -1."""

    shares: Array
    onset: Array
    recovery: Array
    unwilling: Array
    susceptibility: Array
    infectiousness: Array
    severity: Array
    protected: Array
    dosed: Array
    leaving_rate: Array
    natural_waning: float
    stages: int
    waiting: int
    waned: int
    passed_over: int


@dataclass(frozen=True, eq=False)
class System:
    """All that decides a run, but for the order of the bands."""

    rates: Rates
    timeline: Timeline
    transmission: Array
    """[pattern, i, j]: the daily hazard in group i if all of group j are infectious."""
    initial: Array
    days: int
    bands: Bands
    statuses: Statuses
    disease: Disease
    burden: Array
    """[outcome, group]: the outcome per 100,000 people, were the whole group infected."""

    @classmethod
    def of(cls, case: Case[RolloutParameters]) -> "System":
        """Resolve the parameters for the region, and refuse those that do not fit it."""
        region, given = case.region, case.parameters
        disease, bands = Disease.of(region, given), Bands.of(region.groups, given.bands)
        if len(bands) > _MOST_BANDS:
            raise InputError(
                f"bands: the search handles up to {_MOST_BANDS} bands, and there are {len(bands)}. "
                "Set `bands` to fewer age limits, or merge groups."
            )
        stretches, contacts = timeline(region, given)
        hazard = case.beta * disease.next_generation_matrix(contacts) / disease.infectious_days
        if hazard.sum(axis=2).max() > _FASTEST_HAZARD:
            raise InputError(
                f"r0: at {case.r0:g}, a group could be infected within minutes, which is too fast "
                "to simulate. Check r0, infectious_days and contact_periods."
            )
        status, lasts = statuses(region.groups, given), given.natural_immunity_days
        rates = Rates(
            shares=np.array(region.shares, dtype=np.float64),
            onset=1 / region.groups.values(given.latent_days, "latent_days"),
            recovery=1 / disease.infectious_days,
            unwilling=1 - bands.values(given.max_uptake, "max_uptake", 1.0)[bands.index],
            susceptibility=status.susceptibility,
            infectiousness=status.infectiousness,
            severity=status.severity,
            protected=status.protected,
            dosed=status.dosed,
            leaving_rate=status.leaving_rate,
            natural_waning=0.0 if lasts is None else 1 / lasts,
            stages=2 if lasts is None else 4,
            waiting=status.find("waiting"),
            waned=status.find("waned"),
            passed_over=status.find("passed_over"),
        )
        return cls(
            rates,
            stretches,
            np.ascontiguousarray(hazard),
            _initial_state(case, bands, rates),
            given.days,
            bands,
            status,
            disease,
            1e5 * region.shares * np.array([disease.burden(outcome) for outcome in OUTCOMES]),
        )

    def outcomes(self, state: Array, count: int = len(OUTCOMES)) -> Array:
        """The first `count` outcomes so far per 100,000, of one state or of many."""
        rows = state[..., _COUNTED_IN[:count], :]
        return np.asarray((rows * self.burden[:count]).sum(axis=-1))


def _initial_state(case: Case[RolloutParameters], bands: Bands, rates: Rates) -> Array:
    groups, given = case.region.groups, case.parameters
    seed = groups.values(given.initial_infected, "initial_infected", 0.0)
    immune = groups.values(given.prior_immunity, "prior_immunity", 0.0)
    if (excess := seed + immune - 1).max() > 1e-12:
        raise InputError(
            "initial_infected and prior_immunity add up to more than all of the group "
            f"{groups.labels[int(excess.argmax())]}. Lower one of them."
        )
    vaccinated = bands.values(given.already_vaccinated, "already_vaccinated", 0.0)[bands.index]
    susceptible = np.maximum(0.0, 1 - seed - immune)
    stages = np.array(
        [susceptible, seed + immune] if rates.stages == 2 else [susceptible, 0 * seed, seed, immune]
    )
    by_status = rates.protected * vaccinated
    by_status[0] = 1.0

    state = np.zeros((PEOPLE + len(by_status) * rates.stages, len(groups)))
    state[INFECTIOUS] = seed
    state[UNREACHED] = 1 - vaccinated
    state[NEVER_INFECTED] = susceptible
    state[PEOPLE:] = (by_status[:, None] * stages).reshape(-1, len(groups))
    return state
