"""One case as plain arrays, and the layout of its state.

The state has one column for each group, and holds shares of that group. Its first rows are named
below. The rest are people, by stage of infection and then vaccine status. The stages are S, E, I
and R where natural immunity wanes. Otherwise nobody returns to S, so it is the only stage kept.

The unvaccinated rows are shares *of the unreached*, those whom the campaign has not come to yet.
Doses take a random sample of these people, which leaves the shares alone. So nothing is divided by
a pool that runs empty, and no dose can overdraw a compartment.
"""

from typing import NamedTuple

import numpy as np

from vaxflow.disease import Bands, Disease
from vaxflow.plugin import OUTCOMES, PER, Array, Case, InputError
from vaxflow_rollout.parameters import SHORTEST_DAYS, RolloutParameters
from vaxflow_rollout.timeline import timeline

# The exposed and the infectious, each weighted by how infectious the vaccine leaves them.
EXPOSED, INFECTIOUS = 0, 1
# Running totals. The second weights infections by how severe the vaccine leaves them.
INFECTIONS, SEVERE, DOSES = 2, 3, 4
# The unreached, and the never infected as a share of them.
UNREACHED, NEVER_INFECTED = 5, 6
PEOPLE = 7
# Vaccine statuses. The unprotected were passed over by a test, or their vaccine has waned.
UNVACCINATED, WAITING, VACCINATED, IMMUNE, UNPROTECTED = range(STATUSES := 5)

_MOST_BANDS = 32
_FASTEST_HAZARD = 500.0


class Rates(NamedTuple):
    """What the equations need. Arrays are by group, and rates are per day."""

    shares: Array
    unwilling: Array
    onset: Array
    recovery: Array
    made_immune: Array
    # These three are for the status VACCINATED, relative to the unvaccinated.
    susceptibility: Array
    infectiousness: Array
    severity: Array
    end_of_wait: float  # 0 stands for no wait
    natural_waning: float
    vaccine_waning: float
    test_first: bool


class System:
    """All that decides a run, but for the order of the bands. It refuses what does not fit."""

    def __init__(self, case: Case[RolloutParameters]) -> None:
        region, given = case.region, case.parameters
        self.disease = disease = Disease.of(region, given)
        self.bands = Bands.of(region.groups, given.bands)
        if len(self.bands) > _MOST_BANDS:
            raise InputError(
                f"bands: the search handles up to {_MOST_BANDS} bands, and there are "
                f"{len(self.bands)}. Set `bands` to fewer age limits, or merge groups."
            )
        if "life_years_lost" in (given.objectives or ()):
            disease.require_life_expectancy("objectives")
        self.timeline = timeline(case, disease)
        if self.timeline.transmission.sum(axis=2).max() > _FASTEST_HAZARD:
            raise InputError(
                f"r0: at {case.r0:g}, a group could be infected within minutes, which is too fast "
                "to simulate. Check r0, infectious_days and contact_periods."
            )

        efficacy, leaky = case.by_group("efficacy"), given.vaccine_action == "leaky"
        delay = given.protection_delay_days
        self.rates = Rates(
            shares=np.array(region.shares, dtype=np.float64),
            unwilling=1 - self.bands.values(given.max_uptake, "max_uptake", 1.0)[self.bands.index],
            onset=1 / case.by_group("latent_days"),
            recovery=1 / disease.infectious_days,
            made_immune=efficacy * (not leaky),
            susceptibility=1 - efficacy * leaky,
            infectiousness=1 - case.by_group("further_efficacy_transmission"),
            severity=1 - case.by_group("further_efficacy_severe"),
            end_of_wait=1 / delay if delay >= SHORTEST_DAYS else 0.0,
            natural_waning=1 / (given.natural_immunity_days or np.inf),
            vaccine_waning=1 / (given.vaccine_immunity_days or np.inf),
            test_first=given.test_first,
        )
        self.initial = self._initial_state(case)
        self._burden = PER * region.shares * np.array([disease.burden(name) for name in OUTCOMES])

    def outcomes(self, state: Array) -> Array:
        """Each of the outcomes so far per 100,000, in one state or in many."""
        rows = state[..., [INFECTIONS, SEVERE, SEVERE, SEVERE], :]
        return np.asarray((rows * self._burden).sum(axis=-1))

    def reproduction_number(self, state: Array) -> float:
        """R after the last change of contacts, among the groups that the epidemic has reached."""
        rates, susceptible = self.rates, state[PEOPLE:]
        spreaders = (
            susceptible[UNVACCINATED] * state[UNREACHED]
            + susceptible[VACCINATED] * rates.susceptibility * rates.infectiousness
            + susceptible[WAITING]
            + susceptible[UNPROTECTED]
        ) * (state[INFECTIONS] > 0)
        matrix = spreaders[:, None] * self.timeline.transmission[-1] / rates.recovery
        return float(np.abs(np.linalg.eigvals(matrix)).max())

    def _initial_state(self, case: Case[RolloutParameters]) -> Array:
        groups, given, bands, rates = case.region.groups, case.parameters, self.bands, self.rates
        seed = case.by_group("initial_infected", 0.0)
        immune = case.by_group("prior_immunity", 0.0)
        if (excess := seed + immune - 1).max() > 1e-12:
            raise InputError(
                "initial_infected and prior_immunity add up to more than all of the group "
                f"{groups.labels[int(excess.argmax())]}. Lower one of them."
            )
        vaccinated = bands.values(given.already_vaccinated, "already_vaccinated", 0.0)[bands.index]
        if (excess := vaccinated + rates.unwilling - 1).max() > 1e-12:
            raise InputError(
                f"already_vaccinated is above max_uptake in the band "
                f"{bands.labels[bands.index[excess.argmax()]]}. `max_uptake` includes those who "
                "already have the vaccine: make the two equal to give a band no more doses."
            )
        susceptible = np.maximum(0.0, 1 - seed - immune)
        stages = [susceptible, 0 * seed, seed, immune] if rates.natural_waning else [susceptible]
        statuses = np.zeros((STATUSES, len(groups)))
        statuses[UNVACCINATED] = 1.0
        statuses[VACCINATED] = vaccinated * (1 - rates.made_immune)
        statuses[IMMUNE] = vaccinated * rates.made_immune
        state = np.vstack([np.zeros((PEOPLE, len(groups))), *(statuses * s for s in stages)])
        state[[INFECTIOUS, UNREACHED, NEVER_INFECTED]] = seed, 1 - vaccinated, susceptible
        return state
