"""The plugin's class. What needs numba or pandas is imported when it is first used."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vaxflow.disease import Disease
from vaxflow.plugin import Array, Case, Headline, Model, Outputs, Region, Values
from vaxflow_dose_allocation.campaign import Campaign
from vaxflow_dose_allocation.outputs import outputs_of_a_draw, point_outputs
from vaxflow_dose_allocation.parameters import DoseParameters

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report import Figure


class DoseAllocation(Model[DoseParameters]):
    """Who should get a limited number of doses, given before an epidemic?"""

    Parameters = DoseParameters
    assumptions = (
        "All doses are given before one epidemic, which runs to its end with no other measures.",
        "Vaccination is all-or-nothing, and neither it nor earlier infection wanes.",
        "There are no imported cases, so a reproduction number of at most 1 gives no infections.",
        "The presets for susceptibility, symptoms and severity describe COVID-19 in 2020.",
        "Only allocations that minimise transmission, and thresholds, can be proven optimal. Those "
        "for infections, hospitalisations, deaths and life years are the best found.",
        "Life years are not discounted.",
    )
    citation = (
        "Meehan MT, Cocks DG, Caldwell JM, Trauer JM, Adekunle AI, Ragonnet RR, McBryde ES. "
        "Age-targeted dose allocation can halve COVID-19 vaccine requirements. medRxiv, 2020. "
        "doi:10.1101/2020.10.08.20208108"
    )

    def next_generation_matrix(self, region: Region, parameters: DoseParameters) -> Array:
        return Disease.of(region, parameters).next_generation_matrix(region.contacts)

    def check(self, case: Case[DoseParameters]) -> None:
        for warning in Campaign.of(case).warnings(case.parameters):
            case.warn(warning)

    def outputs(self, case: Case[DoseParameters]) -> Outputs:
        return point_outputs(case)

    def solve(self, case: Case[DoseParameters]) -> Values:
        return self.solve_across(case, [])

    def solve_across(
        self, case: Case[DoseParameters], draws: Sequence[Case[DoseParameters]]
    ) -> Values:
        from vaxflow_dose_allocation.solver import solve

        self.check(case)
        return solve(case, draws)

    def draw_outputs(self, case: Case[DoseParameters]) -> Outputs:
        return outputs_of_a_draw(case)

    def evaluate(self, draw: Case[DoseParameters], solution: Values) -> Values:
        from vaxflow_dose_allocation.draws import evaluate

        return evaluate(draw, solution)

    def headline_variable(self, case: Case[DoseParameters]) -> str:
        return "threshold"

    def tables(self, cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
        from vaxflow_dose_allocation.tables import tables

        return tables(cube)

    def headline(self, answer: "xr.Dataset", region_name: str) -> Headline:
        from vaxflow_dose_allocation.headline import headline

        return headline(answer, region_name)

    def figures(self, cube: "xr.Dataset") -> Sequence["Figure"]:
        from vaxflow_dose_allocation.figures import draw

        return draw(cube)
