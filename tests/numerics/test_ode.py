import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import IntegrationError, integrator

LINEAR, FORCED, SQUARE, ROOT, ENDEMIC = range(5)


@compiled
def derivatives(t, y, dy, args):
    system, matrix, _ = args
    if system == LINEAR:
        for i in range(len(y)):
            dy[i] = 0.0
            for j in range(len(y)):
                dy[i] += matrix[i, j] * y[j]
    elif system == FORCED:
        dy[0] = y[0] * np.cos(t)
    elif system == SQUARE:
        dy[0] = y[0] ** 2
    elif system == ROOT:
        dy[0] = np.sqrt(1 - t)
    else:
        dy[0] = (1 - y[0]) / 25_000 - 0.6 * y[0] * y[1]
        dy[1] = (0.6 * y[0] - 0.2) * y[1]


@compiled
def above_floor(t, y, args):
    return y[0] - args[2]


integrate = integrator(derivatives, above_floor)


def solve(system, start, times, matrix=((0,),), rtol=1e-9, atol=1e-12):
    state, times = np.array(start, float), np.array(times, float)
    out = np.full((len(times), len(state)), np.nan)
    args = (system, np.array(matrix, float), -np.inf)
    integrate(state, 0.0, times[-1], times, out, args, rtol, np.full(len(state), atol), 0.0)
    assert np.array_equal(state, out[-1])
    return out


@pytest.mark.parametrize("rtol", [1e-5, 1e-8, 1e-11])
def test_error_follows_the_tolerance_also_between_steps(rtol):
    times = np.linspace(0, 10, 1001)
    found = solve(FORCED, [1], times, rtol=rtol, atol=1e-30)[:, 0]
    assert found == pytest.approx(np.exp(np.sin(times)), rel=30 * rtol, abs=0)


@given(st.integers(0, 2**32), st.integers(2, 8))
def test_random_flows_match_the_matrix_exponential_and_conserve_their_sum(seed, size):
    random = np.random.default_rng(seed)
    flows = random.lognormal(-2, 2, (size, size))
    flows -= np.diag(flows.sum(axis=0))
    start, times = random.random(size), np.sort(random.uniform(0, 20, 5))
    found = solve(LINEAR, start, times, flows)
    assert found == pytest.approx(np.array([expm(flows * t) @ start for t in times]), rel=1e-7)
    assert found.sum(axis=1) == pytest.approx(start.sum(), rel=1e-12)


def test_a_century_of_waves_with_deep_troughs_matches_scipy():
    def logarithmic(t, y):
        return [(1 - y[0]) / 25_000 - 0.6 * y[0] * np.exp(min(y[1], 0)), 0.6 * y[0] - 0.2]

    times = np.linspace(0, 36_500, 400)
    expected = solve_ivp(
        logarithmic, (0, 36_500), [0.9, np.log(1e-4)], "DOP853", times, rtol=1e-12, atol=1e-13
    ).y
    found = solve(ENDEMIC, [0.9, 1e-4], times, rtol=1e-10, atol=1e-300)
    assert expected[1].min() < -200
    assert found[:, 0] == pytest.approx(expected[0], rel=1e-4)
    assert np.log(found[:, 1]) == pytest.approx(expected[1], abs=1e-3)


def test_the_result_does_not_depend_on_the_times_asked_for():
    assert solve(FORCED, [1], np.linspace(0, 9, 500))[-1] == solve(FORCED, [1], [9])[-1]


