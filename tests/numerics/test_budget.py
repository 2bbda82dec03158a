import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, linprog

from vaxflow.numerics.budget import Limits, fill, project
from vaxflow.numerics.simplex import minimax


@given(st.integers(0, 10**6), st.integers(1, 20), st.floats(0.001, 0.999), st.floats(-3, 4))
def test_projection_is_the_clipped_shift_that_spends_the_total(seed, size, share, magnitude):
    rng = np.random.default_rng(seed)
    cost, point = 10 ** rng.uniform(-4, 0, size), rng.normal(size=size) * 10**magnitude
    lower, upper = np.sort(rng.random((2, size)), axis=0)
    upper[1::3] = lower[1::3]
    total = cost @ (lower + share * (upper - lower))
    shift = brentq(lambda t: cost @ np.clip(point + t, lower, upper) - total, -1e6, 1e6, xtol=1e-14)
    found = project(point, cost, lower, upper, total)
    assert found == pytest.approx(np.clip(point + shift, lower, upper), abs=1e-9)
    assert cost @ found == pytest.approx(total, rel=1e-13)


def test_a_total_out_of_reach_gives_the_nearer_corner():
    box = np.array([0.5, 0.5]), np.array([0.1, 0.2]), np.array([0.6, 0.9])
    assert project(np.zeros(2), *box, 5.0).tolist() == [0.6, 0.9]
    assert project(np.ones(2), *box, 0.0).tolist() == [0.1, 0.2]


def test_fill_takes_bands_in_order():
    limits = Limits(np.array([0.5, 0.3, 0.2]), np.array([0, 0.1, 0.5]), np.array([1, 1, 0.75]))
    assert fill([2, 0, 1], limits, 0.15) == pytest.approx([0.2, 0.1, 0.75])


@given(st.integers(0, 10**6), st.integers(1, 10), st.integers(1, 24), st.floats(0, 1))
def test_minimax_matches_scipy_and_its_multipliers_prove_it(seed, size, planes, share):
    rng = np.random.default_rng(seed)
    slopes = rng.random((planes, size)) * (rng.random((planes, size)) < 0.7)
    offsets, cost = rng.normal(size=planes) / 5, rng.uniform(0.01, 1, size)
    least, point, weights = share * cost.sum(), np.empty(size), np.empty(planes)
    price = minimax(offsets, slopes, cost, least, point, weights)
    best = linprog(
        np.append(np.zeros(size), 1),
        np.block([[slopes, -np.ones((planes, 1))], [-cost, 0]]),
        np.append(-offsets, -least),
        bounds=[(0, 1)] * size + [(None, None)],
    ).fun
    dual = weights @ offsets + price * least + np.minimum(weights @ slopes - price * cost, 0).sum()
    assert (offsets + slopes @ point).max() == pytest.approx(best, abs=1e-7)
    assert dual == pytest.approx(best, abs=1e-7)
