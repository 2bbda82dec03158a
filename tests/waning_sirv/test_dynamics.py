import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from tests.waning_sirv.cases import MIN_SUPPLY, MODEL, by_group, make_case, random_case


def derivatives(case, weekly_rates):
    recovery, natural, vaccine = (
        1 / by_group(case, key)
        for key in ("infectious_days", "natural_immunity_days", "vaccine_immunity_days")
    )
    immunised = by_group(case, "protection") * weekly_rates / 7

    def change(_, state):
        s, y, r, v = state.reshape(4, -1)
        infected = case.beta * (case.region.contacts @ y) * s
        return np.concatenate(
            [
                -infected + natural * r + vaccine * v - immunised * s,
                infected - recovery * y,
                recovery * y - natural * r - immunised * r,
                immunised * (s + r) - vaccine * v,
            ]
        )

    return change


@pytest.mark.parametrize(("n", "sparse"), [(1, False), (3, False), (7, True)])
def test_trajectories_match_scipy(n, sparse):
    case = random_case(4, n, sparse, trajectories=True, days=500, protection=0.9)
    values = MODEL.solve(case)
    days = MODEL.outputs(case)["trajectory"].dims[-1].labels
    assert days[-2:] == (497, 500)
    for path, rates in zip(values["trajectory"], [0, *values["rate"]], strict=True):
        start = np.repeat([0.9999, 0.0001, 0, 0], n)
        expected = solve_ivp(
            derivatives(case, rates), (0, 500), start, "DOP853", days, rtol=1e-10, atol=1e-30
        )
        assert path == approx(expected.y.reshape(path.shape), rel=1e-5, abs=1e-10)
        assert path.min() >= 0 and path.sum(axis=0) == approx(1, abs=1e-12)


@pytest.mark.parametrize("n", range(1, 21))
def test_infection_dies_out_past_the_threshold_and_persists_short_of_it(n):
    critical = MODEL.solve(random_case(5, n))["critical_rate"]
    long_run = {"trajectories": True, "days": 20_000}
    short = MODEL.solve(random_case(5, n, supply=0.9 * critical, target_r=1.05, **long_run))
    past = MODEL.solve(random_case(5, n, supply=1.1 * critical, target_r=0.95, **long_run))
    assert not short["herd_immunity"][[0, MIN_SUPPLY]].any()
    for programme in (0, 1, 1 + MIN_SUPPLY):
        assert short["trajectory"][programme, 1, :, -1].min() > 1e-6
    assert past["trajectory"][[1, 1 + MIN_SUPPLY], 1, :, -1].max() < 1e-20
    for values in (short, past):
        for programme in (0, 1, 1 + MIN_SUPPLY):
            assert values["trajectory"][programme, ..., -1] == approx(
                values["endemic_equilibrium"][programme], abs=1e-6
            )


@pytest.mark.parametrize("seed", range(10))
def test_the_equilibrium_is_steady_where_groups_are_cut_off(seed):
    case = random_case(seed, 9, sparse=True, supply=0.005)
    values = MODEL.solve(case)
    for state, rates in zip(values["endemic_equilibrium"], [0, *values["rate"][:3]], strict=False):
        assert derivatives(case, rates)(0, state) == approx(0, abs=1e-13)
        assert state.sum(axis=0) == approx(1)
    assert values["endemic_equilibrium"][0, 1].max() > 1e-4


@pytest.mark.parametrize("r0", [1.0001, 2.5, 15])
def test_one_group_settles_at_the_textbook_equilibrium(r0):
    s, y, r, v = MODEL.solve(make_case([[1]], [1], r0))["endemic_equilibrium"][0, :, 0]
    assert (s, y, r, v) == approx((1 / r0, (1 - 1 / r0) / 53, (1 - 1 / r0) * 52 / 53, 0))


def test_infection_returns_from_a_trough_too_deep_for_a_float():
    settings = {"infectious_days": 1, "natural_immunity_days": 10_000, "days": 10_000}
    case = make_case([[1]], [1], 4, trajectories=True, **settings)
    susceptible, infectious = MODEL.solve(case)["trajectory"][0, :2, 0]
    assert infectious.min() == 0
    assert np.diff(susceptible[500:]).min() < -0.1


def test_rates_too_fast_to_follow_leave_a_marked_gap():
    case = make_case([[2, 0], [0, 0]], [1, 10**9], 2, trajectories=True)
    values = MODEL.solve(case)
    assert np.isnan(values["trajectory"][3]).all() and np.isfinite(values["trajectory"][1]).all()
    assert any("too fast" in warning for warning in case.warnings)
