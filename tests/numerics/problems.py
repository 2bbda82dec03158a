"""Seeded matrices of every awkward kind, and plain NumPy versions of what the numerics compute."""

import numpy as np

KINDS = ("dense", "sparse", "triangular", "blocks", "diagonal", "cyclic", "apart", "uneven")


def random_matrix(kind, size, rng):
    dense = rng.uniform(0.05, 1, (size, size))
    side = rng.integers(0, 2, size)
    same = side[:, None] == side
    return {
        "dense": dense,
        "sparse": dense * (rng.random((size, size)) < 0.35),
        "triangular": np.triu(dense),
        "blocks": dense * same,
        "diagonal": np.diag(np.diag(dense)),
        "cyclic": dense * np.roll(np.eye(size), 1, axis=1),
        "apart": dense * np.where(same, 0.02, 1),
        "uneven": dense * np.where(np.eye(size), 1, 10 ** rng.uniform(-9, -1, (size, size))),
    }[kind]


def plain_radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)


def plain_final_size(matrix):
    risk = np.ones(len(matrix))
    for _ in range(100_000):
        risk, before = -np.expm1(-matrix @ risk), risk
        if np.abs(risk - before).max() < 1e-15:
            break
    return risk


def central_differences(function, point, step=1e-6):
    moves = step * np.eye(len(point))
    return np.array([function(point + move) - function(point - move) for move in moves]) / 2 / step
