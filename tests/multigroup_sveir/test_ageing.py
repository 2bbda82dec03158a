"""Age groups, against plain equations in head counts and a search over rates."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

import vaxflow
from tests.multigroup_sveir.cases import (
    MODEL,
    OPTIMAL,
    UNIFORM,
    by_group,
    make_case,
    matrix_of,
    radius,
    reproduction_number,
)
from vaxflow.plugin import InputError

AGES = [0, 5, 20, 40, 60]
KENYA = {
    "source": "prem",
    "year": 2020,
    "reciprocal": False,
    "regions": ["KEN"],
    "age_groups": AGES,
}
YEAR = 365.25


def kenya(**parameters):
    data = vaxflow.load_dataset({"datasets": {"kenya": KENYA}}, "kenya").isel(region=0)
    return make_case(data.population, contacts=data.contacts, r0=2.5, ages=AGES, **parameters)


def random_ages(seed, n, **parameters):
    rng = np.random.default_rng([seed, n])
    widths = rng.integers(1, 25, n)
    people = widths * rng.uniform(1, 2, n)
    totals = rng.uniform(0.1, 1, (n, n)) + np.diag(rng.uniform(0, 2 * (seed % 3), n))
    parameters["vaccine_immunity_days"] = [None, 1000.0][seed % 2]
    if seed % 5 == 0:
        parameters["max_coverage"] = rng.uniform(0.7, 1, n).tolist()
    ages, r0 = [0, *np.cumsum(widths)[:-1].tolist()], rng.uniform(1.1, 2.5)
    return make_case(people, contacts=(totals + totals.T) * people, r0=r0, ages=ages, **parameters)


def derivatives(case, rates):
    """People leave an age group at one over its width. Deaths keep each group at its size."""
    people, given = case.region.population, case.parameters
    ageing = np.array([1 / (YEAR * (high - low)) for low, high in case.region.groups.ages])
    births = (ageing[0] + 1 / given.lifespan_days) * people[0]
    deaths = np.append(births, (ageing * people)[:-1]) / people - ageing
    waning, leak = 1 / (given.vaccine_immunity_days or np.inf), 1 - by_group(case, "efficacy")

    def change(_, state):
        s, v, e, i, _ = state = state.reshape(5, -1)
        force = case.beta * case.region.contacts @ (i / people)
        onsets, ends = e / given.latent_days, i / given.infectious_days
        doses = rates * s - waning * v
        flows = np.array(
            [
                -doses - force * s,
                doses - leak * force * v,
                force * (s + leak * v) - onsets,
                onsets - ends,
                ends,
            ]
        )
        flows[0, 0] += births
        flows[:, 1:] += (ageing * state)[:, :-1]
        return (flows - (ageing + deaths) * state).ravel()

    return change


def coverage_held(case, rates):
    start = np.outer([1, 0, 0, 0, 0], case.region.population).ravel()
    end = solve_ivp(derivatives(case, rates), (0, 2000 * YEAR), start, "LSODA", rtol=1e-9).y[:, -1]
    return end.reshape(5, -1)[1] / case.region.population


@pytest.mark.parametrize("strategy", [OPTIMAL, UNIFORM])
@pytest.mark.parametrize("immunity", [None, 1825])
def test_the_rates_hold_the_coverage_at_which_infection_stops_growing(strategy, immunity):
    case = kenya(vaccine_immunity_days=immunity)
    values, people = MODEL.solve(case), case.region.population
    rates, coverage = values["vaccination_rate"][strategy], values["coverage"][strategy]
    assert values["attainable"][strategy] and rates.min() >= 0
    assert coverage_held(case, rates) == approx(coverage, abs=1e-6)
    state = np.concatenate([people * (1 - coverage), people * coverage, np.zeros(15)])
    change = derivatives(case, rates)
    jacobian = np.array([change(0, state + one)[10:20] for one in np.eye(25)[10:20]])
    assert np.linalg.eigvals(jacobian).real.max() == approx(0, abs=1e-9)


def test_the_papers_rates_fall_short_in_an_ageing_population():
    values = MODEL.solve(case := kenya(ageing=False))
    assert values["threshold"][UNIFORM] == approx(0.6 / 0.95)
    held = coverage_held(case, values["vaccination_rate"][UNIFORM])
    assert held @ case.region.shares == approx(0.366, abs=1e-3)
    assert reproduction_number(case, held) == approx(1.66, abs=5e-3)


def exactly_aged(case, rates):
    """Each group's coverage if people age by the calendar, and die at one over the lifespan."""
    age = np.arange(0.005, 80, 0.01)
    group, alive = np.digitize(age, AGES) - 1, np.exp(-age * YEAR / case.parameters.lifespan_days)
    covered = 1 - np.exp(-np.cumsum(rates[group] * YEAR * 0.01))
    return np.bincount(group, alive * covered) / np.bincount(group, alive)


