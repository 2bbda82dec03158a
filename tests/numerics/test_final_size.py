import json

import numpy as np
import pytest
from scipy.special import lambertw

from tests.numerics.problems import (
    KINDS,
    central_differences,
    plain_final_size,
    plain_radius,
    random_matrix,
)
from tests.support import reference
from vaxflow.numerics.final_size import final_size, solve_final_size
from vaxflow.numerics.objective import (
    BURDEN,
    BURDEN_BY_ROW,
    RADIUS,
    Objective,
    evaluate,
    first_guesses,
)


@pytest.mark.parametrize(
    ("r0", "expected"), [(0, 0), (0.9, 0), (1, 0), (1.001, 0.0019973), (12, 0.9999939), (1e6, 1)]
)
def test_one_group_at_the_edges(r0, expected):
    assert final_size([[r0]])[0] == pytest.approx(expected, abs=5e-8 if expected else 0)


def test_one_group_matches_lamberts_function():
    for r0 in (1.01, 1.5, 3, 30):
        exact = 1 + lambertw(-r0 * np.exp(-r0)).real / r0
        assert final_size([[r0]])[0] == pytest.approx(exact, rel=1e-10)
    assert final_size([[1 + 1e-9]])[0] == pytest.approx(2e-9, rel=1e-5)


def test_the_r_package_finalsize():
    for case in json.loads(reference("checks", "finalsize.json").read_text())["cases"]:
        contacts = np.array(case["contact_matrix"], dtype=float)
        susceptibility, shares = map(np.array, (case["susceptibility"], case["p_susceptibility"]))
        # Each level of susceptibility within an age group is a group of its own.
        mixing = np.kron(contacts, np.ones((shares.shape[1],) * 2)) / plain_radius(contacts)
        matrix = case["r0"] * susceptibility.reshape(-1, 1) * mixing * shares.ravel()
        expected = np.ravel(case["p_infected"])
        assert final_size(matrix) == pytest.approx(expected, abs=1e-8), case["id"]


@pytest.mark.parametrize("kind", KINDS)
def test_matches_fixed_point_iteration_from_any_guess(kind):
    rng = np.random.default_rng(4)
    for size, r0 in zip([1, 2, 5, 16] * 5, [0.7, 1.1, 2, 5, 20] * 4, strict=True):
        matrix = random_matrix(kind, size, rng)
        matrix *= r0 / (plain_radius(matrix) or 1)
        expected = plain_final_size(matrix)
        for guess in (np.ones(size), np.zeros(size), rng.random(size) ** 4):
            solve_final_size(matrix, np.zeros(size), guess, np.empty_like(matrix))
            assert guess == pytest.approx(expected, abs=1e-10)


def test_an_isolated_group_at_the_threshold_does_not_spoil_the_others():
    assert final_size(np.diag([1.0, 2.0, 0.5])) == pytest.approx([0, 0.796812130020, 0], abs=1e-9)


@pytest.mark.parametrize("outcome", [RADIUS, BURDEN, BURDEN_BY_ROW])
@pytest.mark.parametrize("kind", KINDS)
def test_objectives_and_their_gradients_match_plain_versions(kind, outcome):
    rng = np.random.default_rng(5)
    band, coverage = np.array([0, 0, 1, 2, 2, 2]), rng.uniform(0.1, 0.6, 3)
    matrices = np.array([6 * random_matrix(kind, 6, rng) for _ in range(3)])
    efficacy, weight, protection = rng.random((3, 3, 6))

    def plain(v):
        values = []
        for k, matrix in enumerate(matrices):
            scale = 1 - efficacy[k] * v[band]
            if outcome == RADIUS:
                values.append(plain_radius(scale[:, None] * matrix))
            else:
                risk = plain_final_size(matrix * (scale if outcome == BURDEN else scale[:, None]))
                values.append(weight[k] * (1 - protection[k] * v[band]) @ risk)
        return np.mean(values)

    objective, gradient = (
        Objective(outcome, band, matrices, efficacy, weight, protection),
        np.empty(3),
    )
    value = evaluate(
        objective, coverage[None], first_guesses(objective), gradient, np.empty((0, 0))
    )
    assert value == pytest.approx(plain(coverage), rel=1e-10)
    assert gradient == pytest.approx(central_differences(plain, coverage), abs=1e-6)
