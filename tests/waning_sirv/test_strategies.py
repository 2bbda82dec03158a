import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq, minimize

from tests.waning_sirv.cases import (
    MAX_COVERAGE,
    MIN_R,
    MIN_SUPPLY,
    MODEL,
    UNIFORM,
    by_group,
    make_case,
    random_case,
    reproduction_number,
    susceptible,
)

SIZES = range(1, 21)


def scipy_best(case, objective, constraint, start):
    """SLSQP's answer, in rates per 100 people."""
    found = minimize(
        lambda x: objective(x / 100),
        100 * start,
        method="SLSQP",
        bounds=[(0, None)] * len(case.region.groups),
        constraints={"type": "ineq", "fun": lambda x: constraint(x / 100)},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    assert constraint(found.x / 100) > -1e-7
    return found.x / 100


@pytest.mark.parametrize("n", SIZES)
def test_the_critical_rate_is_the_root_of_r(n):
    case = random_case(0, n)
    root = brentq(lambda w: reproduction_number(case, w) - 1, 0, 10, xtol=1e-15)
    assert MODEL.solve(case)["critical_rate"] == approx(root, rel=1e-10)


@pytest.mark.parametrize("n", SIZES)
def test_max_coverage_agrees_with_an_optimiser(n):
    case = random_case(1, n, supply=0.002 if n % 2 else 0.05)
    shares, values = case.region.shares, MODEL.solve(case)
    best = scipy_best(
        case,
        lambda w: 100 * shares @ susceptible(case, w),
        lambda w: 100 * (case.parameters.supply - shares @ w),
        values["rate"][UNIFORM],
    )
    assert values["rate"][MAX_COVERAGE] == approx(best, abs=1e-6)
    assert values["coverage"][MAX_COVERAGE] == approx(1 - shares @ susceptible(case, best))


@pytest.mark.parametrize("n", [1, 2, 3, 5, 8, 13, 20])
def test_the_optima_and_their_bounds_agree_with_scipy(n):
    case = random_case(2, n, target_r=0.9)
    shares, values = case.region.shares, MODEL.solve(case)
    even = values["rate"][UNIFORM]
    lowest = scipy_best(
        case, lambda w: reproduction_number(case, w), lambda w: 100 * shares @ (even - w), even
    )
    fewest = scipy_best(
        case, lambda w: 100 * shares @ w, lambda w: 0.9 - reproduction_number(case, w), even
    )
    for ours in (values["reproduction_number"][MIN_R], values["reproduction_number_bound"]):
        assert ours == approx(reproduction_number(case, lowest), rel=1e-6)
    for ours in (values["mean_rate"][MIN_SUPPLY], values["mean_rate_bound"]):
        assert ours == approx(shares @ fewest, rel=1e-6)


@pytest.mark.parametrize("n", SIZES)
def test_the_least_supply_has_a_closed_form_under_reciprocal_contacts(n):
    # With equal durations, each group's 1/s is then its own row sum of the matrix.
    rng = np.random.default_rng(n)
    population, totals = rng.uniform(1, 2, n), rng.uniform(1, 2, (n, n))
    case = make_case((totals + totals.T) / population[:, None], population, 6)
    expected = (case.beta * 7 * case.region.contacts.sum(axis=1) - 1) / 52
    assert MODEL.solve(case)["rate"][MIN_SUPPLY] == approx(expected, rel=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 20), st.booleans(), st.floats(1e-4, 0.5))
def test_plans_keep_their_constraints_and_meet_their_bounds(seed, n, sparse, supply):
    case = random_case(seed, n, sparse, supply=supply)
    values = MODEL.solve(case)
    r, doses = values["reproduction_number"], values["mean_rate"]
    assert (values["rate"][:MIN_SUPPLY] >= 0).all()
    assert doses[:MIN_SUPPLY] == approx(supply, rel=1e-9)
    assert r[MIN_R] * (1 - 1e-6) <= values["reproduction_number_bound"] <= r[:MIN_SUPPLY].min()
    if values["feasible"]:
        assert r[MIN_SUPPLY] == approx(1, abs=1e-9)
        assert doses[MIN_SUPPLY] * (1 - 1e-6) <= values["mean_rate_bound"] <= doses[MIN_SUPPLY]
        assert doses[MIN_SUPPLY] <= values["critical_rate"] * (1 + 1e-9)
    else:
        unprotected = by_group(case, "protection") == 0
        assert reproduction_number(case, 1e12 * ~unprotected) > 1


@given(st.integers(0, 10**6), st.integers(2, 8), st.booleans())
def test_the_bounds_hold_when_taken_at_a_poor_plan(seed, n, sparse):
    from vaxflow_waning_sirv.bounds import mean_rate_bound, reproduction_number_bound
    from vaxflow_waning_sirv.system import System

    case = random_case(seed, n, sparse, supply=0.03, protection=0.9)
    values, system = MODEL.solve(case), System(case)
    poor = 0.03 * np.random.default_rng(seed).dirichlet(np.ones(n)) / case.region.shares
    assert reproduction_number_bound(system, poor) <= values["reproduction_number"][MIN_R]
    assert mean_rate_bound(system, poor, 1.0) <= values["mean_rate"][MIN_SUPPLY]


