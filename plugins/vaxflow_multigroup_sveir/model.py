"""The model's class."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vaxflow.plugin import Array, Case, Headline, Model, Outputs, Region, Values
from vaxflow_multigroup_sveir import outputs, summary
from vaxflow_multigroup_sveir.mixing import unscaled_matrix
from vaxflow_multigroup_sveir.parameters import SveirParameters
from vaxflow_multigroup_sveir.system import System

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report import Figure


class MultigroupSveir(Model[SveirParameters]):
    """What is the least coverage that gives herd immunity?"""

    Parameters = SveirParameters
    assumptions = (
        "The vaccine is leaky: it cuts everyone's risk at each exposure by the same share.",
        "Coverage is the share whose vaccination has not worn off, not the share ever vaccinated.",
        "The threshold keeps infection out in the long run, with no help from past infections.",
        "Recovery protects for life, and the infection kills nobody.",
        "Groups keep their size, and nobody moves from one to another.",
        "The optimum lowers transmission; it takes no account of who falls seriously ill.",
    )
    citation = (
        "Elbasha EH, Gumel AB (2021). Vaccination and herd immunity thresholds in heterogeneous "
        "populations. Journal of Mathematical Biology."
    )

    def next_generation_matrix(self, region: Region, parameters: SveirParameters) -> Array:
        return unscaled_matrix(region, parameters)

    def needs_r0(self, parameters: SveirParameters) -> bool:
        given = (parameters.next_generation_matrix, parameters.transmission_probability)
        return all(value is None for value in given)

    def check(self, case: Case[SveirParameters]) -> None:
        System.of(case)
        if isinstance(case.parameters.transmission_probability, float) and case.beta != 1:
            case.warn(
                "One `transmission_probability` for all groups has no effect beside `r0`, which "
                "sets it again. Leave `r0` out to use it."
            )

    def outputs(self, case: Case[SveirParameters]) -> Outputs:
        return outputs.outputs(case)

    def solve(self, case: Case[SveirParameters]) -> Values:
        from vaxflow_multigroup_sveir.solution import solve

        return solve(case)

    def draw_outputs(self, case: Case[SveirParameters]) -> Outputs:
        return outputs.draw_outputs(case)

    def evaluate(self, draw: Case[SveirParameters], solution: Values) -> Values:
        from vaxflow_multigroup_sveir.solution import evaluate

        return evaluate(draw, solution)

    def headline_variable(self, case: Case[SveirParameters]) -> str:
        return "threshold"

    def tables(self, cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
        return summary.tables(cube)

    def headline(self, answer: "xr.Dataset", region_name: str) -> Headline:
        return summary.headline(answer, region_name)

    def figures(self, cube: "xr.Dataset") -> Sequence["Figure"]:
        from vaxflow_multigroup_sveir.figures import draw

        return draw(cube)
