"""Cases built by hand, and results laid out as the cube has them."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from tests.support import reference
from vaxflow.plugin import Case, Groups, Region
from vaxflow_rollout import Rollout

MODEL = Rollout()
_HOME = np.array([[2.0, 1.5, 0.2], [0.7, 2.0, 0.4], [0.2, 0.9, 1.2]])
_SCHOOL = np.array([[7.0, 0.8, 0.0], [0.3, 0.1, 0.0], [0.0, 0.0, 0.0]])
_OTHER = np.array([[1.0, 2.0, 0.3], [0.8, 6.0, 0.9], [0.3, 2.2, 1.0]])
TOWN = Region(
    "town",
    Groups.from_limits([0, 20, 60]),
    np.array([2200.0, 5500.0, 2300.0]),
    _HOME + _SCHOOL + _OTHER,
    {"home": _HOME, "school": _SCHOOL, "other": _OTHER},
    life_expectancy=np.array([70.0, 42.0, 13.0]),
)
PLAIN_DISEASE = {
    "susceptibility": 1,
    "clinical_fraction": 1,
    "hospitalisation_rate": 0.1,
    "fatality_rate": 0.01,
    "life_expectancy": 10,
}


def plain_region(contacts, population):
    labels = tuple(f"g{k}" for k in range(len(population)))
    return Region("plain", Groups(labels), np.array(population, float), np.array(contacts, float))


@cache
def _world():
    return [pd.read_csv(reference("world_2020", f"{n}.csv")) for n in ("contacts", "population")]


def country(code):
    """One of Meehan et al.'s countries, with a made-up life expectancy."""
    contacts, population = (table[table.region == code] for table in _world())
    return Region(
        code,
        Groups.from_limits(range(0, 80, 5)),
        population.population.to_numpy(float),
        contacts.contacts.to_numpy().reshape(16, 16),
        life_expectancy=np.maximum(80.0 - np.arange(2, 80, 5), 8),
    )


def make_case(region=TOWN, r0=2.0, uncertain=False, **given):
    parameters = MODEL.Parameters(**{"preset": "M1", **given})
    radius = abs(np.linalg.eigvals(MODEL.next_generation_matrix(region, parameters))).max()
    return Case(region, parameters, r0 / radius, r0, uncertain)


def final_state(system, ranks):
    from vaxflow_rollout.simulation import simulate  # Importing it loads the compiler.

    return simulate(system, ranks)[-1]


def labelled(outputs, values):
    assert set(values) == set(outputs)
    return xr.Dataset(
        {name: ([d.name for d in v.dims], values[name]) for name, v in outputs.items()},
        {d.name: list(d.labels) for v in outputs.values() for d in v.dims},
    )


def solved(region=TOWN, r0=2.0, **given):
    case = make_case(region, r0, **given)
    MODEL.check(case)
    return labelled(MODEL.outputs(case), MODEL.solve(case))


def one_run(strategy, region=TOWN, r0=2.0, **given):
    result = solved(region, r0, objectives=["deaths"], **given)
    return result.sel(objective="deaths", strategy=strategy)