@pytest.mark.parametrize("link", [0, 1e-12, 1e-9])
def test_groups_that_do_not_mix_are_each_brought_to_one(link):
    contacts = np.diag([4, 2, 0.5]) + link
    values = MODEL.solve(make_case(contacts, [1, 1, 2], 4))
    assert values["critical_rate"] == approx(3 / 52)
    assert values["rate"][MIN_SUPPLY] == approx([3 / 52, 1 / 52, 0])
    assert values["mean_rate_bound"] == approx(1 / 52)
    # The critical supply lifts the mean of 1/s to 4, and 1/s = (4, 2, 0.5) / R has mean 1.75 / R.
    assert values["reproduction_number"][MIN_R] == approx(1.75 / 4, rel=1e-6)
    assert values["reproduction_number_bound"] == approx(1.75 / 4, rel=1e-6)


def test_a_group_without_contacts_gets_no_doses():
    values = MODEL.solve(make_case([[3, 1], [0, 0]], [1, 1], 3))
    assert values["rate"][MIN_SUPPLY].tolist() == [approx(2 / 52), 0]
    assert values["rate"][MIN_R].tolist() == [approx(4 / 52), 0]


def test_an_unprotected_group_is_shielded_by_the_other():
    # R = 0.5 + 1.5 s, so s must be 1/3.
    values = MODEL.solve(make_case([[1, 3], [1, 3]], [1, 3], 2, protection=[0, 1]))
    assert values["critical_rate"] == approx(2 / 52)
    assert values["rate"][MIN_SUPPLY].tolist() == [0, approx(2 / 52)]
    assert values["rate"][MAX_COVERAGE].tolist() == [0, approx(2 / 52 / 0.75)]
    assert values["reproduction_number_floor"] == approx(0.5)


@pytest.mark.parametrize("r0", [4, 5])
@pytest.mark.parametrize("protection", [0, [0, 1]])
def test_an_unreachable_threshold_is_marked(r0, protection):
    case = make_case(
        [[1, 3], [1, 3]], [1, 3], r0, protection=protection, trajectories=True, curves=True
    )
    values = MODEL.solve(case)
    assert not values["feasible"] and not values["target_feasible"]
    for name in ("critical_rate", "rate", "coverage", "mean_rate_bound"):
        assert np.isnan(values[name]).all()
    assert not values["herd_immunity"].any()
    assert np.isfinite(values["trajectory"][0]).all() and np.isnan(values["trajectory"][1:]).all()
    assert (values["rate_curve"] > 1).all()


def test_a_given_supply_is_shared_out_even_without_a_threshold():
    values = MODEL.solve(make_case([[1, 3], [1, 3]], [1, 3], 8, protection=[0, 1], supply=3 / 208))
    assert not values["feasible"]
    assert values["reproduction_number"][MIN_R] == approx(2 + 6 / 2)


@pytest.mark.parametrize("r0", [0.5, 1])
def test_nothing_is_needed_up_to_r0_of_one(r0):
    values = MODEL.solve(make_case([[2, 6], [2, 4]], [1, 3], r0))
    assert values["feasible"] and values["herd_immunity"].all()
    assert values["critical_rate"] == values["mean_rate_bound"] == 0
    assert not values["rate"].any()
    assert (values["endemic_equilibrium"][:, 0] == 1).all()


def test_rates_that_nobody_could_give_are_flagged():
    case = make_case([[1]], [1], 3, protection=1e-6)
    assert MODEL.solve(case)["critical_rate"] == approx(2e6 / 52)
    assert "more than one dose per person per week" in case.warnings[0]


def test_the_curve_and_the_surface_follow_the_definition():
    case = random_case(3, 3, curves=True)
    values, shares = MODEL.solve(case), case.region.shares
    assert values["rate_curve"] == approx(
        [reproduction_number(case, w) for w in values["curve_rate"]]
    )
    assert values["rate_curve"][[0, 25]] == approx([case.r0, 1])
    first, second = values["surface_first_rate"][7], values["surface_second_rate"][20]
    third = (values["critical_rate"] - shares[0] * first - shares[1] * second) / shares[2]
    assert values["r_surface"][7, 20] == approx(
        reproduction_number(case, np.array([first, second, third]))
    )
    assert np.isfinite(values["r_surface"]).sum() == 41 * 42 / 2
    assert np.nanmin(values["r_surface"]) >= values["reproduction_number_bound"]


@pytest.mark.parametrize("protection", [1e-300, 1e-12, 1e-6, 1e-3])
@pytest.mark.parametrize("supply", [None, 1e-300])
def test_next_to_no_protection_or_supply_is_not_lost_in_rounding(protection, supply):
    contacts = [[5, 5, 0.7], [1.8, 9, 1.5], [0.7, 4, 3]]
    case = make_case(contacts, [2, 5, 2], 2.5, protection=[1, 1, protection], supply=supply)
    values = MODEL.solve(case)
    assert reproduction_number(case, values["critical_rate"]) == approx(1, abs=1e-9)
    assert reproduction_number(case, values["rate"][MIN_SUPPLY]) == approx(1, abs=1e-9)
    assert values["mean_rate"][:MIN_SUPPLY] == approx(supply or values["critical_rate"])
