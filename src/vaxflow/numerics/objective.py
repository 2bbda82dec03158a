"""What an allocation can minimise: the reproduction number, or a weighted final size."""

from typing import NamedTuple

import numpy as np

from vaxflow.numerics.arrays import Floats, Integers
from vaxflow.numerics.final_size import adjoint, solve_final_size
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.spectral import LEAST_SCALE, perron

__all__ = ["BURDEN", "BURDEN_BY_ROW", "RADIUS", "Objective", "value_at"]

RADIUS = 0
"""ρ(diag(s) K), with s = 1 − efficacy × coverage."""
BURDEN = 1
"""Σ weight (1 − protection × coverage) z, where z is the final size of K diag(s)."""
BURDEN_BY_ROW = 2
"""The same with the final size of diag(s) K."""


class Objective(NamedTuple):
    """The mean of one kind of outcome over scenarios, which run along each array's first axis."""

    kind: int
    band: Integers
    """Each group's band, the same in every scenario."""
    matrix: Floats
    efficacy: Floats
    weight: Floats
    protection: Floats

    @classmethod
    def of_radius(cls, matrix: Floats, efficacy: Floats, band: Integers) -> "Objective":
        """The reproduction number in one scenario."""
        return cls(RADIUS, band, matrix[None], efficacy[None], efficacy[None], efficacy[None])

    @classmethod
    def mean_of(cls, objectives: "list[Objective]") -> "Objective":
        """One objective with the scenarios of all."""
        arrays = zip(*(objective[2:] for objective in objectives), strict=True)
        return cls(objectives[0].kind, objectives[0].band, *map(np.concatenate, arrays))


@compiled
def first_guesses(objective: Objective) -> Floats:
    """Room for the Perron vectors or final sizes that one evaluation hands to the next."""
    scenarios, size = objective.efficacy.shape
    guesses = np.empty((scenarios, 2, size))
    for k in range(scenarios):
        for i in range(size):
            guesses[k, 0, i] = guesses[k, 1, i] = 1.0
    return guesses


@compiled
def evaluate(objective: Objective, coverage: Floats, guesses: Floats, gradient: Floats) -> float:
    """The objective at `coverage`. Sets `gradient`, by band."""
    scenarios, size = objective.efficacy.shape
    by_group, slope = np.empty(size), np.empty(size)
    for i in range(size):
        by_group[i] = coverage[objective.band[i]]
    for b in range(len(gradient)):
        gradient[b] = 0.0
    total = 0.0
    for k in range(scenarios):
        if objective.kind == RADIUS:
            total += _radius(
                objective.matrix[k], objective.efficacy[k], by_group, guesses[k], slope
            )
        else:
            total += _burden(objective, k, by_group, guesses[k, 0], slope)
        for i in range(size):
            gradient[objective.band[i]] += slope[i] / scenarios
    return total / len(guesses)


def value_at(objective: Objective, coverage: Floats) -> float:
    """The objective at `coverage`, to the last bit the same whatever was evaluated before."""
    return evaluate(objective, coverage, first_guesses(objective), np.empty(len(coverage)))


@compiled
def _radius(
    matrix: Floats, efficacy: Floats, coverage: Floats, vectors: Floats, slope: Floats
) -> float:
    size = len(matrix)
    scale = np.empty(size)
    floored = False
    for i in range(size):
        scale[i] = 1.0 - efficacy[i] * coverage[i]
        if scale[i] < LEAST_SCALE:
            scale[i], floored = LEAST_SCALE, True
    radius = perron(matrix, scale, vectors, slope)[0]
    for i in range(size):
        slope[i] *= -efficacy[i] * radius / scale[i]
        scale[i] = 1.0 - efficacy[i] * coverage[i]
    return perron(matrix, scale, vectors, np.empty(size))[0] if floored else radius


@compiled
def _burden(objective: Objective, k: int, coverage: Floats, risk: Floats, slope: Floats) -> float:
    matrix, efficacy = objective.matrix[k], objective.efficacy[k]
    weight, protection = objective.weight[k], objective.protection[k]
    by_row = objective.kind == BURDEN_BY_ROW
    size = len(matrix)
    scaled, factors = np.empty((size, size)), np.empty((size, size))
    scale, multiplier = np.empty(size), np.empty(size)
    for i in range(size):
        scale[i], slope[i] = 1.0 - efficacy[i] * coverage[i], 0.0
    for i in range(size):
        for j in range(size):
            scaled[i, j] = matrix[i, j] * (scale[i] if by_row else scale[j])
    if not solve_final_size(scaled, risk, factors):
        return 0.0
    burden = 0.0
    for i in range(size):
        multiplier[i] = weight[i] * (1.0 - protection[i] * coverage[i])
        burden += multiplier[i] * risk[i]
    adjoint(factors, risk, multiplier)
    for i in range(size):
        indirect = 0.0
        for j in range(size):
            if by_row:
                indirect += multiplier[i] * matrix[i, j] * risk[j]
            else:
                indirect += multiplier[j] * matrix[j, i] * risk[i]
        slope[i] = -weight[i] * protection[i] * risk[i] - efficacy[i] * indirect
    return burden
