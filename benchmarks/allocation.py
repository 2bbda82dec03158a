"""The least reproduction number for a supply: our optimiser against SciPy and annealing.

The problems are 24 of Prem's countries (every eighth), with 16 groups in 8 bands, r0 2.5, a vaccine
that prevents infection with efficacy 0.9, and doses of 0.2, 0.4, 0.6 and 0.8. Each method solves
each problem in turn from the uniform allocation, and is timed in CPU seconds once compiled. Ratios
are of median times. With the gradient, from SciPy's eigenvectors, SLSQP runs to 1e-9, so that
values can be compared. Plain SLSQP, over NumPy's eigenvalues, has its looser default tolerance.

The paper's annealing is charged only for its 100 × 1,000 spectral radii, by NumPy.

The costs by size split the ages of six of those countries into 16, 32 and 85 groups, with each
contact spread over the finer groups by population and varied by up to a tenth.
"""

from collections.abc import Callable
from functools import partial
from statistics import mean, median
from typing import NamedTuple

import numpy as np
from scipy.linalg import eig
from scipy.optimize import minimize

import vaxflow
from benchmarks.harness import report, seconds
from vaxflow.disease import Bands, Disease, DiseaseParameters
from vaxflow.numerics.allocation import Optimum, least_radius
from vaxflow.plugin import Array, Case, Groups, Region
from vaxflow_dose_allocation import DoseAllocation

EFFICACY, R0 = 0.9, 2.5
SUPPLIES = (0.2, 0.4, 0.6, 0.8)


class Problem(NamedTuple):
    matrix: Array
    band: Array
    cost: Array
    doses: float

    def ours(self, gap: float | None) -> Optimum:
        efficacy = np.full(len(self.band), EFFICACY)
        return least_radius(self.matrix, efficacy, self.cost, self.doses, band=self.band, gap=gap)

    def radius(self, coverage: Array) -> float:
        scale = 1 - EFFICACY * coverage[self.band]
        return np.linalg.eigvals(scale[:, None] * self.matrix).real.max()

    def radius_and_gradient(self, coverage: Array) -> tuple[float, Array]:
        scale = 1 - EFFICACY * coverage[self.band]
        roots, left, right = eig(scale[:, None] * self.matrix, left=True, check_finite=False)
        k = roots.real.argmax()
        flow = left[:, k].real * right[:, k].real
        slope = -EFFICACY * roots[k].real * flow / flow.sum() / scale
        return roots[k].real, np.bincount(self.band, slope)

    def slsqp(self, gradient: bool) -> float:
        return minimize(
            self.radius_and_gradient if gradient else self.radius,
            np.full(len(self.cost), self.doses),
            jac=gradient or None,
            method="SLSQP",
            bounds=[(0, 1)] * len(self.cost),
            constraints={
                "type": "eq",
                "fun": lambda v: self.cost @ v - self.doses,
                "jac": lambda _: self.cost,
            },
            options={"ftol": 1e-9} if gradient else {},
        ).fun


def countries() -> list[Region]:
    data = vaxflow.load_dataset({"datasets": {"world": {"source": "prem", "year": 2020}}})
    groups = Groups(tuple(data["group"].values.tolist()))
    return [
        Region(
            str(data.region.values[k]), groups, data.population.values[k], data.contacts.values[k]
        )
        for k in range(0, data.sizes["region"], 8)
    ]


def refined(region: Region, limits: list[int]) -> Region:
    parent = np.minimum(np.array(limits) // 5, 15)
    share = 1 / np.bincount(parent)[parent]
    noise = np.random.default_rng(0).uniform(0.9, 1.1, (len(limits), len(limits)))
    contacts = region.contacts[np.ix_(parent, parent)] * share * noise
    groups = Groups.from_limits(limits)
    return Region(region.name, groups, region.population[parent] * share, contacts)


def calibrated(region: Region) -> tuple[Array, float]:
    matrix = Disease.of(region, DiseaseParameters()).next_generation_matrix(region.contacts)
    beta = R0 / np.linalg.eigvals(matrix).real.max()
    return beta * matrix, beta


def problems(regions: list[Region], limits: list[int] | None = None) -> list[Problem]:
    found = []
    for region in regions:
        bands, matrix = Bands.of(region.groups, limits), calibrated(region)[0]
        found += [Problem(matrix, bands.index, bands.total(region.shares), d) for d in SUPPLIES]
    return found


def side_by_side(tasks: list[Problem], *methods: Callable[[Problem], object]) -> list[float]:
    timings = [[seconds(partial(method, task)) for method in methods] for task in tasks]
    return [median(column) for column in zip(*timings, strict=True)]


def against_others(tasks: list[Problem]) -> None:
    local, proof, with_gradient, plain, annealing = side_by_side(
        tasks,
        lambda task: task.ours(None),
        lambda task: task.ours(1e-3),
        lambda task: task.slsqp(gradient=True),
        lambda task: task.slsqp(gradient=False),
        lambda task: [task.radius(task.cost) for _ in range(100)],
    )
    excess = max(task.ours(None).value / task.slsqp(gradient=True) - 1 for task in tasks)
    report("one optimum without the proof, ms", 1e3 * local)
    report("  times faster than SLSQP with the gradient", with_gradient / local, at_least=20)
    report("  worst excess over SLSQP's value, relative", excess, at_most=1e-8)
    report("  times faster than the paper's annealing", annealing * 1000 / local)
    report("one optimum proven to 0.1 %, ms", 1e3 * proof)
    report("  over the time of plain SLSQP, which proves nothing", proof / plain, at_most=1)


def by_size(what: str, tasks: list[Problem]) -> None:
    found: list[Optimum] = []
    proofs = [seconds(lambda task=task: found.append(task.ours(1e-3)), 1) for task in tasks]
    (local,) = side_by_side(tasks, lambda task: task.ours(None))
    report(f"{what}: one optimum without the proof, ms", 1e3 * local)
    report("  with the proof, ms", 1e3 * median(proofs))
    report("  widest gap proven, %", max(100 * (1 - each.bound / each.value) for each in found))


def whole_country(regions: list[Region]) -> None:
    model = DoseAllocation()
    for what, gap in (("with", 1e-3), ("without", None)):
        parameters = model.Parameters(optimality_gap=gap)
        cases = [Case(region, parameters, calibrated(region)[1], R0) for region in regions]
        timings = [seconds(partial(model.solve, case), 1) for case in cases]
        report(f"one country of the default study, {what} proofs, mean s", mean(timings))


def main() -> None:
    regions = countries()
    tasks = problems(regions)
    tasks[0].ours(1e-3)
    against_others(tasks)
    few = regions[::4]
    halves = [age + half for age in range(0, 80, 5) for half in (0, 2)]
    for limits in (list(range(0, 80, 5)), halves, list(range(85))):
        by_size(f"{len(limits)} groups, 8 bands", problems([refined(r, limits) for r in few]))
    by_size("16 groups, 16 bands", problems(few, list(range(0, 80, 5)))[1::4])
    whole_country(regions[::2])


if __name__ == "__main__":
    main()
