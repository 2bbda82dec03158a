"""Hand-built cases, and a plain second implementation of the equations."""

import numpy as np
from scipy.integrate import solve_ivp

from vaxflow.plugin import Case, Groups, Region
from vaxflow_multi_vaccine_seir import MultiVaccineSeir

MODEL = MultiVaccineSeir()


def make_case(population, contacts=None, r0=None, **parameters):
    labels = tuple(f"g{i}" for i in range(len(population)))
    matrix = None if contacts is None else np.array(contacts, float)
    region = Region("here", Groups(labels), np.array(population, float), matrix)
    given = MODEL.Parameters(**parameters)
    radius = np.abs(np.linalg.eigvals(MODEL.next_generation_matrix(region, given))).max()
    return Case(region, given, 1.0 if r0 is None else r0 / radius, r0 or radius)


def solved(*args, **parameters):
    case = make_case(*args, **parameters)
    MODEL.check(case)
    return MODEL.solve(case)


def random_arguments(seed, ongoing=True):
    """Keyword arguments of `make_case`: 1 to 5 groups, 1 to 3 vaccines, either mixing."""
    random = np.random.default_rng(seed)
    n, count = random.integers(1, 6), random.integers(1, 4)
    people = 10 ** random.uniform(3, 8, n)
    vaccines = {
        f"v{k}": {
            "breakthrough": random.random(n).tolist(),
            "rate": (ongoing * 10 ** random.uniform(-4, 0, n)).tolist(),
            "vaccinated": (people * random.uniform(0.001, 0.9 / count, n)).tolist(),
        }
        for k in range(count)
    }
    return {
        "population": people,
        "contacts": random.lognormal(0, 1, (n, n)) if random.random() < 0.5 else None,
        "r0": float(np.exp(random.uniform(-0.5, 3))),
        "beta": random.uniform(0.2, 2, n).tolist(),
        "latent_days": random.uniform(0.5, 8, n).tolist(),
        "infectious_days": random.uniform(1, 12, n).tolist(),
        "initial_exposed": (10 ** random.uniform(-3, 1.5, n)).tolist(),
        "vaccines": vaccines,
        "days": 250,
    }


def by_vaccine(case, name):
    return np.array([getattr(vaccine, name) for vaccine in case.parameters.vaccines.values()])


def force_matrix(case):
    people, beta = case.region.population, case.beta * np.array(case.parameters.beta)
    if case.region.contact_matrix is not None:
        return case.region.contacts * beta / people
    return np.tile(beta / people.sum(), (len(people), 1))


def with_scipy(case):
    """Daily S, E, I, R, V and the doses given, for a case whose values are all lists."""
    given, matrix = case.parameters, force_matrix(case)
    rho, theta, start = (by_vaccine(case, key) for key in ("breakthrough", "rate", "vaccinated"))
    count, n = rho.shape

    def derivatives(t, y):
        (s, e, i, _), v = y.reshape(-1, n)[:4], y.reshape(-1, n)[4 : 4 + count]
        force, onsets, ends = matrix @ i, e / given.latent_days, i / given.infectious_days
        return np.vstack(
            [
                -(theta.sum(axis=0) + force) * s,
                force * (s + (rho * v).sum(axis=0)) - onsets,
                onsets - ends,
                ends,
                theta * s - rho * force * v,
                theta * s,
            ]
        ).ravel()

    seed = given.initial_exposed
    susceptible = case.region.population - start.sum(axis=0) - seed
    first = np.vstack([susceptible, seed, np.zeros((2, n)), start, start]).ravel()
    days = np.arange(given.days + 1)
    y = solve_ivp(derivatives, (0, given.days), first, "LSODA", days, rtol=1e-11, atol=1e-12).y
    rows = y.T.reshape(len(days), -1, n)
    return *rows[:, :4].transpose(1, 0, 2), rows[:, 4 : 4 + count], rows[-1, 4 + count :]
