"""The plugin's class."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vaxflow.plugin import Array, Case, Headline, Model, Outputs, Region, Values
from vaxflow_multi_vaccine_seir import outbreak, summary
from vaxflow_multi_vaccine_seir.parameters import OutbreakParameters
from vaxflow_multi_vaccine_seir.variables import variables

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report import Figure

_Case = Case[OutbreakParameters]


class MultiVaccineSeir(Model[OutbreakParameters]):
    """What does an outbreak do in an unevenly vaccinated population?"""

    Parameters = OutbreakParameters
    assumptions = (
        "Vaccines are leaky: each lowers the risk at every exposure by the same factor, from the "
        "day it is given. A breakthrough case is as infectious as any other.",
        "Only people who were never infected are vaccinated, each with one vaccine.",
        "Nobody is immune from an earlier infection at the start, and no immunity wanes.",
        "The population is closed, nobody ages, and behaviour does not change during the outbreak.",
        "The model is deterministic: a few first cases never die out by chance, and the day of "
        "the peak depends on their number.",
    )
    citation = "The New Mexico study, medRxiv preprint (2022), doi:10.1101/2022.07.18.22277763."

    def needs_r0(self, parameters: OutbreakParameters) -> bool:
        return parameters.mixing == "contacts" or parameters.beta is None

    def next_generation_matrix(self, region: Region, parameters: OutbreakParameters) -> Array:
        days = region.groups.values(parameters.infectious_days, "infectious_days")
        return region.population[:, None] * outbreak.transmission(region, parameters) * days

    def check(self, case: _Case) -> None:
        outbreak.check(case)

    def outputs(self, case: _Case) -> Outputs:
        return variables(case, case.parameters.trajectories)

    def solve(self, case: _Case) -> Values:
        return _values(case, case.parameters.trajectories, held=None)

    def draw_outputs(self, case: _Case) -> Outputs:
        return variables(case, trajectories=False)

    def evaluate(self, draw: _Case, solution: Values) -> Values:
        return _values(draw, trajectories=False, held=solution)

    def headline_variable(self, case: _Case) -> str:
        return "overall_attack_rate"

    def tables(self, cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
        return summary.tables(cube)

    def headline(self, answer: "xr.Dataset", region_name: str) -> Headline:
        return summary.headline(answer, region_name)

    def figures(self, cube: "xr.Dataset") -> Sequence["Figure"]:
        from vaxflow_multi_vaccine_seir.figures import draw

        return draw(cube)


def _values(case: _Case, trajectories: bool, held: Values | None) -> Values:
    from vaxflow_multi_vaccine_seir.results import results

    declared, problem = variables(case, trajectories), outbreak.outbreak_of(case)
    values = results(problem, case.parameters.mixing == "homogeneous", trajectories)
    if "feasible" in declared:
        from vaxflow_multi_vaccine_seir.inverse import answers

        values |= answers(case, problem, held)
    if values["unfinished"] and held is None:
        case.warn(summary.UNFINISHED)
    return {name: values[name] for name in declared}
