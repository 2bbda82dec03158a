"""One roll-out simulation against SciPy's `solve_ivp` on the same equations, at equal accuracy.

Each case is a country of 16 groups in 8 bands, vaccinated oldest first and followed for 730 days.
SciPy gets a vectorised right-hand side and the days on which bands fill, so it needs no events.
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
from vaxflow_rollout.search import Search
from vaxflow_rollout.simulation import final_state
from vaxflow_rollout.system import INFECTIONS, PEOPLE, System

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


def with_scipy(system, capacity, method, rtol):
    """Infections by group."""
    rates, matrix, n = system.rates, system.transmission[0], len(system.rates.shares)
    protected = rates.protected[2:, None]

    def derivatives(t, flat, reach):
        y, dy = flat.reshape(-1, n), np.empty_like(system.initial)
        people, change = y[PEOPLE:].reshape(4, 2, n), dy[PEOPLE:].reshape(4, 2, n)
        hazard = matrix @ y[1]
        new = hazard * rates.susceptibility * people[:, 0]
        change[:, 0], change[:, 1] = -new, new
        new[0] *= y[5]
        onset = rates.onset * y[0]
        dy[0] = (new * rates.infectiousness).sum(axis=0) - onset
        dy[1] = onset - rates.recovery * y[1]
        dy[2], dy[3] = new.sum(axis=0), (new * rates.severity).sum(axis=0)
        dy[4], dy[5], dy[6] = reach, -reach, -hazard * y[6]
        waited = rates.leaving_rate[1] * people[1]
        change[1] += reach * people[0] - waited
        change[2:] += waited * protected
        return dy.ravel()

    sizes, legs, t = system.bands.total(rates.shares), [], 0.0
    for band in np.argsort(OLDEST_FIRST):
        end = t + sizes[band] / capacity
        legs.append((t, end, (system.bands.index == band) * capacity / sizes[band]))
        t = end
    state = system.initial.ravel()
    for start, end, reach in [*legs, (t, system.days, np.zeros(n))]:
        run = solve_ivp(
            derivatives, (start, end), state, method, args=(reach,), rtol=rtol, atol=rtol * 1e-5
        )
        state = run.y[:, -1]
    return state.reshape(-1, n)[INFECTIONS]


def compare(case):
    system = System.of(case)
    scipy_run = partial(with_scipy, system, case.parameters.capacity)
    exact = scipy_run("DOP853", 1e-11)
    ours = abs(final_state(system, OLDEST_FIRST)[INFECTIONS] / exact - 1).max()
    timings = []
    for method in ("RK45", "DOP853", "LSODA"):
        for rtol in np.logspace(-3, -10, 15):
            if abs(scipy_run(method, rtol) / exact - 1).max() <= ours:
                timings.append(seconds(partial(scipy_run, method, rtol), 10))
                break
    own = seconds(lambda: final_state(system, OLDEST_FIRST), 200)
    name = case.region.name
    report(f"{name}: relative error of one simulation", ours, at_most=1e-3)
    report(f"{name}: times faster than solve_ivp", min(timings) / own, at_least=30)
    report(f"{name}: milliseconds a simulation", 1e3 * own)
    search = Search(system)
    search.best("deaths", [OLDEST_FIRST])
    report(f"{name}: simulations to search 40,320 orders for deaths", search.simulations)
    report(f"{name}: seconds to solve, with four searches", seconds(lambda: Rollout().solve(case)))


def main():
    regions = [code for code, _, _ in CASES]
    source = {"source": "prem", "year": 2020, "regions": regions}
    world = vaxflow.load_dataset({"datasets": {"world": source}, "studies": {}})
    for given in CASES:
        compare(make_case(world, *given))


if __name__ == "__main__":
    main()
