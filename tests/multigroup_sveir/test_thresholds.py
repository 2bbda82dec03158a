import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import minimize

from tests.multigroup_sveir.cases import (
    MODEL,
    OPTIMAL,
    UNIFORM,
    by_group,
    make_case,
    matrix_of,
    random_case,
    reproduction_number,
)
from vaxflow.numerics.allocation import least_budget

STEPS = 400


def dense_scan(case):
    """The least total coverage with R ≤ 1 on a grid; infinite where there is none."""
    first, second = np.meshgrid(*np.linspace(0, by_group(case, "max_coverage"), STEPS + 1).T)
    s1, s2 = (1 - e * v for e, v in zip(by_group(case, "efficacy"), (first, second), strict=True))
    (a, b), (c, d) = matrix_of(case)
    r = (s1 * a + s2 * d + np.sqrt((s1 * a - s2 * d) ** 2 + 4 * s1 * s2 * b * c)) / 2
    total = case.region.shares[0] * first + case.region.shares[1] * second
    return total[r <= 1 + 1e-12].min(initial=np.inf)


def test_closed_form_optimiser_and_scan_agree_on_two_groups():
    seen = set()
    for seed in range(200):
        case = random_case(seed, 2, sparse=seed >= 140)
        values, scanned = MODEL.solve(case), dense_scan(case)
        general = least_budget(
            matrix_of(case),
            by_group(case, "efficacy"),
            case.region.shares,
            upper=by_group(case, "max_coverage"),
            gap=1e-6,
        )
        seen |= {values["solution_case"], values["mixing_kind"]}
        assert values["feasible"] == (general is not None) == np.isfinite(scanned)
        if values["feasible"]:
            threshold = values["threshold"][OPTIMAL]
            assert threshold == approx(general.value, rel=2e-6)
            assert -1e-9 <= scanned - threshold <= 1 / STEPS
            assert reproduction_number(case, values["coverage"]) == approx(1)
    assert seen >= {"interior", "only_first", "only_second", "all_of_first", "all_of_second"}
    assert seen >= {"none", "assortative", "disassortative"}


@pytest.mark.parametrize("n", [3, 4, 5, 6])
@pytest.mark.parametrize("seed", [1, 2, 5])
def test_the_optimiser_matches_the_best_of_many_scipy_starts(seed, n):
    case = random_case(seed, n, gap=1e-5)
    shares, values = case.region.shares, MODEL.solve(case)
    found = [
        minimize(
            lambda v: shares @ v,
            start,
            jac=lambda v: shares,
            method="SLSQP",
            bounds=[(0, 1)] * n,
            constraints={"type": "ineq", "fun": lambda v: 1 - reproduction_number(case, v)},
            options={"ftol": 1e-10},
        )
        for start in np.random.default_rng(seed).random((20, n))
    ]
    best = min(f.fun for f in found if reproduction_number(case, f.x) < 1 + 1e-8)
    assert values["threshold"][OPTIMAL] == approx(best, rel=1e-5)
    assert values["proven"] and best * (1 - 2e-5) <= values["lower_bound"] <= best


def test_the_corner_that_a_local_search_misses():
    # R² = 4 s₁ s₂: either group alone needs 75 %, and equal coverage is the worst of all.
    values = MODEL.solve(make_case([51, 49], [[0, 2], [2, 0]], efficacy=1))
    assert values["coverage"] == approx(np.array([[0, 0.75], [0.5, 0.5]]))
    assert (values["solution_case"], values["mixing_kind"]) == ("only_second", "disassortative")


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
@pytest.mark.parametrize("n", [1, 2, 3])
def test_splitting_a_group_in_identical_halves_changes_nothing(seed, n):
    whole = random_case(seed, n, gap=1e-4, efficacy=0.9)
    parent = [0, *range(n)]
    part = np.array([0.5, 0.5] + [1] * (n - 1))
    matrix = matrix_of(whole)[np.ix_(parent, parent)] * part
    halves = make_case(whole.region.population[parent] * part, matrix, gap=1e-4, efficacy=0.9)
    before, after = MODEL.solve(whole), MODEL.solve(halves)
    for name in ("threshold", "homogeneous_threshold", "cohort_threshold"):
        assert after[name] == approx(before[name], rel=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 5), st.booleans())
def test_plans_are_allowed_ordered_and_just_enough(seed, n, sparse):
    case = random_case(seed, n, sparse)
    values, most = MODEL.solve(case), by_group(case, "max_coverage")
    assert values["feasible"] == (reproduction_number(case, most) <= 1)
    if values["feasible"]:
        assert ((values["coverage"] >= 0) & (values["coverage"] <= most)).all()
        assert reproduction_number(case, values["coverage"]) == approx(1, abs=1e-4 * sparse + 1e-9)
        optimal, uniform = values["threshold"]
        assert values["lower_bound"] <= optimal <= uniform + 1e-9
    else:
        assert np.isnan(values["threshold"]).all() and np.isnan(values["coverage"]).all()
        assert not values["attainable"].any() and not values["herd_immunity"].any()