def test_it_stops_at_an_event_and_goes_on_from_there():
    state, times, out = np.ones(1), np.arange(6.0), np.full((6, 1), np.nan)
    decay, tolerance = -np.ones((1, 1)), (1e-10, np.full(1, 1e-14))
    t, rows, step = integrate(state, 0.0, 5.0, times, out, (LINEAR, decay, 0.1), *tolerance, 0.0)
    assert (t, rows) == (pytest.approx(np.log(10), rel=1e-9), 3)
    assert 0.1 - 1e-14 < state[0] <= 0.1
    assert np.isnan(out[3:]).all()

    rest = (state, t, 5.0, times[rows:], out[rows:])
    assert integrate(*rest, (LINEAR, decay, 0.1), *tolerance, step)[:2] == (t, 0)
    assert integrate(*rest, (LINEAR, decay, 0.0), *tolerance, step)[:2] == (5.0, 3)
    assert out[:, 0] == pytest.approx(np.exp(-times), rel=1e-8)


def test_segments_of_any_length_join_up():
    state, times, out = np.ones(1), np.arange(11.0), np.full((11, 1), np.nan)
    rest = ((FORCED, np.zeros((1, 1)), 0.0), 1e-10, np.full(1, 1e-14))
    t, done, step = 0.0, 0, 0.0
    for end in [0.0, 0.3, 2.0, 2.0, np.nextafter(2, 3), 7.5, 10.0]:
        t, rows, step = integrate(state, t, end, times[done:], out[done:], *rest, step)
        done += rows
    assert out[:, 0] == pytest.approx(np.exp(np.sin(times)), rel=1e-8)


@pytest.mark.parametrize(
    ("system", "start", "matrix", "message"),
    [
        (SQUARE, 1, [[0]], "not finite"),
        (ROOT, 1, [[0]], "not finite"),
        (LINEAR, np.nan, [[0]], "not finite"),
        (LINEAR, 1, [[np.inf]], "not finite"),
        (LINEAR, 1, [[-1e9]], "too fast"),
    ],
)
def test_what_cannot_be_solved_is_an_error(system, start, matrix, message):
    with pytest.raises(IntegrationError, match=message):
        solve(system, [start], [2], matrix)


@pytest.mark.parametrize(
    "wrong",
    [
        {"end": -1.0},
        {"end": np.inf},
        {"times": np.array([1.0, 0.5])},
        {"times": np.array([-1.0, 0.5])},
        {"out": np.empty((1, 1))},
        {"out": np.empty((2, 2))},
        {"atol": np.ones(2)},
        {"atol": np.zeros(1)},
        {"rtol": 0.0},
    ],
)
def test_arguments_that_do_not_fit_are_refused(wrong):
    call = {"state": np.ones(1), "start": 0.0, "end": 1.0, "times": np.array([0.5, 1])}
    call |= {"out": np.empty((2, 1)), "args": (FORCED, np.zeros((1, 1)), 0.0), "rtol": 1e-6}
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}`"):
        integrate(**call | {"atol": np.ones(1), "step": 0.0} | wrong)


MODEL = """
import numpy as np
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.ode import integrator

@compiled
def decay(t, y, dy, args):
    dy[0] = -1.0 * y[0]

integrate = integrator(decay)

@compiled
def run(y, times, out, atol):
    integrate(y, 0.0, 1.0, times, out, 0, 1e-10, atol, 0.0)
    return y[0]

end = run(np.ones(1), np.ones(1), np.ones((1, 1)), np.full(1, 1e-12))
print(end, len(run.stats.cache_hits))
"""


@pytest.mark.slow
def test_compiled_code_is_reused_across_processes_until_the_equations_change(tmp_path):
    def run(source):
        (tmp_path / "model.py").write_text(source)
        os.utime(tmp_path / "model.py", (1e9, 1e9))
        command = [sys.executable, "-B", "-W", "error", "-c", "import model"]
        env = {**os.environ, "VAXFLOW_CACHE_DIR": str(tmp_path / "cache")}
        end, hits = subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()
        return float(end), int(hits)

    assert run(MODEL) == (pytest.approx(np.exp(-1)), 0)
    assert run(MODEL) == (pytest.approx(np.exp(-1)), 1)
    assert run(MODEL.replace("-1.0 *", "-2.0 *")) == (pytest.approx(np.exp(-2)), 0)
