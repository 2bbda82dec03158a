import numpy as np
import pytest

from tests.numerics.problems import KINDS, central_differences, plain_radius, random_matrix
from vaxflow.numerics.m_matrix import factorise, solve, solve_transposed
from vaxflow.numerics.spectral import radius_and_gradient, spectral_radius


@pytest.mark.parametrize("kind", KINDS)
def test_radius_matches_numpy(kind):
    rng = np.random.default_rng(1)
    for size in [1, 2, 3, 5, 16, 40] * 10:
        matrix = random_matrix(kind, size, rng) * 10 ** rng.uniform(-6, 6)
        assert spectral_radius(matrix) == pytest.approx(plain_radius(matrix), rel=1e-10)


@pytest.mark.parametrize("kind", KINDS)
def test_gradient_matches_differences(kind):
    rng = np.random.default_rng(2)
    for size in [1, 2, 5, 9] * 3:
        matrix, scale = random_matrix(kind, size, rng), rng.uniform(0.1, 1, size)
        expected = central_differences(lambda s, m=matrix: plain_radius(s[:, None] * m), scale)
        assert radius_and_gradient(matrix, scale)[1] == pytest.approx(expected, abs=1e-6)


def test_a_scale_of_zero_has_the_exact_radius_and_the_one_sided_gradient():
    # With s₂ = t the radius of [[2, 3], [4t, 5t]] is 2 + 6t + O(t²).
    radius, gradient = radius_and_gradient([[2, 3], [4, 5]], [1, 0])
    assert radius == 2
    assert gradient == pytest.approx([2, 6])
    assert radius_and_gradient([[0, 3], [4, 0]], [1, 0])[0] == 0


@pytest.mark.parametrize(
    ("matrix", "radius"),
    [
        (np.zeros((3, 3)), 0),
        (np.eye(30, k=1), 0),
        (np.eye(30) + np.eye(30, k=1), 1),
        ([[0, 1e-200], [1, 0]], 1e-100),
        (np.roll(np.eye(8), 1, axis=1) * np.repeat([1e-12, 1e12], 4), 1),
        (np.diag(np.linspace(1, 2, 85)) + 1e-9 * (np.eye(85, k=1) + np.eye(85, k=-1)), 2),
    ],
    ids=["zero", "nilpotent", "defective", "lopsided", "long cycle", "weak chain"],
)
def test_closed_forms_that_defeat_power_iteration(matrix, radius):
    assert spectral_radius(matrix) == pytest.approx(radius, rel=1e-10, abs=0)


@pytest.mark.parametrize("matrix", [[[1, 2]], [[-1]], [[np.nan]], [[np.inf]], [], [1]])
def test_what_is_not_a_non_negative_square_matrix_is_refused(matrix):
    with pytest.raises(ValueError, match="the matrix should be"):
        spectral_radius(matrix)


@pytest.mark.parametrize("kind", KINDS)
def test_factors_solve_both_ways_and_their_pivots_locate_the_radius(kind):
    rng = np.random.default_rng(3)
    matrix, vector = random_matrix(kind, 7, rng), rng.normal(size=7)
    radius, factors = plain_radius(matrix), np.empty((7, 7))
    assert not factorise(matrix, radius * 0.999, factors)
    assert factorise(matrix, radius * 1.001, factors)
    shifted = radius * 1.001 * np.eye(7) - matrix
    for solver, system in ((solve, shifted), (solve_transposed, shifted.T)):
        found = vector.copy()
        solver(factors, found)
        assert found == pytest.approx(np.linalg.solve(system, vector), rel=1e-8)
