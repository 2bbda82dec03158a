"""One roll-out simulation against SciPy's `solve_ivp` on the same equations, at equal accuracy.

Each case is a country of 16 groups in 8 bands, vaccinated oldest first until the epidemic dies out.
SciPy gets a vectorised right-hand side, that day and those on which bands fill: it needs no events.
The error of a run is the largest relative error of a group's infections, against DOP853 at 1e-11.
Each of SciPy's three non-stiff methods is timed at the loosest tolerance that is as accurate as our
run, and the fastest counts. Times are of this process's CPU, after compilation.
"""

from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

import vaxflow
from benchmarks.harness import report, seconds
from vaxflow.plugin import Case, Groups, Region
from vaxflow_rollout import Rollout
from vaxflow_rollout import system as row
from vaxflow_rollout.search import Search
from vaxflow_rollout.simulation import simulate

CASES = (("JPN", 1.8, 0.002), ("BRA", 2.5, 0.005), ("NGA", 3.0, 0.01))
OLDEST_FIRST = np.arange(8.0, 0, -1)


def make_case(world, code, r0, capacity):
    data, model = world.sel(region=code), Rollout()
    region = Region(
        code,
        Groups(tuple(data["group"].values.tolist())),
        data["population"].values,
        data["contacts"].values,
        life_expectancy=data["life_expectancy"].values,
    )
    parameters = model.Parameters(capacity=capacity)
    radius = abs(np.linalg.eigvals(model.next_generation_matrix(region, parameters))).max()
    return Case(region, parameters, r0 / radius, r0)


def with_scipy(system, capacity, days, method, rtol):
    """Infections by group."""
    rates, matrix, n = system.rates, system.timeline.transmission[0], len(system.rates.shares)
    susceptibility = np.ones((row.STATUSES, n))
    susceptibility[row.VACCINATED], susceptibility[row.IMMUNE] = rates.susceptibility, 0

    def derivatives(t, flat, reach):
        y, dy = flat.reshape(-1, n), np.empty_like(system.initial)
        people, change = y[row.PEOPLE :], dy[row.PEOPLE :]
        hazard = matrix @ y[row.INFECTIOUS]
        new = hazard * susceptibility * people
        change[:] = -new
        new[row.UNVACCINATED] *= y[row.UNREACHED]
        infections, despite_vaccine = new.sum(axis=0), new[row.VACCINATED]
        onset = rates.onset * y[row.EXPOSED]
        dy[row.EXPOSED] = infections - despite_vaccine * (1 - rates.infectiousness) - onset
        dy[row.INFECTIOUS] = onset - rates.recovery * y[row.INFECTIOUS]
        dy[row.INFECTIONS] = infections
        dy[row.SEVERE] = infections - despite_vaccine * (1 - rates.severity)
        dy[row.DOSES], dy[row.UNREACHED] = reach, -reach
        dy[row.NEVER_INFECTED] = -hazard * y[row.NEVER_INFECTED]
        waited = rates.end_of_wait * people[row.WAITING]
        change[row.WAITING] += reach * people[row.UNVACCINATED] - waited
        change[row.VACCINATED] += waited * (1 - rates.made_immune)
        change[row.IMMUNE] += waited * rates.made_immune
        return dy.ravel()

    sizes, legs, t = system.bands.total(rates.shares), [], 0.0
    for band in np.argsort(OLDEST_FIRST):
        end = t + sizes[band] / capacity
        legs.append((t, end, (system.bands.index == band) * capacity / sizes[band]))
        t = end
    state = system.initial.ravel()
    for start, end, reach in [*legs, (t, np.inf, np.zeros(n))]:
        if start >= days:
            break
        span = start, min(end, days)
        run = solve_ivp(
            derivatives, span, state, method, args=(reach,), rtol=rtol, atol=rtol * 1e-5
        )
        state = run.y[:, -1]
    return state.reshape(-1, n)[row.INFECTIONS]


def compare(case):
    system = row.System(case)
    cases = simulate(system, OLDEST_FIRST, daily=True)[:, row.INFECTIOUS]
    last_day = np.flatnonzero(cases.any(axis=1))[-1]
    scipy_run = partial(with_scipy, system, case.parameters.capacity, last_day)
    exact = scipy_run("DOP853", 1e-11)
    ours = abs(simulate(system, OLDEST_FIRST)[-1, row.INFECTIONS] / exact - 1).max()
    timings = []
    for method in ("RK45", "DOP853", "LSODA"):
        for rtol in np.logspace(-3, -10, 15):
            if abs(scipy_run(method, rtol) / exact - 1).max() <= ours:
                timings.append(seconds(partial(scipy_run, method, rtol), 10))
                break
    own = seconds(lambda: simulate(system, OLDEST_FIRST), 200)
    name = case.region.name
    report(f"{name}: relative error of one simulation", ours, at_most=1e-3)
    report(f"{name}: times faster than solve_ivp", min(timings) / own, at_least=30)
    report(f"{name}: milliseconds a simulation", 1e3 * own)
    search = Search(system)
    search.best("deaths", [OLDEST_FIRST])
    report(f"{name}: simulations to search 40,320 orders for deaths", len(search.simulated))
    report(f"{name}: seconds to solve, with four searches", seconds(lambda: Rollout().solve(case)))


def main():
    regions = [code for code, _, _ in CASES]
    source = {"source": "prem", "year": 2020, "regions": regions}
    world = vaxflow.load_dataset({"datasets": {"world": source}, "studies": {}})
    for given in CASES:
        compare(make_case(world, *given))


if __name__ == "__main__":
    main()
