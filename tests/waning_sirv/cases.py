"""Cases built by hand, and the model's definition written out plainly."""

import numpy as np

from vaxflow.plugin import Case, Groups, Region
from vaxflow_waning_sirv import WaningSirv

MODEL = WaningSirv()
UNIFORM, MAX_COVERAGE, MIN_R, MIN_SUPPLY = range(4)


def radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


def make_case(contacts, population, r0, **settings):
    labels = tuple(f"g{i}" for i in range(len(population)))
    region = Region("x", Groups(labels), np.array(population, float), np.array(contacts, float))
    parameters = MODEL.Parameters(**{"trajectories": False, "curves": False, **settings})
    beta = r0 / radius(MODEL.next_generation_matrix(region, parameters))
    return Case(region, parameters, beta, r0)


def random_case(seed, n, sparse=False, **settings):
    rng = np.random.default_rng([seed, n])
    contacts, protection = rng.lognormal(0, 1, (n, n)), rng.uniform(0.5, 1, n)
    if sparse:
        contacts *= (rng.random((n, n)) < 1.2 / n) | np.diag(np.arange(n) % 3 == 0)
        protection *= rng.random(n) > 0.15
    drawn = {
        "infectious_days": rng.uniform(3, 10, n).tolist(),
        "natural_immunity_days": rng.uniform(100, 400, n).tolist(),
        "vaccine_immunity_days": rng.uniform(100, 800, n).tolist(),
        "protection": protection.tolist(),
    }
    return make_case(contacts, rng.uniform(1, 10, n), rng.uniform(1.3, 5), **drawn | settings)


def by_group(case, key):
    return case.region.groups.values(getattr(case.parameters, key), key)


def susceptible(case, rates):
    waning = 7 / by_group(case, "vaccine_immunity_days")
    return waning / (by_group(case, "protection") * rates + waning)


def reproduction_number(case, rates):
    days = np.diag(by_group(case, "infectious_days"))
    return radius(case.beta * np.diag(susceptible(case, rates)) @ case.region.contacts @ days)
