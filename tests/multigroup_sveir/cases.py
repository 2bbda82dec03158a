"""Cases built by hand."""

import numpy as np

from vaxflow.plugin import Case, Groups, Region
from vaxflow_multigroup_sveir import MultigroupSveir

MODEL = MultigroupSveir()
OPTIMAL, UNIFORM, FORESIGHT = range(3)


def radius(matrices):
    return np.abs(np.linalg.eigvals(matrices)).max(axis=-1)


def make_case(
    population, matrix=None, *, contacts=None, r0=None, uncertain=False, ages=None, **settings
):
    labels = tuple(f"g{i}" for i in range(len(population)))
    groups = Groups.from_limits(ages) if ages else Groups(labels)
    contacts = None if contacts is None else np.array(contacts, float)
    region = Region("x", groups, np.array(population, float), contacts)
    if matrix is not None:
        settings["next_generation_matrix"] = np.array(matrix, float).tolist()
    parameters = MODEL.Parameters(**{"trajectories": False, **settings})
    unscaled = radius(MODEL.next_generation_matrix(region, parameters))
    return Case(region, parameters, r0 / unscaled if r0 else 1.0, r0 or unscaled, uncertain)


def random_case(seed, n, sparse=False, **settings):
    """Assortative for even seeds, disassortative for odd ones."""
    rng = np.random.default_rng([seed, n])
    matrix = rng.uniform(0.1, 1, (n, n)) * np.where(np.eye(n), 0.1 if seed % 2 else n + 1, 1)
    drawn = {"efficacy": rng.uniform(0.6, 1, n)}
    if sparse:
        matrix *= (rng.random((n, n)) < 0.5) | np.diag(np.arange(n) == 0)
        drawn["efficacy"] = rng.choice([0, 0.8, 0.9, 1], n)
    if seed % 3 == 0:
        drawn["max_coverage"] = rng.uniform(0.6, 1, n)
    settings = {key: values.tolist() for key, values in drawn.items()} | settings
    return make_case(rng.uniform(1, 5, n), matrix, r0=rng.uniform(1.1, 3), **settings)


def by_group(case, key):
    return case.region.groups.values(getattr(case.parameters, key), key)


def matrix_of(case):
    return case.beta * MODEL.next_generation_matrix(case.region, case.parameters)


def reproduction_number(case, coverage):
    return radius((1 - by_group(case, "efficacy") * coverage)[..., None] * matrix_of(case))