def test_with_exact_ageing_the_papers_rates_fall_short_and_ours_do_not():
    paper, ours = kenya(ageing=False), kenya()
    held = exactly_aged(paper, MODEL.solve(paper)["vaccination_rate"][UNIFORM])
    assert held @ paper.region.shares == approx(0.36, abs=5e-3)
    assert reproduction_number(paper, held) == approx(1.74, abs=5e-3)
    optimal, uniform = (exactly_aged(ours, r) for r in MODEL.solve(ours)["vaccination_rate"])
    assert reproduction_number(ours, optimal) < 1 and reproduction_number(ours, uniform) < 1
    assert uniform @ ours.region.shares == approx(0.8, abs=5e-3)


@pytest.mark.parametrize("n", [2, 3, 5])
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5])
def test_no_rates_give_a_lower_threshold(seed, n):
    case = random_ages(seed, n, gap=1e-4)
    values, people, shares = MODEL.solve(case), case.region.population, case.region.shares
    change, matrix, most = derivatives(case, 0), matrix_of(case), by_group(case, "max_coverage")
    drift = np.array([change(0, one)[n : 2 * n] for one in np.eye(5 * n)[n : 2 * n]]).T
    # Doses a day, which cannot be negative, must make up for the drift of the vaccinated.
    doses = -drift * people / people[:, None] * YEAR

    def room(v):
        return np.append(doses @ v, 1 - radius((1 - 0.95 * v)[:, None] * matrix))

    limits = {
        "bounds": [(0, min(m, 0.998)) for m in most],
        "constraints": {"type": "ineq", "fun": room},
    }
    starts = np.random.default_rng(seed).random((8, n))
    found = [minimize(lambda v: shares @ v, x, method="SLSQP", tol=1e-10, **limits) for x in starts]
    best = min(f.fun for f in found if room(f.x).min() > -1e-8)
    assert room(values["coverage"][OPTIMAL]).min() > -1e-9
    assert values["lower_bound"] - 1e-7 <= values["threshold"][OPTIMAL] <= best + 1e-7


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.integers(2, 6))
def test_trajectories_match_scipy_and_start_from_the_endemic_state(seed, n):
    case = random_ages(seed, n, trajectories=True, days=500, gap=0.5)
    values, people = MODEL.solve(case), case.region.population
    assert values["attainable"].all() == values["feasible"]
    assert not (values["coverage"] > by_group(case, "max_coverage") + 1e-12).any()
    path, plan = values["trajectory"][1] * people[:, None], values["trajectory_coverage"][1]
    state = np.concatenate([people * (1 - plan), people * plan, np.zeros(3 * n)])
    rates = -derivatives(case, 0)(0, state)[n : 2 * n] / state[:n]
    change = derivatives(case, rates)
    expected = solve_ivp(change, (0, 500), path[..., 0].ravel(), "DOP853", rtol=1e-10, atol=1e-20)
    assert path[..., -1].ravel() == approx(expected.y[:, -1], rel=1e-5, abs=1e-12)
    s, v, e, i, r = path[..., 0]
    assert i.min() > 0
    assert change(0, np.concatenate([s, v, 2 * e, 2 * i, r - e - i])) == approx(
        0, abs=1e-6 * i.max()
    )


def test_an_older_groups_limit_binds_the_younger_and_says_so():
    MODEL.check(case := kenya(max_coverage={"60+": 0.64}))
    assert MODEL.solve(case)["coverage"][OPTIMAL].max() == approx(0.64)
    assert "limits the younger" in case.warnings[0]


def test_a_limit_that_only_ageing_makes_fatal_is_refused_and_a_slack_one_passes():
    with pytest.raises(InputError, match="`max_coverage` limits the younger too much"):
        MODEL.check(kenya(max_coverage={"60+": 0}, vaccine_immunity_days=365))
    MODEL.check(case := kenya(max_coverage={"60+": 0.8}, vaccine_immunity_days=365))
    assert not case.warnings


def test_settings_that_contradict_ageing_are_refused():
    with pytest.raises(InputError, match="not ages"):
        MODEL.check(make_case([1, 1], np.ones((2, 2)), ageing=True))
    with pytest.raises(InputError, match="`ageing: false`"):
        MODEL.check(kenya(lifespan_days={"0-59": 30_000, "60+": 7000}))
