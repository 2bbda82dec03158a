"""Cases on the paper's inputs, and the model's equations written out plainly."""

from functools import cache

import numpy as np
import pandas as pd
import xarray as xr

from tests.support import reference
from vaxflow.disease import Bands, Disease
from vaxflow.plugin import Case, Groups, Region
from vaxflow_dose_allocation import DoseAllocation

MODEL = DoseAllocation()
OUTCOMES = ("reproduction_number", "infections", "hospitalisations", "deaths", "life_years_lost")
PAPER = {"preset": "M1", "imported_share": 0}
"""What the paper assumes, where the defaults differ."""
LIFE_EXPECTANCY = np.linspace(80, 9, 16)
OWN_VALUES = {
    "susceptibility": 1,
    "clinical_fraction": 0.6,
    "hospitalisation_rate": 0.05,
    "fatality_rate": 0.01,
}
TOWN = Region(
    "town",
    Groups.from_limits([0, 20, 60]),
    np.array([20_000.0, 50_000.0, 30_000.0]),
    np.array([[8.0, 5.0, 0.6], [2.0, 8.0, 1.2], [0.4, 2.0, 3.0]]),
    life_expectancy=np.array([70.0, 42.0, 14.0]),
)


def table(name):
    return pd.read_csv(reference("world_2020", f"{name}.csv"), keep_default_na=False)


@cache
def world():
    """The paper's regions with their r0, by code."""
    groups, r0 = Groups.from_limits(range(0, 80, 5)), table("r0").set_index("region").r0
    people = table("population").groupby("region").population
    return {
        code: (
            Region(
                code,
                groups,
                people.get_group(code).to_numpy(float),
                contacts.to_numpy().reshape(16, 16),
                life_expectancy=LIFE_EXPECTANCY,
            ),
            r0[code],
        )
        for code, contacts in table("contacts").groupby("region").contacts
    }


def make_case(region, r0=None, uncertain=False, **parameters):
    """A calibrated case of a `Region`, or of one of the paper's by its code."""
    if isinstance(region, str):
        region, published = world()[region]
        r0 = r0 or published
    given = MODEL.Parameters(**parameters)
    radius = np.abs(np.linalg.eigvals(MODEL.next_generation_matrix(region, given))).max()
    return Case(region, given, r0 / radius, r0, uncertain)


def labelled(outputs, values):
    assert set(values) == set(outputs)
    dimensions = {d.name: d for variable in outputs.values() for d in variable.dims}
    return xr.Dataset(
        {name: ([d.name for d in v.dims], np.asarray(values[name])) for name, v in outputs.items()},
        {name: (name, list(d.labels), {"units": d.units}) for name, d in dimensions.items()},
    )


def answer(case):
    return labelled(MODEL.outputs(case), MODEL.solve(case))


def solved(region, r0=None, **parameters):
    """The answer, by default without proofs."""
    return answer(make_case(region, r0, **{"optimality_gap": None} | parameters))


class Plain:
    """The equations as the manual gives them, in NumPy."""

    def __init__(self, case, mode):
        region, given = case.region, case.parameters
        self.case, self.mode, self.disease = case, mode, Disease.of(region, given)
        self.band = Bands.of(region.groups, given.bands).index
        self.cost = np.bincount(self.band, region.shares)
        self.efficacy = region.groups.values(given.efficacy, "")
        self.severe = region.groups.values(given.severe_efficacy or given.efficacy, "")
        self.naive = 1 - region.groups.values(given.prior_immunity, "")

    def system(self, coverage):
        """The matrix A and the susceptible shares s."""
        d, unprotected = self.disease, 1 - self.efficacy * np.asarray(coverage)[self.band]
        y, s = d.clinical_fraction, self.naive * unprotected
        if self.mode == "disease":
            y, s = y * unprotected, self.naive
        m = (y + (1 - y) * d.subclinical_infectiousness) * d.infectious_days
        return self.case.beta * d.susceptibility[:, None] * self.case.region.contacts * m, s

    def radius(self, coverage):
        matrix, s = self.system(coverage)
        return np.abs(np.linalg.eigvals(s[:, None] * matrix)).max()

    def burdens(self, coverage):
        matrix, s = self.system(coverage)
        imports = self.case.parameters.imported_share * matrix.sum(axis=1)
        matrix, risk = matrix * s, np.ones(len(s))
        for _ in range(60):
            escape = np.exp(-matrix @ risk - imports)
            step = np.linalg.solve(np.eye(len(s)) - escape[:, None] * matrix, risk - 1 + escape)
            risk -= step
            if np.abs(step).max() < 1e-12:
                break
        people, d = 1e5 * self.case.region.shares * np.maximum(risk, 0), self.disease
        exposed = people * self.naive * (1 - self.severe * np.asarray(coverage)[self.band])
        return {
            "infections": people @ s,
            "hospitalisations": exposed @ d.hospitalisation_rate,
            "deaths": exposed @ d.fatality_rate,
            "life_years_lost": exposed @ (d.fatality_rate * d.life_expectancy),
        }
