"""The SEIR of `benchmarks.dynamics` in summer2 and epydemix. Prints their times as JSON.

It runs in an environment of its own: `pip install summerepi2 epydemix`.
"""

import json
import sys
import time

import numpy as np

given = np.load(sys.argv[1])
population, contacts, beta = given["population"], given["contacts"], float(given["beta"])
seeds, exact, labels = given["seeds"], given["exact"], [f"g{i}" for i in range(len(population))]


def timed(work, repeats):
    """The best CPU time, and the result."""
    timings = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        timings.append(time.process_time() - start)
    return min(timings), result


def summer():
    """The compiled run, which gives people alone: flows by group would slow it."""
    from summer2 import CompartmentalModel, Stratification
    from summer2.parameters import Parameter

    model = CompartmentalModel((0, 365), list("SEIR"), ["I"])
    model.set_initial_population({"S": population.sum() - seeds.sum(), "I": seeds.sum()})
    model.add_infection_frequency_flow("infection", Parameter("beta"), "S", "E")
    model.add_transition_flow("onset", 1 / 3, "E", "I")
    model.add_transition_flow("recovery", 1 / 5, "I", "R")
    groups = Stratification("group", labels, list("SEIR"))
    groups.set_population_split(dict(zip(labels, population / population.sum(), strict=True)))
    groups.set_mixing_matrix(contacts)
    model.stratify_with(groups)
    for tolerance in given["tolerances"]:
        options = {"rtol": tolerance, "atol": tolerance}
        run = model.get_runner({"beta": beta}, solver_args=options)._run_func
        taken, people = timed(lambda run=run: np.asarray(run({"beta": beta})["outputs"]), 50)
        error = abs(people.T.reshape(exact.shape) - exact) / population[:, None]
        if error.max() <= given["accuracy"]:
            return taken
    raise RuntimeError("summer2 did not reach the accuracy")


def epydemix():
    from epydemix import EpiModel
    from epydemix.population import Population

    people = Population()
    people.add_population(population, labels)
    people.add_contact_matrix(contacts)
    model = EpiModel(compartments=list("SEIR"))
    model.set_population(people)
    model.add_transition("S", "E", "mediated", (beta, "I"))
    model.add_transition("E", "I", "spontaneous", 1 / 3)
    model.add_transition("I", "R", "spontaneous", 1 / 5)
    initial = {"S": population - seeds, "E": 0 * seeds, "I": seeds, "R": 0 * seeds}
    initial = {name: value.astype(int) for name, value in initial.items()}
    found = []
    for step in 0.5 ** np.arange(7):
        runs = 10 if step == 1 else 3
        options = {"Nsim": runs, "dt": step, "rng": 1}
        taken, results = timed(
            lambda o=options: model.run_simulations("2021-01-01", "2022-01-01", initial, **o), 1
        )
        recovered = results.get_stacked_compartments()["R_total"][:, -1].mean()
        found.append((step, taken / runs, abs(recovered / exact[3, :, -1].sum() - 1)))
        if found[-1][2] <= 0.01:
            return found
    raise RuntimeError("epydemix did not reach the accuracy")


print(json.dumps({"summer2": summer(), "epydemix": epydemix()}))
