"""A second implementation for SciPy, with head counts in every compartment and no shortcuts."""

import numpy as np
from scipy.integrate import solve_ivp

from vaxflow.disease import Bands, Disease

UNREACHED, PASSED_OVER, WAITING, VACCINATED, IMMUNE, WANED = range(6)
# Susceptible for the first time or again; E and I as infected without or despite the vaccine.
NAIVE, AGAIN, E, I, E_DESPITE, I_DESPITE, R = range(7)  # noqa: E741


def simulate(case, ranks):
    """Running totals of infections, deaths and doses by day and group, as shares of everyone."""
    p, region = case.parameters, case.region
    disease, bands = Disease.of(region, p), Bands.of(region.groups, p.bands)
    n, size, turn = len(region.groups), region.shares, np.asarray(ranks)[bands.index]

    def by_group(key):
        return region.groups.values(getattr(p, key), key)

    efficacy, onset, recovery = (
        by_group("efficacy"),
        1 / by_group("latent_days"),
        1 / by_group("infectious_days"),
    )
    leaky = p.vaccine_action == "leaky"
    takes = 0 * efficacy if leaky else efficacy
    floor = size * np.maximum(1e-8, 1 - bands.values(p.max_uptake, "", 1)[bands.index])
    y, f = disease.clinical_fraction, p.subclinical_infectiousness

    def protect(people, into):
        into[VACCINATED] += people * (1 - takes)
        into[IMMUNE] += people * takes

    def derivatives(t, flat, contacts, capacity, served):
        x, dx = flat[: 42 * n].reshape(6, 7, n), np.zeros((6, 7, n))
        spreading = x[:, I].sum(0) + x[:, I_DESPITE].sum(0) * (
            1 - by_group("further_efficacy_transmission")
        )
        hazard = (
            case.beta * disease.susceptibility * (contacts @ ((y + (1 - y) * f) * spreading / size))
        )
        new = hazard * x[:, :2]
        new[IMMUNE] = 0
        new[VACCINATED] *= 1 - efficacy if leaky else 1
        dx[:, :2] -= new
        for status in range(6):
            dx[status, E_DESPITE if status == VACCINATED else E] += new[status].sum(0)
        for exposed, infectious in ((E, I), (E_DESPITE, I_DESPITE)):
            dx[:, exposed] -= onset * x[:, exposed]
            dx[:, infectious] += onset * x[:, exposed] - recovery * x[:, infectious]
            dx[:, R] += recovery * x[:, infectious]
        if p.natural_immunity_days:
            dx[:, R] -= x[:, R] / p.natural_immunity_days
            dx[:, AGAIN] += x[:, R] / p.natural_immunity_days
        if p.vaccine_immunity_days:
            dx[[VACCINATED, IMMUNE]] -= x[[VACCINATED, IMMUNE]] / p.vaccine_immunity_days
            dx[WANED] += (x[VACCINATED] + x[IMMUNE]) / p.vaccine_immunity_days

        doses = np.zeros((7, n))
        if capacity and served.any():
            reached = np.zeros((7, n))
            reached[:, served] = (size * x[UNREACHED])[:, served] / x[UNREACHED].sum(0)[served]
            doses = reached * (np.arange(7)[:, None] == NAIVE if p.test_first else 1)
            reached, doses = reached * capacity / doses.sum(), doses * capacity / doses.sum()
            dx[UNREACHED] -= reached
            dx[PASSED_OVER] += reached - doses
        if p.protection_delay_days:
            dx[WAITING] += doses - x[WAITING] / p.protection_delay_days
            protect(x[WAITING] / p.protection_delay_days, dx)
        else:
            protect(doses, dx)
        infections = new.sum((0, 1))
        severe = infections - by_group("further_efficacy_severe") * new[VACCINATED].sum(0)
        return np.concatenate(
            [dx.ravel(), infections, disease.fatality_rate * severe, doses.sum(0)]
        )

    def room(flat):
        return flat[: 7 * n].reshape(7, n).sum(0) - floor

    def full(t, flat, contacts, capacity, served):
        return room(flat)[served].min(initial=1)

    def used_up(t, flat, contacts, capacity, served):
        return p.supply - flat[-n:].sum() if capacity else 1

    full.terminal = used_up.terminal = True

    start, stages = np.zeros((6, 7, n)), np.zeros((7, n))
    stages[I], stages[R] = by_group("initial_infected"), by_group("prior_immunity")
    stages[NAIVE] = 1 - stages.sum(0)
    earlier = bands.values(p.already_vaccinated, "", 0)[bands.index]
    start[UNREACHED] = stages * size * (1 - earlier)
    protect(stages * size * earlier, start)
    state = np.concatenate([start.ravel(), np.zeros(3 * n)])

    schedule = p.capacity if isinstance(p.capacity, dict) else {0: p.capacity}
    periods = p.contact_periods.values()
    changes = {p.days, p.start_day, *schedule}
    changes |= {day for period in periods for day in (period.start_day, period.end_day) if day}
    t, totals = 0.0, [state[-3 * n :]]
    while t < p.days:
        begun = [day for day in schedule if day <= t]
        giving = begun and t >= p.start_day and state[-n:].sum() < p.supply - 1e-12
        waiting = room(state) > 1e-12
        served = waiting & (turn == turn[waiting].min(initial=np.inf))
        run = solve_ivp(
            derivatives,
            (t, min(day for day in changes if day > t)),
            state,
            "DOP853",
            args=(_contacts(region, periods, t), schedule[max(begun)] if giving else 0, served),
            events=[full, used_up],
            dense_output=True,
            rtol=1e-9,
            atol=1e-15,
        )
        t, state = run.t[-1], run.y[:, -1]
        totals += [run.sol(day)[-3 * n :] for day in range(len(totals), int(t) + 1)]
    return np.array(totals).reshape(-1, 3, n).transpose(1, 0, 2)


def _contacts(region, periods, t):
    parts = dict(region.contacts_by_setting) or {"all": region.contacts}
    for period in periods:
        if period.start_day <= t < (period.end_day or np.inf):
            scale = period.scale
            for name in parts:
                parts[name] = parts[name] * (
                    scale.get(name, 1) if isinstance(scale, dict) else scale
                )
    return sum(parts.values())
