"""A 50 × 50 sweep of the New Mexico outbreak, against a loop over SciPy's `solve_ivp`.

The sweep varies the vaccination rates under and from age 12, without daily trajectories. vaxflow's
time is all of `vaxflow.solve`, from reading the config and the population to the finished cube,
with the compiled code loaded.

The baseline integrates the paper's 24 equations, written with NumPy, and takes from them only each
group's infections and peak. It gets the quickest of three methods, each at the loosest tolerances
that keep those within 0.1 % of a tight solution on a sample of the grid. vaxflow's error is
measured on the same sample.

Memory is that of the largest process in a run of the real workflow. That run's time includes
starting Snakemake and every job, and writing the report, so it has no target.
"""

import itertools
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

import vaxflow
from benchmarks.harness import cost_of, report, seconds
from tests.support import shipped_config, snakemake_command

CHILDREN, ADULTS = np.linspace(0, 0.01, 50), np.linspace(0, 0.015, 50)
SAMPLE = list(itertools.product([0, 16, 33, 49], repeat=2))
DAYS = np.arange(251.0)
PEOPLE = np.array([122_816, 188_866, 111_516, 1_680_607.0])
MRNA, VECTOR = np.array([0, 58_548, 66_352, 1_267_124.0]), np.array([0, 0, 0, 42_069.0])
START = np.concatenate([PEOPLE - MRNA - VECTOR - 1, MRNA, VECTOR, np.ones(4), np.zeros(8)])
BETA = np.array([1.155, 1.155, 1.5, 1.5]) / PEOPLE.sum()


def derivatives(t, y, rate):
    s, mrna, vector, e, i, _ = y.reshape(6, 4)
    force = BETA @ i
    leak = 1.016e-4 * force
    doses, new, a, b, onsets, ends = (
        rate * s,
        force * s,
        leak * mrna,
        leak * vector,
        e / 5.2,
        i / 10,
    )
    return np.concatenate([-doses - new, doses - a, -b, new + a + b - onsets, onsets - ends, ends])


def with_scipy(points, **options):
    found = []
    for i, j in points:
        rate = np.repeat([CHILDREN[i], ADULTS[j]], 2)
        y = solve_ivp(derivatives, (0, 250), START, t_eval=DAYS, args=(rate,), **options).y
        found.append([y[12:, -1].reshape(3, 4).sum(axis=0), y[16:20].max(axis=1)])
    return np.array(found)


def quickest_options(exact):
    good = []
    for method, atol in itertools.product(["RK45", "DOP853", "LSODA"], [1e-2, 1e-4]):
        for rtol in (1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5):
            options = {"method": method, "rtol": rtol, "atol": atol}
            if np.abs(with_scipy(SAMPLE, **options) / exact - 1).max() <= 1e-3:
                good.append(options)
                break
    return min(good, key=lambda options: seconds(partial(with_scipy, SAMPLE, **options)))


def sweep_config(trajectories):
    config = shipped_config("rate_grid", file="config/examples/outbreak_rates.yaml")
    study = config["studies"]["rate_grid"]
    study["parameters"]["trajectories"] = trajectories
    study["sweep"] = dict(zip(study["sweep"], [CHILDREN.tolist(), ADULTS.tolist()], strict=True))
    return config


def main():
    exact = with_scipy(SAMPLE, method="DOP853", rtol=1e-11, atol=1e-11)
    options = quickest_options(exact)
    print(f"baseline: solve_ivp with {options}")
    grid = list(itertools.product(range(50), repeat=2))
    baseline = seconds(partial(with_scipy, grid, **options), repeats=2)

    cube = vaxflow.solve(sweep_config(False)).isel(region=0)
    ours = np.array([[cube.infections[at], cube.peak_infectious[at]] for at in SAMPLE])
    report("largest relative error of vaxflow", np.abs(ours / exact - 1).max(), at_most=1e-3)
    report("solve_ivp: ms a point", 1000 * baseline / len(grid))
    taken = seconds(partial(vaxflow.solve, sweep_config(False)), repeats=5)
    report("vaxflow.solve: ms a point", 1000 * taken / len(grid))
    report("50 × 50 sweep: speed-up over solve_ivp", baseline / taken, at_least=10)

    for trajectories in (False, True):
        what = f"workflow {'with' if trajectories else 'without'} trajectories"
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            cost = cost_of(snakemake_command(folder, sweep_config(trajectories)), folder)
        report(f"{what}: seconds", cost.seconds)
        report(f"{what}: GiB of the largest job", cost.gib, at_most=1)


if __name__ == "__main__":
    main()
