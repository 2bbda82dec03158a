"""The least reproduction number for a supply: a whole study against SciPy, and the proof's cost.

The study is Prem's 187 countries at r0 2.5, with both modes and 201 supplies, and no proof. It runs
in the real workflow on two cores, from an empty folder to the report, with the numerics compiled.
Its time is the CPU time of all its processes, so the ratio is for each core, and it includes every
strategy's outcomes, the stress factors and all files.

SciPy's SLSQP solves a seeded sample of the study's own problems, from the uniform allocation to
1e-9, with the gradient from SciPy's eigenvectors. It is charged for nothing else.

The proof is timed where it is hardest, on unbalanced contacts: every eighth country at doses of
0.2, 0.4, 0.6 and 0.8. Beside it is plain SLSQP over NumPy's eigenvalues, with its default
tolerance. That ratio is of median times.

The costs by size split the ages of three of those countries into 16, 32 and 85 groups, with each
contact spread over the finer groups by population and varied by up to a tenth.
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.linalg import eig
from scipy.optimize import minimize

import vaxflow
from benchmarks.harness import cost_of, report, seconds
from tests.support import snakemake_command
from vaxflow.disease import Bands, Disease, DiseaseParameters
from vaxflow.numerics.allocation import Optimum, least_radius
from vaxflow.plugin import Array, Groups, Region

EFFICACY, R0 = 0.9, 2.5
SUPPLIES = (0.2, 0.4, 0.6, 0.8)
WORLD = {"source": "prem", "year": 2020}
SAMPLE = 500


class Problem(NamedTuple):
    matrix: Array
    band: Array
    cost: Array
    doses: float
    efficacy: Array

    def ours(self, gap: float | None) -> Optimum:
        problem = self.matrix, self.efficacy, self.cost, self.doses
        return least_radius(*problem, band=self.band, gap=gap)

    def radius(self, coverage: Array) -> float:
        scale = 1 - self.efficacy * coverage[self.band]
        return np.linalg.eigvals(scale[:, None] * self.matrix).real.max()

    def radius_and_gradient(self, coverage: Array) -> tuple[float, Array]:
        scale = 1 - self.efficacy * coverage[self.band]
        roots, left, right = eig(scale[:, None] * self.matrix, left=True, check_finite=False)
        k = roots.real.argmax()
        flow = left[:, k].real * right[:, k].real
        slope = -self.efficacy * roots[k].real * flow / flow.sum() / scale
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


def countries(reciprocal: bool) -> list[Region]:
    data = vaxflow.load_dataset({"datasets": {"world": WORLD | {"reciprocal": reciprocal}}})
    groups = Groups(tuple(data["group"].values.tolist()))
    arrays = data.population.values, data.contacts.values
    return [
        Region(str(name), groups, *of)
        for name, *of in zip(data.region.values, *arrays, strict=True)
    ]


def refined(region: Region, limits: list[int]) -> Region:
    parent = np.minimum(np.array(limits) // 5, 15)
    share = 1 / np.bincount(parent)[parent]
    noise = np.random.default_rng(0).uniform(0.9, 1.1, (len(limits), len(limits)))
    contacts = region.contacts[np.ix_(parent, parent)] * share * noise
    groups = Groups.from_limits(limits)
    return Region(region.name, groups, region.population[parent] * share, contacts)


def problem(region: Region, doses: float, mode: str, limits: list[int] | None = None) -> Problem:
    disease, bands = (
        Disease.of(region, DiseaseParameters(preset="M1")),
        Bands.of(region.groups, limits),
    )
    matrix = disease.next_generation_matrix(region.contacts)
    y, f = disease.clinical_fraction, disease.subclinical_infectiousness
    # A vaccine against disease removes only the infectiousness that symptoms add.
    blocked = np.ones(len(y)) if mode == "infection" else 1 - f / (y + (1 - y) * f)
    matrix = matrix * R0 / np.linalg.eigvals(matrix).real.max()
    return Problem(matrix, bands.index, bands.total(region.shares), doses, EFFICACY * blocked)


def problems(regions: list[Region], limits: list[int] | None = None) -> list[Problem]:
    return [problem(r, doses, "infection", limits) for r in regions for doses in SUPPLIES]


def side_by_side(tasks: list[Problem], *methods: Callable[[Problem], object]) -> list[float]:
    timings = [[seconds(partial(method, task)) for method in methods] for task in tasks]
    return [median(column) for column in zip(*timings, strict=True)]


def whole_study(regions: list[Region]) -> None:
    doses = [level / 200 for level in range(201)]
    given = {"preset": "M1", "objectives": ["transmission"], "optimality_gap": None}
    study = {"model": "dose_allocation", "dataset": "world", "r0": R0}
    config = {
        "datasets": {"world": WORLD},
        "studies": {"s": study | {"parameters": given | {"doses": doses}}},
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cost = cost_of(snakemake_command(folder, config), folder)
        with xr.open_dataset(folder / "results" / "s" / "cube.nc") as cube:
            least = cube.reproduction_number.sel(
                objective="transmission", strategy="optimal"
            ).load()

    generator, timings, excess = np.random.default_rng(0), [], []
    for k in generator.integers(len(regions), size=SAMPLE):
        at = {"mode": generator.choice(least.mode), "doses": generator.choice(doses)}
        task = problem(regions[k], **at)
        timings.append(seconds(partial(task.slsqp, gradient=True)))
        excess.append(least.sel(region=regions[k].name, **at).item() / task.slsqp(True) - 1)
    each = cost.cpu_seconds / least.size
    report(f"a study of {least.size:,} optima in the workflow, s by the clock", cost.seconds)
    report("  CPU for each optimum, with all outcomes and files, ms", 1e3 * each)
    report("  SLSQP with the gradient, mean ms", 1e3 * mean(timings))
    report("  times faster than SLSQP, for each core", mean(timings) / each, at_least=5)
    report("  worst excess over SLSQP's value, relative", max(excess), at_most=1e-8)


def with_proof(tasks: list[Problem]) -> None:
    proof, plain = side_by_side(tasks, lambda task: task.ours(1e-3), lambda task: task.slsqp(False))
    report("one optimum proven to 0.1 %, ms", 1e3 * proof)
    report("  over the time of plain SLSQP, which proves nothing", proof / plain, at_most=1)


def by_size(what: str, tasks: list[Problem]) -> None:
    found: list[Optimum] = []
    proofs = [seconds(lambda task=task: found.append(task.ours(1e-3)), 1) for task in tasks]
    (local,) = side_by_side(tasks, lambda task: task.ours(None))
    report(f"{what}: one optimum without the proof, ms", 1e3 * local)
    report("  with the proof, ms", 1e3 * median(proofs))
    report("  widest gap proven, %", max(100 * (1 - each.bound / each.value) for each in found))


def main() -> None:
    regions = countries(reciprocal=False)
    tasks = problems(regions[::8])
    tasks[0].ours(1e-3)  # Compiles the numerics, for the workflow too.
    whole_study(countries(reciprocal=True))
    with_proof(tasks)
    few = regions[::64]
    halves = [age + half for age in range(0, 80, 5) for half in (0, 2)]
    for limits in (list(range(0, 80, 5)), halves, list(range(85))):
        by_size(f"{len(limits)} groups, 8 bands", problems([refined(r, limits) for r in few]))
    by_size("16 groups, 16 bands", problems(few, list(range(0, 80, 5)))[1::4])


if __name__ == "__main__":
    main()
