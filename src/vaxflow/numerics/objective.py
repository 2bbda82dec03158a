"""What an allocation can minimise: the reproduction number, or a weighted final size."""

from typing import NamedTuple

import numpy as np

from vaxflow.numerics.arrays import Floats, Integers, floats
from vaxflow.numerics.final_size import adjoint, solve_final_size
from vaxflow.numerics.jit import compiled
from vaxflow.numerics.spectral import LEAST_SCALE, perron

RADIUS = 0
"""ρ(diag(s) K), with s = 1 − efficacy × coverage."""
BURDEN = 1
"""Σ weight (1 − outcome_efficacy × coverage) z, where z is the final size of K diag(s)."""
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
    outcome_efficacy: Floats
    imports: Floats = np.zeros((0, 0, 0))
    """By scenario, row and group: the hazard from outside with nobody vaccinated, and in any
    further rows its change with each band's coverage. The default is a closed population."""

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
def evaluate(
    objective: Objective, coverages: Floats, guesses: Floats, gradient: Floats, results: Floats
) -> float:
    """The objective at the last of `coverages`. Sets `gradient` there, by band, unless it is empty.

    Any rows of `results` get each coverage's value, and then its first scenario's final sizes.
    A loop in a function of its own would have numba compile all of this a second time.
    """
    kind, band, matrix, efficacy, weight, outcome_efficacy, imports = objective
    scenarios, size = efficacy.shape
    by_group, slope = np.empty(size), np.empty(size)
    outside, exposed = np.empty(size), np.empty(size)
    value = 0.0
    for n in range(len(coverages)):
        for i in range(size):
            by_group[i] = coverages[n, band[i]]
        for b in range(len(gradient)):
            gradient[b] = 0.0
        value = 0.0
        for k in range(scenarios):
            if kind == RADIUS:
                value += _radius(matrix[k], efficacy[k], by_group, guesses[k], slope)
            else:
                for i in range(size):
                    outside[i] = 0.0
                    exposed[i] = weight[k, i] * (1.0 - outcome_efficacy[k, i] * by_group[i])
                for row in range(imports.shape[1]):
                    for i in range(size):
                        outside[i] += imports[k, row, i] * (coverages[n, row - 1] if row else 1.0)
                risk, by_row = guesses[k, 0], kind == BURDEN_BY_ROW
                wanted = slope[: size if len(gradient) else 0]
                value += _burden(
                    matrix[k], efficacy[k], by_row, by_group, outside, exposed, risk, wanted
                )
                for i in range(len(wanted)):
                    slope[i] -= weight[k, i] * outcome_efficacy[k, i] * risk[i]
                    for row in range(1, imports.shape[1]):
                        gradient[row - 1] += exposed[i] * imports[k, row, i] / scenarios
            for i in range(size if len(gradient) else 0):
                gradient[band[i]] += slope[i] / scenarios
        value /= scenarios
        if n < len(results):
            results[n, 0] = value
            for i in range(size):
                results[n, 1 + i] = guesses[0, 0, i]
    return value


def value_at(objective: Objective, coverage: Floats) -> float:
    """The objective at `coverage`, to the last bit the same whatever was evaluated before."""
    guesses = first_guesses(objective)
    return evaluate(objective, coverage[None], guesses, np.empty(0), np.empty((0, 0)))


def values_at(objective: Objective, coverages: Floats) -> tuple[Floats, Floats]:
    """The objective at many coverages, and for a burden the first scenario's final sizes.

    Bands run along the last axis. Equal coverages get equal values, and the work is least where
    each coverage is close to the one before it.
    """
    rows = floats(coverages).reshape(-1, coverages.shape[-1])
    keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()
    _, first, copy_of = np.unique(keys, return_index=True, return_inverse=True)
    order, results = np.argsort(first), np.empty((len(first), 1 + len(objective.band)))
    evaluate(objective, rows[first[order]], first_guesses(objective), np.empty(0), results)
    found = results[np.argsort(order)[copy_of].reshape(coverages.shape[:-1])]
    return found[..., 0], found[..., 1:]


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
def _burden(
    matrix: Floats,
    efficacy: Floats,
    by_row: bool,
    coverage: Floats,
    outside: Floats,
    weight: Floats,
    risk: Floats,
    slope: Floats,
) -> float:
    """weight · z. Sets `slope`, unless empty, to its derivative in the coverage through the matrix.

    `weight` is then replaced by the derivative in the hazard from `outside`.
    """
    size = len(matrix)
    scaled, factors, scale = np.empty((size, size)), np.empty((size, size)), np.empty(size)
    for i in range(size):
        scale[i] = 1.0 - efficacy[i] * coverage[i]
    for i in range(len(slope)):
        slope[i] = 0.0
    for i in range(size):
        for j in range(size):
            scaled[i, j] = matrix[i, j] * (scale[i] if by_row else scale[j])
    if not solve_final_size(scaled, outside, risk, factors):
        return 0.0
    burden = 0.0
    for i in range(size):
        burden += weight[i] * risk[i]
    if not len(slope):
        return burden
    adjoint(factors, risk, weight)
    for i in range(size):
        indirect = 0.0
        for j in range(size):
            if by_row:
                indirect += weight[i] * matrix[i, j] * risk[j]
            else:
                indirect += weight[j] * matrix[j, i] * risk[i]
        slope[i] = -efficacy[i] * indirect
    return burden
