import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from tests.multigroup_sveir.cases import MODEL, by_group, make_case, random_case

ABOVE, BELOW = range(2)
INFECTIOUS = 3


def derivatives(case, coverage):
    """The paper's Eq. 1, in head counts."""
    sigma, gamma, mu, omega = (
        1 / by_group(case, f"{key}_days")
        for key in ("latent", "infectious", "lifespan", "vaccine_immunity")
    )
    xi, leak = coverage * (omega + mu) / (1 - coverage), 1 - by_group(case, "efficacy")
    people = case.region.population

    def change(_, state):
        s, v, e, i, r = state.reshape(5, -1)
        force = case.beta * case.region.contacts @ (i / people)
        return np.concatenate(
            [
                mu * people + omega * v - (force + mu + xi) * s,
                xi * s - (leak * force + mu + omega) * v,
                force * (s + leak * v) - (mu + sigma) * e,
                sigma * e - (mu + gamma) * i,
                gamma * i - mu * r,
            ]
        )

    return change


def test_trajectories_match_scipy():
    case = make_case(
        [100, 300, 50],
        contacts=[[2, 6, 1], [2, 4, 0.5], [2, 3, 5]],
        r0=2.2,
        efficacy=[0.9, 0.7, 0.8],
        latent_days=[2, 3, 5],
        infectious_days=[4, 7, 9],
        lifespan_days=[2000, 3000, 900],
        vaccine_immunity_days=[300, 700, 400],
        trajectories=True,
        days=3000,
    )
    values, people = MODEL.solve(case), case.region.population[:, None]
    days = MODEL.outputs(case)["trajectory"].dims[-1].labels
    for path, plan in zip(values["trajectory"], values["trajectory_coverage"], strict=True):
        start = (path * people)[..., 0].ravel()
        expected = solve_ivp(
            derivatives(case, plan), (0, 3000), start, "DOP853", days, rtol=1e-10, atol=1e-30
        )
        assert path * people == approx(expected.y.reshape(path.shape), rel=1e-5, abs=1e-20)


@given(st.integers(0, 10**6), st.integers(1, 5), st.booleans(), st.sampled_from([None, 400]))
def test_infection_dies_out_above_the_threshold_and_persists_below(seed, n, sparse, immunity):
    settings = {"lifespan_days": 1000, "vaccine_immunity_days": immunity, "days": 30_000}
    values = MODEL.solve(random_case(seed, n, sparse, trajectories=True, **settings))
    paths, r = values["trajectory"], values["trajectory_reproduction_number"]
    assert np.isfinite(paths[ABOVE]).all() == values["feasible"]
    for path in paths if values["feasible"] else paths[BELOW:]:
        assert path.min() >= 0 and path.sum(axis=0) == approx(1, abs=1e-9)
    assert r[BELOW] >= 1.05 - 1e-9
    # The start is the equilibrium with half its infected.
    first, last = paths[BELOW, INFECTIOUS][:, [0, -1]].T
    assert last == approx(2 * first, rel=1e-3, abs=1e-9) and last.max() > 1e-6
    if values["reproduction_number_floor"] < 0.9:
        assert r[ABOVE] == approx(0.95)
        assert paths[ABOVE, INFECTIOUS, :, -1].max() < 1e-20
        assert paths[ABOVE, 1, :, -1] == approx(values["trajectory_coverage"][ABOVE], abs=1e-6)


def test_without_an_epidemic_there_is_only_the_side_above():
    values = MODEL.solve(make_case([1], [[0.8]], trajectories=True))
    assert np.isnan(values["trajectory"][BELOW]).all()
    assert values["trajectory_coverage"][ABOVE] == 0
    first, last = values["trajectory"][ABOVE, INFECTIOUS, 0, [0, -1]]
    assert first == 1e-4 and last < 1e-50


def test_rates_too_fast_to_follow_leave_a_marked_gap():
    case = make_case([1], [[99]], efficacy=1, vaccine_immunity_days=0.1, trajectories=True)
    assert np.isnan(MODEL.solve(case)["trajectory"]).all()
    assert "too fast" in case.warnings[0]


@pytest.mark.parametrize("r0", [2, 1.02])
def test_a_vaccine_that_is_only_just_enough_has_no_side_above(r0):
    values = MODEL.solve(make_case([1], [[r0]], efficacy=1 - 1 / r0, trajectories=True))
    assert np.isnan(values["trajectory"][ABOVE]).all()
    assert values["trajectory_reproduction_number"][BELOW] == approx(min(r0, 1.05))
