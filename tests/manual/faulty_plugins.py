"""A sound model and a sound source, and for each check a plugin with the fault that it is for."""

from dataclasses import replace
from itertools import count

import numpy as np
import xarray as xr

from vaxflow.plugin import (
    Dimension,
    Model,
    Parameters,
    Source,
    SourceParameters,
    Variable,
    parameter,
)
from vaxflow.report import Figure

_calls = count(1)
_remembered = {}


class Sound(Model):
    Parameters = Parameters

    def next_generation_matrix(self, region, parameters):
        return 5 * region.contacts.T

    def outputs(self, case):
        return {"r": Variable("R", "1"), "size": Variable("population", "person")}

    def solve(self, case):
        r = max(abs(np.linalg.eigvals(5 * case.beta * case.region.contacts)))
        return {"r": r, "size": self.size(case)}

    def size(self, case):
        return case.region.population.sum()


class Bare(Parameters):
    days: float = 5


class Undescribed(Sound):
    class Parameters(Parameters):
        vaccines: dict[str, Bare] = parameter({}, description="Vaccines by name.")


class NoUnits(Sound):
    def outputs(self, case):
        return super().outputs(case) | {"r": Variable("R", "")}


class ForgetsTheDuration(Sound):
    def next_generation_matrix(self, region, parameters):
        return region.contacts.T


class IgnoresBeta(Sound):
    def solve(self, case):
        return super().solve(replace(case, beta=1))


class DriftingMatrix(Sound):
    def next_generation_matrix(self, region, parameters):
        return next(_calls) * region.contacts.T


class Unseeded(Sound):
    def size(self, case):
        return np.random.default_rng().random()


class RemembersTheFirstRegion(Sound):
    def size(self, case):
        return _remembered.setdefault(case.region.groups, super().size(case))


class OrdersBySet(Sound):
    def size(self, case):
        order = enumerate(set("abcdefghijklmnopqrstuvwxyz"))
        return sum(place**0.5 * ord(letter) for place, letter in order)


class NormalisesTheBatch(Sound):
    def solve_batch(self, cases):
        return [self.solve(case) | {"size": self.size(case) / len(cases)} for case in cases]


class WritesToTheRegion(Sound):
    def size(self, case):
        case.region.population[0] += 1
        return super().size(case)


class EvaluatesAnotherModel(Sound):
    def evaluate(self, draw, solution):
        return self.solve(draw) | {"r": 1.001 * draw.r0}


class ChangesTheSolution(Sound):
    def evaluate(self, draw, solution):
        solution["r"] = 2 * solution["r"]
        return solution


class UndrawnHeadline(Sound):
    def headline_variable(self, case):
        return "threshold"


class DrawsWithoutUnits(Sound):
    def draw_outputs(self, case):
        return {"r": Variable("R", "1", [Dimension("day", [0], "day", "")])}


class RanksRegions(Sound):
    def tables(self, cube):
        table = cube["size"].to_dataframe().reset_index()
        return {"ranks": table.assign(rank=table["size"].rank())}


class BareHeadline(Sound):
    def headline(self, answer, region_name):
        return "Vaccinate."


class BrokenFigure(Sound):
    def figures(self, cube):
        return [Figure("r", "R", "R by region.", {"mark": "cake"}, cube[["r"]], ["region"])]


class SoundSource(Source):
    Parameters = SourceParameters

    def load(self, parameters):
        regions = parameters.regions or ["North", "South"]
        population = [[100, 300 + self.extra(name, regions)] for name in regions]
        return xr.Dataset(
            {
                "population": (("region", "group"), population),
                "contacts": (
                    ("region", "group", "contact_group"),
                    [[[2, 6], [2, 4]]] * len(regions),
                ),
            },
            {"region": regions, "group": ["0-59", "60+"], "contact_group": ["0-59", "60+"]},
        )

    def extra(self, name, regions):
        return 0


class UndescribedSource(SoundSource):
    class Parameters(SourceParameters):
        year: int = 2020


class Thousands(SoundSource):
    def load(self, parameters):
        dataset = super().load(parameters)
        dataset["population"].attrs["units"] = "thousand"
        return dataset


class Transposed(SoundSource):
    def load(self, parameters):
        dataset = super().load(parameters)
        contacts = dataset["contacts"]
        return dataset.assign(contacts=contacts.copy(data=contacts.data.swapaxes(1, 2)))


class Changing(SoundSource):
    def extra(self, name, regions):
        return next(_calls)


class JoinsByPosition(SoundSource):
    def extra(self, name, regions):
        return regions.index(name)


class SharesOutATotal(SoundSource):
    def extra(self, name, regions):
        return 10 / len(regions)


class Uneven(SoundSource):
    """Sound, with regions of different sizes."""

    def extra(self, name, regions):
        return 20 if name == "South" else 0
