"""The engine beside SciPy, summer2 and epydemix, on a 16-group SEIR at equal accuracy.

summer2 and epydemix are measured where PEERS_PYTHON names a Python that has them.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import cost_of, report, seconds
from vaxflow.dynamics import Declaration, Flow, System, moved, staged, stratified

ACCURACY = 1e-5
"""The largest error on any day, as a share of the group."""
TOLERANCES = 10.0 ** -np.arange(3, 10, 0.5)
THREADS = len(os.sched_getaffinity(0))
SEIR = Declaration(
    ("S", "E", "I", "R"),
    {
        "infection": Flow("S", "E", infectious={"I": 1}),
        "onset": Flow("E", "I", rate="1 / 3"),
        "recovery": Flow("I", "R", rate="1 / 5"),
    },
    initial_share={"I": 1e-5},
)


def country(groups=16):
    """About 60 million people, who mostly meet others of their own age."""
    ages = np.linspace(0, 1, groups)
    population = np.round((50 - 25 * ages) * 16 / groups) * 1e5
    closeness = 1 + 8 * np.exp(-abs(ages[:, None] - ages) * 10)
    return population, closeness * population / population.sum() * 5


def system(groups=16, days=365, model=SEIR):
    return System(model, *country(groups), days=days, r0=1.5)


def with_scipy(ours, tolerance, method):
    """The same outputs, people and totals by day, from vectorised equations."""
    population, contacts = country()
    transmission = ours.beta * contacts / population

    def derivatives(_, y):
        new, onset, recovery = y[:16] * (transmission @ y[32:48]), y[16:32] / 3, y[32:48] / 5
        changes = -new, new - onset, onset - recovery, recovery
        return np.concatenate([*changes, new, onset, recovery])

    start, days = np.append(ours.initial, np.zeros(48)), np.arange(366.0)
    solved = solve_ivp(derivatives, (0, 365), start, method, days, rtol=tolerance, atol=tolerance)
    return solved.y[:64].reshape(4, 16, -1)


def at_accuracy(solve, exact, repeats):
    """The time at the loosest tolerance that is accurate enough."""
    population = country()[0][:, None]
    loosest = next(t for t in TOLERANCES if (abs(solve(t) - exact) / population).max() <= ACCURACY)
    return seconds(lambda: solve(loosest), repeats)


def peers(ours, exact):
    population, contacts = country()
    with tempfile.TemporaryDirectory() as folder:
        file, script = Path(folder, "seir.npz"), Path(__file__).parent / "peers" / "seir.py"
        model = {"population": population, "contacts": contacts, "beta": ours.beta}
        aims = {"exact": exact, "accuracy": ACCURACY, "tolerances": TOLERANCES}
        np.savez(file, seeds=ours.initial[2].round(), **model, **aims)
        command = [os.environ["PEERS_PYTHON"], script, file]
        return json.loads(subprocess.check_output(command).splitlines()[-1])


def memory(replicates):
    code = f"from benchmarks.dynamics import *; system().simulate({replicates}, threads=THREADS)"
    return cost_of([sys.executable, "-c", code], Path(__file__).parents[1]).gib


def main():
    ours = system()
    exact = with_scipy(ours, 1e-12, "DOP853")
    one = at_accuracy(lambda tolerance: ours.solve(tolerance).people, exact, 300)
    report("One ODE run, ms", one * 1e3)
    report("  building the system, with calibration, ms", seconds(system, 20) * 1e3)
    scipy = at_accuracy(lambda tolerance: with_scipy(ours, tolerance, "RK45"), exact, 20)
    report("  times faster than solve_ivp", scipy / one, at_least=30)

    mean = ours.simulate(20).mean.total.sum() / ours.solve().total.sum()
    report("Stochastic mean against the ODE, error in %", abs(mean - 1) * 100, at_most=1)
    many = seconds(lambda: ours.simulate(1000, threads=THREADS), 2, cpu=False)
    alone = seconds(lambda: ours.simulate(1000), 1)
    report(f"1,000 stochastic runs on {THREADS} threads, s", many)
    report("  on one thread, CPU s", alone)
    report("  memory, GiB", least := memory(1000), at_most=1)
    report("  memory of 4,000 against 1,000", memory(4000) / least, at_most=1.05)

    if "PEERS_PYTHON" in os.environ:
        others = peers(ours, exact)
        report("One ODE run: times faster than summer2", others["summer2"] / one, at_least=5)
        for step, each, error in (others["epydemix"][0], others["epydemix"][-1]):
            what = f"1,000 runs: times faster than epydemix (step {step:.3g}, error {error:.1%})"
            report(what, 1000 * each / many, at_least=100 if error <= 0.01 else None)
    else:
        print("Not measured: summer2 and epydemix. Set PEERS_PYTHON.")

    new = stratified(staged(SEIR, "E", 2), ("none", "dosed"), {"infection": {"dosed": 0.3}})
    new = moved(new, "dose", "none", "dosed", ("S", "R"), rate="0.002 * (1 + cos(day / 58))")
    first = seconds(lambda: system(model=new).solve(), 1)
    report("The first result of a model never seen, ms", first * 1e3, at_most=100)

    base, runs = seconds(ours.solve, 100), seconds(lambda: ours.simulate(100))
    report("Ten times the groups, times the cost", seconds(system(160).solve, 20) / base, None, 100)
    report("Ten times the days", seconds(system(days=3650).solve, 20) / base, at_most=11)
    report("Ten times the replicates", alone / runs, at_most=11)


if __name__ == "__main__":
    main()