@pytest.mark.parametrize("n", [1, 2, 4])
@pytest.mark.parametrize("r0", [0.5, 1])
def test_nothing_is_needed_up_to_r0_of_one(n, r0):
    values = MODEL.solve(make_case([1] * n, np.ones((n, n)), r0=r0, efficacy=0))
    assert values["feasible"] and values["attainable"].all() and not values["coverage"].any()
    assert values["lower_bound"] == values["homogeneous_threshold"] == 0
    assert values["threshold"].tolist() == [0, 0]


@pytest.mark.parametrize("n", [1, 2, 4])
def test_a_vaccine_that_is_only_just_enough(n):
    values = MODEL.solve(make_case([1] * n, np.ones((n, n)), r0=2, efficacy=0.5))
    assert values["feasible"] and not values["attainable"].any()
    assert values["threshold"] == approx(1) and values["homogeneous_threshold"] == approx(1)


def test_the_cohort_threshold_of_the_papers_introduction():
    lasting = {"lifespan_days": 10_000, "vaccine_immunity_days": 90_000}
    values = MODEL.solve(make_case([1], [[2.5]], efficacy=0.7, **lasting))
    assert values["cohort_threshold"] == approx(0.952, abs=5e-4)
    assert values["homogeneous_threshold"] == approx(0.6 / 0.7)
    assert values["threshold"] == approx(0.6 / 0.7)
    rate = values["vaccination_rate"][UNIFORM, 0]
    assert rate / (rate + 1 / 10_000 + 1 / 90_000) == approx(0.6 / 0.7)


def test_textbook_thresholds_above_one_are_marked():
    values = MODEL.solve(make_case([1], [[2.5]], efficacy=0.7, vaccine_immunity_days=365))
    assert values["feasible"] and np.isnan(values["cohort_threshold"])
    assert np.isnan(MODEL.solve(make_case([1], [[2.5]], efficacy=0.5))["homogeneous_threshold"])


def test_max_coverage_makes_a_plan_attainable():
    matrix = [[1.2, 1.0], [0.8, 1.3]]
    free = MODEL.solve(make_case([3, 1], matrix))
    assert free["attainable"].tolist() == [False, True]
    assert np.isnan(free["vaccination_rate"][OPTIMAL]).tolist() == [False, True]
    capped = MODEL.solve(make_case([3, 1], matrix, max_coverage={"g1": 0.5}))
    assert capped["attainable"].all() and capped["coverage"][:, 1].tolist() == [0.5, 0.5]
    assert capped["threshold"][OPTIMAL] > free["threshold"][OPTIMAL]


@given(st.integers(0, 10**6), st.booleans())
def test_the_curve_has_r_of_one_from_edge_to_edge(seed, sparse):
    case = random_case(seed, 2, sparse, max_coverage=1)
    values = MODEL.solve(case)
    curve = values["threshold_curve"]
    if not values["feasible"]:
        assert np.isnan(curve).all()
        return
    assert reproduction_number(case, curve) == approx(1)
    assert (np.diff(curve, axis=0) * [1, -1] >= -1e-9).all()
    assert min(curve[0, 0], 1 - curve[0, 1]) == approx(0, abs=1e-9)
    assert min(curve[-1, 1], 1 - curve[-1, 0]) == approx(0, abs=1e-9)


@pytest.mark.parametrize("n", [3, 16, 30])
def test_reciprocal_assortative_mixing_is_proven_for_many_groups(n):
    rng = np.random.default_rng(n)
    mixing = {"activity": rng.uniform(2, 20, n).tolist(), "within_group_mixing": 0.4}
    case = make_case(rng.uniform(1, 5, n), r0=2.5, max_coverage=0.9, gap=1e-4, **mixing)
    values = MODEL.solve(case)
    assert values["proven"] and not case.warnings
    assert values["lower_bound"] <= values["threshold"][OPTIMAL] <= values["lower_bound"] * 1.0001


def test_a_proof_that_falls_short_is_flagged():
    rng = np.random.default_rng(0)
    case = make_case(rng.uniform(1, 2, 16), rng.uniform(1, 1.7, (16, 16)) + 8 * np.eye(16), r0=2.5)
    values = MODEL.solve(case)
    assert not values["proven"] and "not proven" in case.warnings[0]
    assert 1.001 < values["threshold"][OPTIMAL] / values["lower_bound"] < 1.02
