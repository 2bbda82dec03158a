"""The plugin's class."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vaxflow.disease import Disease
from vaxflow.plugin import Array, Case, Headline, Model, Outputs, Region, Values
from vaxflow_rollout.outputs import draw_variables, objectives, variables
from vaxflow_rollout.parameters import RolloutParameters
from vaxflow_rollout.strategies import fixed_ranks
from vaxflow_rollout.system import System

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report import Figure


class Rollout(Model[RolloutParameters]):
    """Who goes first, when doses arrive during the epidemic?"""

    Parameters = RolloutParameters
    assumptions = (
        "Unless the study gives its own values, susceptibility, symptoms and severity by age "
        "describe COVID-19 in 2020.",
        "The best order comes from a search, and serves one band at a time. Sharing doses between "
        "bands could do better.",
        "A dose is a whole course. The vaccine is all-or-nothing unless `vaccine_action` is leaky.",
        "Hospital stays and deaths are counted on the day of infection, and life years are not "
        "discounted.",
        "There are no births, imported cases or changes of behaviour beyond `contact_periods`, and "
        "an epidemic can return from less than one case.",
    )
    citation = (
        "Disease values: Meehan et al., Age-targeted dose allocation can halve COVID-19 vaccine "
        "requirements, medRxiv 10.1101/2020.10.08.20208108."
    )

    def next_generation_matrix(self, region: Region, parameters: RolloutParameters) -> Array:
        return Disease.of(region, parameters).next_generation_matrix(region.contacts)

    def check(self, case: Case[RolloutParameters]) -> None:
        system = System(case)
        fixed_ranks(case, system.bands)
        if "life_years_lost" in (case.parameters.objectives or ()):
            system.disease.require_life_expectancy("objectives")

    def outputs(self, case: Case[RolloutParameters]) -> Outputs:
        return variables(case)

    def solve(self, case: Case[RolloutParameters]) -> Values:
        from vaxflow_rollout.solver import solve

        for warning in Disease.of(case.region, case.parameters).warnings:
            case.warn(warning)
        return solve(case)

    def draw_outputs(self, case: Case[RolloutParameters]) -> Outputs:
        return draw_variables(case)

    def evaluate(self, draw: Case[RolloutParameters], solution: Values) -> Values:
        from vaxflow_rollout.solver import evaluate

        return evaluate(draw, solution)

    def headline_variable(self, case: Case[RolloutParameters]) -> str:
        goals = objectives(case.parameters)
        return "deaths" if "deaths" in goals else goals[0]

    def tables(self, cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
        from vaxflow_rollout.tables import tables

        return tables(cube)

    def headline(self, answer: "xr.Dataset", region_name: str) -> Headline:
        from vaxflow_rollout.headline import headline

        return headline(answer, region_name)

    def figures(self, cube: "xr.Dataset") -> Sequence["Figure"]:
        from vaxflow_rollout.figures import draw

        return draw(cube)
